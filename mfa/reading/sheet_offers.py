"""The sheets of centers, plants and distances that share a workbook with the branches."""

from __future__ import annotations

from functools import partial

from mfa.basics.errors import InputError
from mfa.basics.text import listing, quote
from mfa.reading.center_list import centers_in
from mfa.reading.distance_table import distances_in
from mfa.reading.findings import Offer
from mfa.reading.formats import Document
from mfa.reading.options import ReadOptions
from mfa.reading.sheets import sheet_topic

_LABELS = {"today": "Today's centers", "centers": "Proposed centers", "plants": "Plants"}


def sheet_offers(
    document: Document, read: str, options: ReadOptions
) -> tuple[list[Offer], list[str]]:
    """The offers, and notes on the sheets that are called like one and cannot be read."""
    offers: dict[str, Offer] = {}
    notes = []
    for grid in document.grids:
        for topic in (
            _topics(grid.name) if grid.name != read and not (grid.hidden or grid.stack_of) else ()
        ):
            own = ReadOptions(sheet=grid.name, country=options.country, decimal=options.decimal)
            try:
                offer = _offer(document, topic, own)
            except InputError as error:
                first = error.problems[0] if error.problems else error
                notes.append(f"The sheet {quote(grid.name)} needs uploading on its own. {first}")
                break
            if topic not in offers or (offer.suggested and not offers[topic].suggested):
                offers[topic] = offer
    return list(offers.values()), notes


def _topics(sheet: str) -> tuple[str, ...]:
    """A sheet that is just called Warehouses may list today's or proposed ones."""
    topic = sheet_topic(sheet)
    if topic == "warehouses":
        return "today", "centers"
    return () if topic in (None, "branches") else (str(topic),)


def _offer(document: Document, topic: str, options: ReadOptions) -> Offer:
    sheet = f"the sheet {quote(options.sheet)}"
    if topic == "distances":
        return Offer(topic, f"Distances, from {sheet}", partial(distances_in, document, options))
    reading = centers_in(document, options, today=topic == "today").whole()
    if reading.questions:
        raise InputError(reading.questions[0].text)
    names = listing([quote(center.name, 24) for center in reading.value], 3)
    text = f"{_LABELS[topic]}, from {sheet}: {names}"
    return Offer(topic, text, reading.value, suggested=len(_topics(options.sheet or "")) == 1)
