"""`mfa check`."""

from __future__ import annotations

import argparse
from dataclasses import asdict
from typing import Any

from mfa.basics.text import count
from mfa.cli.arguments import read_options
from mfa.cli.printing import print_json, print_lines, problem_lines, question_text
from mfa.reading.findings import Reading
from mfa.reading.readers import read_branches
from mfa.study import Branches


def check(arguments: argparse.Namespace) -> None:
    reading = read_branches(arguments.file, skip_bad_rows=True, **read_options(arguments))
    notes = [*reading.notes, *map(question_text, reading.questions)]
    if arguments.json:
        print_json({**reading_summary(reading), "notes": notes})
        return
    branches = reading.value
    lines = [f"{count(len(branches), 'branch')}, {branches.annual_demand.sum():,.0f} units a year"]
    lines += [f"  {role:<12}{' + '.join(headers)}" for role, headers in reading.columns.items()]
    lines += ["", *notes]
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
    rows = zip(branches.ids, branches.names, *(each.tolist() for each in numbers), strict=True)
    keys = ("id", "name", "latitude", "longitude", "annual_demand")
    return {
        "branches": [dict(zip(keys, row, strict=True)) for row in rows],
        "columns": {role: " + ".join(headers) for role, headers in reading.columns.items()},
        "problems": [asdict(problem) for problem in reading.problems],
        "warnings": [asdict(warning) for warning in reading.warnings],
        "notes": list(reading.notes),
    }
