"""Read a list of centers: today's, or proposed ones."""

from __future__ import annotations

import math

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.errors import InputError
from mfa.basics.text import fold, listing, quote
from mfa.reading.amounts import read_amounts, reject_bad_amounts
from mfa.reading.findings import Findings, Reading
from mfa.reading.formats import Document
from mfa.reading.header_units import span_named
from mfa.reading.headers import mentions
from mfa.reading.labels import find_id_and_name
from mfa.reading.options import ReadOptions
from mfa.reading.positions import find_positions
from mfa.reading.sheets import choose_table, opened
from mfa.reading.vocabulary import CAPACITY, MONEY, ROLES
from mfa.study import MAX_AMOUNT, MAX_CENTERS, Center
from mfa.study.center import OWN_COSTS

_AMOUNTS = ("capacity", *OWN_COSTS)
_FOR_A_YEAR = ("capacity", "running_cost")
CENTER_ROLES = (
    "name", "latitude", "longitude", "coordinates", "status", *_AMOUNTS, "town", "state", "country",
    "postcode", "address",
)  # fmt: skip
_STATUS_WORDS = {
    "open": "open include included yes true 1 fixed existing abierto aberto ouvert offen",
    "optional": "optional consider candidate potential opcional optionnel",
    "closed": "closed exclude excluded no false 0 cerrado fechado ferme geschlossen",
}
_STATUS = {word: status for status, words in _STATUS_WORDS.items() for word in words.split()}


def centers_in(
    document: Document, options: ReadOptions, *, today: bool, plants: bool = False
) -> Reading[tuple[Center, ...]]:
    """Where no status says otherwise, today's leave the plan and the others join it."""
    document = document.in_full()
    table = choose_table(document, "today" if today else "plants" if plants else "centers", options)
    if len(table) > MAX_CENTERS:
        raise InputError(
            f"The file lists {len(table):,} centers, and the limit is {MAX_CENTERS:,}. "
            "Check that it is not the branch list."
        )
    findings = opened(document, table)
    points = find_positions(findings, options)
    key, name = find_id_and_name(findings, points, options)
    names = _names(findings, name, key, "Current center" if today else "Center")
    statuses = _statuses(findings, options, "closed" if today else "proposed")
    amounts = _amounts(findings, options)
    findings.require_usable_rows()
    centers = []
    for at in np.flatnonzero(findings.usable).tolist():
        own = {role: float(values[at]) for role, values in amounts.items()}
        given = {role: None if math.isnan(value) else value for role, value in own.items()}
        centers.append(
            Center(
                names[at],
                points.latitude[at],
                points.longitude[at],
                today=today,
                open=statuses[at] != "closed",
                optional=statuses[at] == "optional",
                pinned=statuses[at] == "open",
                capacity=given.get("capacity"),
                opening_cost=None if today else given.get("opening_cost"),
                running_cost=given.get("running_cost"),
                handling_cost=given.get("handling_cost"),
                closing_cost=given.get("closing_cost"),
            )
        )
    return findings.reading(tuple(centers))


def _amounts(findings: Findings, options: ReadOptions) -> dict[str, Floats]:
    """By role. Capacity and running cost are for a year."""
    table = findings.table
    for role in _AMOUNTS:
        if header := table.pick(role, options, taken=list(findings.used_headers)):
            findings.use(role, header)
    headers = {role: findings.columns[role][0] for role in _AMOUNTS if role in findings.columns}
    by_header, amounts = read_amounts(findings, list(headers.values()), options), {}
    for role, header in headers.items():
        span = span_named(header) if role in _FOR_A_YEAR else None
        times = span.per_year if span else 1
        reject_bad_amounts(
            findings, header, by_header[header], MAX_AMOUNT / times, may_be_blank=True,
            may_be_negative=role == "closing_cost",
        )  # fmt: skip
        amounts[role] = by_header[header] * times
        if fold(header) != fold(role):
            scaled = f" for {span}, and scaled to a year" if times != 1 else ""
            label = ROLES[role].label.lower()
            findings.notes.append(f"{quote(header)} was read as the {label}{scaled}.")
    unused = (header for header in table.headers if header not in findings.used_headers)
    if amounts_left := [quote(h) for h in unused if mentions(h, (*MONEY, *CAPACITY))]:
        findings.notes.append(
            f"Not used: {listing(amounts_left)}. A center's amounts are called capacity (units a "
            "year), opening_cost, running_cost (a year), handling_cost (a unit) and closing_cost."
        )
    return amounts


def _names(findings: Findings, name: str | None, key: str | None, stem: str) -> list[str]:
    table = findings.table
    columns = [header for header in (name, key) if header]
    header = next((h for h in columns if table.cells[h].is_unique), next(iter(columns), None))
    given = table.cells[header].tolist() if header else [""] * len(table)
    if not all(given):
        findings.notes.append("Centers without a name were numbered.")
    names = [own or f"{stem} {number}" for number, own in enumerate(given, 1)]
    first_row = dict(zip(names[::-1], table.rows[::-1].tolist(), strict=True))
    findings.reject(
        np.array([first_row[own] for own in names]) != table.rows,
        header,
        lambda at: (
            f"{quote(names[at])} is also the name in row {first_row[names[at]]}. "
            "Give each center its own name."
        ),
    )
    findings.columns.pop("id", None)
    if header:
        findings.use("name", header)
    return names


def _statuses(findings: Findings, options: ReadOptions, default: str) -> list[str | None]:
    table = findings.table
    header = table.pick("status", options, taken=list(findings.used_headers))
    cells = table.cells[header].tolist() if header else [""] * len(table)
    statuses = [_STATUS.get(fold(cell)) if cell else default for cell in cells]
    # In Spanish and Portuguese, "estado" is a status or a state.
    if not header or (fold(header) == "estado" and not any(statuses)):
        return [default] * len(table)
    findings.use("status", header)
    findings.reject(
        np.array([status is None for status in statuses]),
        header,
        lambda at: f"{quote(header)} is {quote(cells[at])}. Use open, optional or closed.",
    )
    return statuses
