"""From the files and flags of `mfa solve` to a study."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from mfa.basics.errors import InputError
from mfa.basics.text import count
from mfa.cli.arguments import read_options, split_pair
from mfa.cli.printing import question_text
from mfa.reading.assembly import with_centers
from mfa.reading.findings import Reading
from mfa.reading.options import AmbiguousError, Question
from mfa.reading.readers import read_branches, read_centers, read_distances
from mfa.solve.starting import with_another_center
from mfa.storage.study_file import is_study_file, load_study
from mfa.study import Plant, Study
from mfa.study.assumptions import declaration_of

T = TypeVar("T")

# The other reading flags concern the branch list alone.
_FOR_ALL_FILES = ("country", "decimal")
_MEND_THE_FILE = "If that needs correcting, do so in the file, or on the dashboard's Data page."


def _without_flags(question: Question) -> str:
    return f"{question.text} {_MEND_THE_FILE}"


def study_from(arguments: argparse.Namespace, notes: list[str]) -> Study:
    """Appends to `notes` whatever the readers assumed or left out."""

    def noted(reading: Reading[T], what: str) -> T:
        worded = question_text if what == "Branches" else _without_flags
        said = [*reading.notes, *map(worded, reading.questions)]
        if reading.problems:
            rows = ", ".join(dict.fromkeys(str(problem.row) for problem in reading.problems))
            said.append(f"Skipped {count(reading.bad_row_count, 'row')}: {rows}.")
        notes.extend(f"{what}: {note}" for note in said)
        return reading.value

    shared = {name: getattr(arguments, name) for name in ("skip_bad_rows", *_FOR_ALL_FILES)}

    def other_file(read: Callable[..., Reading[T]], what: str, *given: Any, **options: Any) -> T:
        try:
            return noted(read(*given, **options, **shared), what)
        except AmbiguousError as error:
            if set(error.question.answers[0].changes) <= set(_FOR_ALL_FILES):
                raise
            raise InputError(f"{error} {_MEND_THE_FILE}") from error

    study = None
    if is_study_file(arguments.file):
        study = load_study(arguments.file)
    else:
        options = {**read_options(arguments), **shared}
        branches = noted(read_branches(arguments.file, **options), "Branches")
        if not arguments.current:
            raise InputError("Give today's center or centers with --current FILE, as the baseline.")
    for file, today in ((arguments.current, True), (arguments.centers, False)):
        if not file:
            continue
        centers = other_file(read_centers, "Centers", file, today=today)
        if arguments.place is not None and not today:
            centers = tuple(replace(center, pinned=center.open) for center in centers)
        study = study or Study(branches, [replace(center, open=True) for center in centers])
        study, said = with_centers(study, centers, today=today)
        notes += said
    assert study is not None
    designing = arguments.open is not None or arguments.place is not None
    if designing and arguments.current and all(center.today for center in study.centers):
        study = _with_todays_replaced(study)
    if arguments.plants:
        sites = other_file(read_centers, "Plants", arguments.plants)
        study = study.changed(plants=[Plant(s.name, s.latitude, s.longitude) for s in sites])
    if arguments.distances:
        study = study.changed(
            roads=other_file(read_distances, "Distances", arguments.distances, study)
        )
    for text in arguments.pin:
        study = study.with_pin(*split_pair("--pin", text, "BRANCH=CENTER"))
    settings = dict(split_pair("--set", text, "NAME=VALUE") for text in arguments.set)
    return study.with_assumptions(
        **{name: declaration_of(name).parsed(text) for name, text in settings.items()}
    )


def _with_todays_replaced(study: Study) -> Study:
    """New centers replace today's, unless their status keeps them. One stands in until solved."""
    centers = with_another_center(study).centers
    return study.changed(
        centers=[replace(c, open=c.pinned or c.optional or not c.today) for c in centers]
    )
