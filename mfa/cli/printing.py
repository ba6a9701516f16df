"""Text for the terminal."""

from __future__ import annotations

import json
import re
import shlex
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from mfa.basics.errors import RowProblem
from mfa.reading.options import AmbiguousError, Answer, Question

_MOST_PROBLEMS = 50
# A name in a file could hold the escape codes that steer a terminal.
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def print_json(content: dict[str, Any] | list[Any]) -> None:
    print(json.dumps(content, allow_nan=False))


def print_lines(lines: Iterable[str]) -> None:
    print(_CONTROLS.sub(" ", "\n".join(lines)))


def problem_lines(problems: Sequence[RowProblem]) -> list[str]:
    lines = [f"  {problem}" for problem in problems[:_MOST_PROBLEMS]]
    if len(problems) > _MOST_PROBLEMS:
        lines.append(f"  and {len(problems) - _MOST_PROBLEMS:,} more; mfa check --json lists all.")
    return lines


def _quoted(word: str) -> str:
    """Double quotes are the ones that cmd.exe, PowerShell and Unix shells all take off."""
    if re.fullmatch(r"[\w=:./-]+", word):
        return word
    if not re.search(r'["$`\\!%]', word):
        return f'"{word}"'
    return '"{}"'.format(word.replace('"', '""')) if sys.platform == "win32" else shlex.quote(word)


def _words(answer: Answer) -> list[str]:
    words = []
    for name, value in answer.changes.items():
        if name == "columns":
            name, value = "column", [f"{role}={h}" for role in value for h in value[role] or [""]]
        for each in [value] if isinstance(value, str) else value:
            words += [f"--{name.replace('_', '-')}", each]
    return words


def _flags(answer: Answer) -> str:
    return " ".join(map(_quoted, _words(answer)))


def question_text(question: Question) -> str:
    return " ".join([question.text, *(f"{a.label}: {_flags(a)}." for a in question.answers)])


def question_data(question: Question) -> dict[str, Any]:
    answers = [{"label": each.label, "arguments": _words(each)} for each in question.answers]
    return {"message": question.text, "answers": answers}


def print_questions(questions: Iterable[Question]) -> None:
    for question in questions:
        lines = [f"mfa: question: {question.text}", *_answer_lines(question)]
        print(_CONTROLS.sub(" ", "\n".join(lines)), file=sys.stderr)


def _answer_lines(question: Question) -> list[str]:
    return [f"  {answer.label}: {_flags(answer)}" for answer in question.answers]


@contextmanager
def unanswered_as_json(wanted: bool) -> Iterator[None]:
    """A question that stops the reading is all that the JSON then holds."""
    try:
        yield
    except AmbiguousError as error:
        if wanted:
            print_json({"questions": [question_data(error.question)]})
        raise


def explain_error(error: Exception) -> str:
    lines = [f"mfa: {error}", *problem_lines(getattr(error, "problems", ()))]
    if isinstance(error, AmbiguousError):
        lines += _answer_lines(error.question)
    elif "or skip" in str(error):
        lines.append("To leave such rows out, add --skip-bad-rows.")
    return _CONTROLS.sub(" ", "\n".join(lines))
