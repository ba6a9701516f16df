"""Read a position for every row, from the best source that the table has."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.errors import InputError
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.basics.text import listing, quote
from mfa.reading.findings import Findings
from mfa.reading.headers import header_words
from mfa.reading.options import AmbiguousError, Answer, ReadOptions
from mfa.reading.positions import doubts
from mfa.reading.positions.choice import (
    PlaceColumns,
    choose_place_columns,
    rival_columns,
)
from mfa.reading.positions.names import place_by_name
from mfa.reading.positions.notation import parse_degrees, parse_pairs
from mfa.reading.positions.points import Points
from mfa.reading.positions.projected import projected_columns, read_projected
from mfa.reading.positions.ruined import is_ruined
from mfa.reading.table import filled

# Between a town and another place, and between two coordinates.
_ELSEWHERE_KM, _APART_KM = 100, 1


class Located(NamedTuple):
    points: Points
    # The rows that were placed by town or postcode.
    looked_up: Flags


def find_positions(findings: Findings, options: ReadOptions) -> Points:
    """Rows without a usable position are rejected in `findings`."""
    columns = choose_place_columns(findings.table, options)
    points = locate(findings, columns, options).points
    note_rivals(findings, columns)
    return points


def note_rivals(findings: Findings, columns: PlaceColumns) -> None:
    used = columns.headers[0]
    named = findings.table.named("latitude" if columns.coordinates else "town")
    if used in named and (others := [quote(header) for header in named if header != used]):
        findings.notes.append(
            f"Positions were read from {quote(used)}, not from {listing(others, last='or')}."
        )
    if not columns.coordinates and (metres := projected_columns(findings.table)):
        findings.notes.append(f"{quote(metres[0])} was not used, since its grid is not named.")


def question_rivals(findings: Findings, columns: PlaceColumns, options: ReadOptions) -> None:
    """Ask if the table gives another place for its rows, far away, that could as well be meant."""
    picked = any(
        role in options.columns for role in ("latitude", "coordinates", "town", "postcode")
    )
    if picked or not (rivals := rival_columns(findings.table, columns)):
        return
    some = findings.table.taking(np.arange(0, len(findings.table), len(findings.table) // 60 + 1))

    def vectors(each: PlaceColumns) -> Floats:
        try:
            return unit_vectors(*locate(Findings(some), each, options, fill=True).points)
        except InputError:
            return np.full((3, len(some)), np.nan)

    ours = vectors(columns)
    for rival in rivals:
        km = great_circle_km(ours, vectors(rival))
        if (km > (_APART_KM if rival.coordinates else _ELSEWHERE_KM)).sum() > 0.3 * np.isfinite(
            km
        ).sum():
            own, other = columns.headers[0], rival.headers[0]
            roles = Points._fields if rival.coordinates else list(rival.names)[:1]
            picks = {role: (header,) for role, header in zip(roles, rival.headers, strict=False)}
            findings.doubt(
                options, "place",
                f"{quote(own)} and {quote(other)} give different places. The first was taken. "
                "Which is delivered to?",
                own, Answer(other, {"columns": picks}),
            )  # fmt: skip
            return


def locate(
    findings: Findings, columns: PlaceColumns, options: ReadOptions, *, fill: bool = False
) -> Located:
    """`fill` places rows without coordinates by their town, unasked."""
    table, headers = findings.table, columns.coordinates
    everywhere = np.ones(len(table), dtype=bool)
    if columns.projected:
        return Located(read_projected(findings, headers, options.grid or ""), ~everywhere)
    if not headers:
        points = place_by_name(findings, columns.names, columns.states, everywhere, options)
        return Located(points, everywhere)

    points = _read(findings, headers, options, named=columns.named)
    if options.flip:
        points = points.flipped(options.flip)
    else:
        doubts.question_orientation(findings, points)
    blank = ~np.any([filled(table.cells[header]) for header in headers], axis=0)
    if fill:
        blank |= ~points.known | ((points.latitude == 0) & (points.longitude == 0))
    fill = columns.can_look_up and (fill or options.coordinates == "fill-from-towns")
    by_name = blank & fill
    _reject_invalid(findings, points, ~by_name, swapped=options.flip == "swap")
    town = columns.names.get("town")
    if by_name.any():
        towns = place_by_name(findings, columns.names, columns.states, by_name, options)
        points = Points(*np.where(by_name, towns, points))
    elif town and (blank & filled(table.cells[town])).any():
        findings.doubt(
            options, "no-coordinates",
            "Some rows have a town but no coordinates.",
            "Leave them to be corrected",
            Answer("Place them by town", {"coordinates": "fill-from-towns"}),
        )  # fmt: skip
    elif columns.can_look_up and blank.any():
        findings.notes.append(
            "Rows without coordinates can be placed by postcode, with the option fill-from-towns."
        )
    return Located(points, by_name)


def _read(
    findings: Findings, headers: tuple[str, ...], options: ReadOptions, *, named: bool
) -> Points:
    table = findings.table
    if len(headers) == 1:
        first, second, ordered = parse_pairs(table.cells[headers[0]])
    else:
        first, second = (parse_degrees(table.cells[header]) for header in headers)
        ordered = named
    if first.sides & set("EWOL") or second.sides & set("NS"):
        first, second, headers, ordered = second, first, headers[::-1], True
    points = Points(first.values, second.values)
    if not (ordered or first.sides) and _longitude_is_first(findings, points, headers, options):
        points, headers = points.flipped("swap"), headers[::-1]
    if "O" in second.sides:
        points = _with_o_resolved(findings, points, second.sides)
    findings.use("latitude", headers[0])
    findings.use("longitude", headers[-1])
    sample = " ".join(table.sample(headers[0]).tolist()[:50])
    marks = [mark for mark in ".," if re.search(rf"\d[{mark}]\d", sample)]
    findings.decimal_mark = marks[0] if marks else None
    return points


def _longitude_is_first(
    findings: Findings, points: Points, headers: tuple[str, ...], options: ReadOptions
) -> bool:
    if options.coordinates in ("lat-lon", "lon-lat"):
        return options.coordinates == "lon-lat"
    shown = " and ".join(quote(header) for header in headers)
    said = re.findall("lat|breit|lon|lng|lang|laeng", "".join(header_words(headers[0])))
    if len(headers) == 1 and len(said) == 2:
        return said[0] not in ("lat", "breit")
    swapped = points.flipped("swap")
    lead = swapped.plausibility - points.plausibility
    lead += 4 * (swapped.share_in_range - points.share_in_range)
    if abs(lead) < 0.3:
        raise AmbiguousError(
            f"Which comes first in {shown}, latitude or longitude? Both would make sense.",
            Answer("Latitude first", {"coordinates": "lat-lon"}),
            Answer("Longitude first", {"coordinates": "lon-lat"}),
        )
    order = "longitude, latitude" if lead > 0 else "latitude, longitude"
    findings.notes.append(f"{shown}: read as {order}, which puts the places on land.")
    return lead > 0


def _with_o_resolved(findings: Findings, points: Points, sides: frozenset[str]) -> Points:
    if sides & {"E", "L"}:
        return points
    if "W" in sides:
        raise InputError("The longitudes use both W and O. Write E for east and W for west.")
    east = points.flipped("longitude")
    is_east = east.plausibility > points.plausibility
    findings.notes.append(f"“O” in a longitude was read as {'east' if is_east else 'west'}.")
    return east if is_east else points


def _reject_invalid(findings: Findings, points: Points, rows: Flags, *, swapped: bool) -> None:
    if swapped:
        north, east = findings.columns["longitude"], findings.columns["latitude"]
        findings.columns |= {"latitude": north, "longitude": east}
    rows = rows.copy()
    for role, values, limit in zip(points._fields, points, (90, 180), strict=True):
        (header,) = findings.columns[role]
        cells = findings.table.cells[header]
        combined = findings.columns["latitude"] == findings.columns["longitude"]
        wrong = rows & ~(np.abs(values) <= limit)
        texts = dict(zip(np.flatnonzero(wrong).tolist(), cells[wrong].tolist(), strict=True))
        what = "position" if combined else role
        messages = {
            position: _fault(
                header, text, what, role, limit, readable=np.isfinite(values[position])
            )
            for position, text in texts.items()
        }
        findings.reject(wrong, header, messages.__getitem__)
        if combined:
            rows &= ~wrong


def _fault(header: str, text: str, what: str, role: str, limit: int, *, readable: bool) -> str:
    if not text:
        return f"{quote(header)} is blank. Type the {what}."
    shown = f"{quote(header)} is {quote(text)}"
    if is_ruined(text):
        return f"{shown}: its decimal point was lost. Type the {what} again."
    if readable:
        return f"{shown}, but a {role} must be from −{limit} to {limit}. Correct it."
    example = "19.43, -99.13" if what == "position" else "19.43"
    return f"{shown}, which is not a {what}. Type it in degrees, such as {example}."
