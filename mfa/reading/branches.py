"""From a document to branches: choose the table, tell its kind, and read it as that."""

from __future__ import annotations

from dataclasses import replace

from mfa.reading.branch_list import list_in
from mfa.reading.findings import Reading
from mfa.reading.formats import Document
from mfa.reading.history import history_in
from mfa.reading.kinds import kind_of
from mfa.reading.options import ReadOptions
from mfa.reading.positions import choose_place_columns, note_rivals, question_rivals
from mfa.reading.sheet_offers import sheet_offers
from mfa.reading.sheets import choose_table, opened, question_like_sheets
from mfa.study import Branches

BRANCH_ROLES = (
    "id", "name", "latitude", "longitude", "coordinates", "demand", "date", "served_by",
    "deliveries", "freight", "town", "state", "country", "postcode", "address", "join",
)  # fmt: skip


def branches_in(document: Document, options: ReadOptions) -> Reading[Branches]:
    table = choose_table(document, "branches", options)
    findings = opened(document, table)
    place = choose_place_columns(table, options)
    kind = kind_of(findings, place, options)
    if table.read_on and not kind.of_lines:
        return branches_in(document.in_full(), options)
    note_rivals(findings, place)
    question_rivals(findings, place, options)
    if kind.of_lines:
        question_like_sheets(findings, document, table, options)
        reading = history_in(findings, kind, place, document.name, options)
    else:
        reading = list_in(findings, kind, place, document, options)
    offers, notes = sheet_offers(document, table.sheet, options)
    # A sheet of today's centers knows more about them than the origins of the lines do.
    ranked = sorted((*reading.offers, *offers), key=lambda offer: offer.suggested)
    by_topic = {offer.topic: offer for offer in ranked}
    return replace(reading, offers=tuple(by_topic.values()), notes=(*reading.notes, *notes))
