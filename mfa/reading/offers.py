"""Put into a study what else its branch file held."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from mfa.basics.errors import InputError
from mfa.reading.assembly import with_centers, with_listed_names
from mfa.reading.findings import Offer
from mfa.study import Study

# Each may need those before it: distances are by the names of centers.
TOPICS = ("allocation", "today", "centers", "plants", "distances", "freight")


def with_offers(study: Study, offers: Collection[Offer]) -> tuple[Study, list[str]]:
    """An offer that does not fit the study is passed over with a note."""
    notes: list[str] = []
    for offer in sorted(offers, key=lambda offer: TOPICS.index(offer.topic)):
        try:
            study, said = _with_offer(study, offer)
        except InputError as error:
            first = f" {error.problems[0]}" if error.problems else ""
            said = [f"Not used: {offer.text}. {error}{first}"]
        notes += said
    return study, notes


def _with_offer(study: Study, offer: Offer) -> tuple[Study, list[str]]:
    match offer.topic:
        case "today" | "centers":
            return with_centers(study, offer.value, today=offer.topic == "today")
        case "allocation":
            branches = replace(study.branches, served_by=offer.value)
            return study.changed(branches=with_listed_names(branches, study.centers)), []
        case "plants":
            plants = [site.as_plant() for site in offer.value]
            return study.changed(plants=plants), []
        case "distances":
            reading = offer.value(study).whole()
            doubts = [question.text for question in reading.questions]
            if doubts:
                raise InputError(f"{doubts[0]} Upload the sheet as distances, to answer that.")
            return study.changed(roads=reading.value), list(reading.notes[1:])
    return study.with_assumptions(actual_freight=offer.value), []
