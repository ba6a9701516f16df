"""Text for the terminal."""

from __future__ import annotations

import json
import re
import shlex
from collections.abc import Iterable, Sequence
from typing import Any

from mfa.basics.errors import RowProblem
from mfa.reading.options import AmbiguousError, Answer, Question

_MOST_PROBLEMS = 50
# A name in a file could hold the escape codes that steer a terminal.
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, allow_nan=False))


def print_lines(lines: Iterable[str]) -> None:
    print(_CONTROLS.sub(" ", "\n".join(lines)))


def problem_lines(problems: Sequence[RowProblem]) -> list[str]:
    lines = [f"  {problem}" for problem in problems[:_MOST_PROBLEMS]]
    if len(problems) > _MOST_PROBLEMS:
        lines.append(f"  and {len(problems) - _MOST_PROBLEMS:,} more; mfa check --json lists all.")
    return lines


def _flags(answer: Answer) -> str:
    words = []
    for name, value in answer.changes.items():
        if name != "columns":
            words += [f"--{name.replace('_', '-')}", value]
        for role, headers in value.items() if name == "columns" else ():
            words += [word for h in headers or [""] for word in ("--column", f"{role}={h}")]
    return shlex.join(words)


def question_text(question: Question) -> str:
    return " ".join([question.text, *(f"{a.label}: {_flags(a)}." for a in question.answers)])


def explain_error(error: Exception) -> str:
    lines = [f"mfa: {error}", *problem_lines(getattr(error, "problems", ()))]
    if isinstance(error, AmbiguousError):
        lines += [f"  {answer.label}: {_flags(answer)}" for answer in error.question.answers]
    elif "or skip" in str(error):
        lines.append("To leave such rows out, add --skip-bad-rows.")
    return _CONTROLS.sub(" ", "\n".join(lines))
