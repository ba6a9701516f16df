"""`mfa check`."""

from __future__ import annotations

import argparse
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from mfa.basics.text import count
from mfa.cli.arguments import read_options
from mfa.cli.printing import (
    print_json,
    print_lines,
    print_questions,
    problem_lines,
    question_data,
    question_text,
    unanswered_as_json,
)
from mfa.cli.progress import progress_bar
from mfa.reading.findings import Reading
from mfa.reading.readers import read_branches
from mfa.study import Branches


def check(arguments: argparse.Namespace) -> None:
    with unanswered_as_json(arguments.json), progress_bar():
        reading = read_branches(arguments.file, skip_bad_rows=True, **read_options(arguments))
    print_questions(reading.questions)
    if arguments.json:
        print_json(reading_summary(reading))
        return
    lines = [reading.sentence]
    lines += [f"  {role:<12}{' + '.join(headers)}" for role, headers in reading.columns.items()]
    lines += ["", *reading.notes, *map(question_text, reading.questions)]
    if reading.offers:
        lines += ["", "The file also offers these, to mfa solve:"]
        lines += [f"  --take {offer.topic:<12}{offer.text}" for offer in reading.offers]
    if reading.warnings:
        lines += ["", "Kept, but worth a look:", *problem_lines(reading.warnings)]
    if reading.problems:
        lines += ["", f"{count(reading.bad_row_count, 'row')} cannot be used:"]
        lines += problem_lines(reading.problems)
    print_lines(lines)


def reading_summary(reading: Reading[Branches]) -> dict[str, Any]:
    """What `mfa check --json` prints."""
    branches = reading.value
    numbers = (branches.latitude, branches.longitude, branches.annual_demand)
    given = np.full(len(branches), np.nan) if branches.deliveries is None else branches.deliveries
    deliveries = [None if math.isnan(each) else each for each in given.tolist()]
    columns = (branches.ids, branches.names, *(each.tolist() for each in numbers), deliveries)
    rows = zip(*columns, strict=True)
    keys = ("id", "name", "latitude", "longitude", "annual_demand", "deliveries")
    return {
        "branches": [dict(zip(keys, row, strict=True)) for row in rows],
        "columns": {role: " + ".join(headers) for role, headers in reading.columns.items()},
        "problems": [asdict(problem) for problem in reading.problems],
        "warnings": [asdict(warning) for warning in reading.warnings],
        "notes": [*reading.notes, *map(question_text, reading.questions)],
        "questions": list(map(question_data, reading.questions)),
        "kind": reading.kind,
        "summary": reading.sentence,
        "offers": [{"topic": offer.topic, "message": offer.text} for offer in reading.offers],
    }
