"""From the files and flags of `mfa solve` to a study."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from mfa.basics.errors import InputError
from mfa.basics.text import count, quote
from mfa.cli.arguments import read_options, split_pair
from mfa.cli.printing import print_questions, question_text, unanswered_as_json
from mfa.cli.progress import progress_bar
from mfa.costing.keeping import left_to_the_router
from mfa.reading.assembly import with_centers
from mfa.reading.findings import Offer, Reading
from mfa.reading.offers import with_offers
from mfa.reading.options import AmbiguousError, Question
from mfa.reading.readers import read_branches, read_centers, read_distances, read_plants
from mfa.solve.starting import with_another_center
from mfa.storage.study_file import is_study_file, load_study
from mfa.study import Study
from mfa.study.assumptions import declaration_of

T = TypeVar("T")

# The other reading flags concern the branch list alone.
_FOR_ALL_FILES = ("country", "decimal", "grid", "hidden_rows", "confirm")
_MEND_THE_FILE = "If that needs correcting, do so in the file, or on the dashboard's Data page."
_MOST_SKIPPED_LISTED = 1_000


def _for_another_file(question: Question) -> Question:
    """Without the answers that no flag can give."""
    flags = {*_FOR_ALL_FILES, "distances_in"}
    answers = tuple(answer for answer in question.answers if set(answer.changes) <= flags)
    complete = len(answers) == len(question.answers)
    return Question(question.text if complete else f"{question.text} {_MEND_THE_FILE}", answers)


def study_from(arguments: argparse.Namespace, notes: list[str], questions: list[Question]) -> Study:
    """Appends to `notes` whatever the readers assumed or left out, and to `questions` doubts."""
    with unanswered_as_json(arguments.json), progress_bar():
        return _study_from(arguments, notes, questions)


def _study_from(
    arguments: argparse.Namespace, notes: list[str], questions: list[Question]
) -> Study:
    def noted(reading: Reading[T], what: str) -> T:
        asked = [q if what == "Branches" else _for_another_file(q) for q in reading.questions]
        said = [*reading.notes, *map(question_text, asked)]
        if what == "Branches" and reading.kind in ("history", "lanes"):
            said.insert(0, f"{reading.sentence}.")
        if reading.problems:
            rows = list(dict.fromkeys(str(problem.row) for problem in reading.problems))
            shown = ", ".join(rows[:_MOST_SKIPPED_LISTED]) + "…" * (
                len(rows) > _MOST_SKIPPED_LISTED
            )
            said.append(f"Skipped {count(reading.bad_row_count, 'row')}: {shown}.")
        notes.extend(f"{what}: {note}" for note in said)
        asked = [replace(question, text=f"{what}: {question.text}") for question in asked]
        print_questions(asked)
        questions.extend(asked)
        return reading.value

    shared = {name: getattr(arguments, name) for name in ("skip_bad_rows", *_FOR_ALL_FILES)}

    def other_file(read: Callable[..., Reading[T]], what: str, *given: Any, **options: Any) -> T:
        try:
            return noted(read(*given, **options, **shared), what)
        except AmbiguousError as error:
            question = _for_another_file(replace(error.question, text=str(error)))
            raise AmbiguousError(question.text, *question.answers) from error

    offers: dict[str, Offer] = {}
    study = None
    if is_study_file(arguments.file):
        study = load_study(arguments.file)
    else:
        options = {**read_options(arguments), **shared}
        reading = read_branches(arguments.file, **options)
        branches, offers = noted(reading, "Branches"), {o.topic: o for o in reading.offers}
        if not (arguments.current or "today" in arguments.take):
            taking = f" Or add --take today. {offers['today'].text}." if "today" in offers else ""
            raise InputError(
                f"Give today's center or centers with --current FILE, as the baseline.{taking}"
            )
    if missing := [topic for topic in arguments.take if topic not in offers]:
        raise InputError(
            f"The file does not offer {quote(missing[0])}. mfa check shows what it does."
        )
    taken = {topic: offers[topic] for topic in arguments.take}
    for file, today in ((arguments.current, True), (arguments.centers, False)):
        offer = taken.pop("today" if today else "centers", None)
        if file:
            centers = other_file(read_centers, "Centers", file, today=today)
        elif offer:
            centers = offer.value
        else:
            continue
        if arguments.place is not None and not today:
            centers = tuple(replace(center, pinned=center.open) for center in centers)
        study = study or Study(branches, [replace(center, open=True) for center in centers])
        study, said = with_centers(study, centers, today=today)
        notes += said
    assert study is not None
    designing = arguments.open is not None or arguments.place is not None
    if (
        designing
        and (arguments.current or "today" in arguments.take)
        and all(center.today for center in study.centers)
    ):
        study = _with_todays_replaced(study)
    study, said = with_offers(study, taken.values())
    notes += said
    if arguments.plants:
        sites = other_file(read_plants, "Plants", arguments.plants)
        study = study.changed(plants=[s.as_plant() for s in sites])
    if arguments.distances:
        unit = arguments.distances_in
        roads = other_file(
            read_distances, "Distances", arguments.distances, study, distances_in=unit
        )
        study = study.changed(roads=roads)
    for text in arguments.pin:
        study = study.with_pin(*split_pair("--pin", text, "BRANCH=CENTER"))
    settings = dict(split_pair("--set", text, "NAME=VALUE") for text in arguments.set)
    if arguments.router and settings.setdefault("distances", "roads") != "roads":
        raise InputError("--router measures by road. Leave it out, or leave out --set distances.")
    study = study.with_assumptions(
        **{name: declaration_of(name).parsed(text) for name, text in settings.items()}
    )
    return left_to_the_router(study) if arguments.router else study


def _with_todays_replaced(study: Study) -> Study:
    """New centers replace today's, unless their status keeps them. One stands in until solved."""
    centers = with_another_center(study).centers
    return study.changed(
        centers=[replace(c, open=c.pinned or c.optional or not c.today) for c in centers]
    )
