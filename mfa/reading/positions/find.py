"""Read a position for every row, from the best source that the table has."""

from __future__ import annotations

import re

import numpy as np

from mfa.basics.arrays import Flags
from mfa.basics.errors import InputError
from mfa.basics.text import listing, quote
from mfa.reading.findings import Findings
from mfa.reading.options import AmbiguousError, Answer, ReadOptions
from mfa.reading.positions import columns, doubts
from mfa.reading.positions.notation import parse_degrees, parse_pairs
from mfa.reading.positions.points import Points
from mfa.reading.positions.towns import place_by_town, town_column_by_value
from mfa.reading.table import Table, filled
from mfa.reading.vocabulary import POSTCODE, header_words, mentions, score

_RUINED = re.compile(r"-?\d{1,3}([.,]\d{3}){2,}|-?\d{1,3}(\.\d{3})+,0+|-?\d[.,]\d+E\+\d+")
_PROJECTED = re.compile(r"(POINT \()?-?\d{4,}([.,]\d+)?( .*)?")


def has_positions(table: Table) -> int:
    """2 if the table has coordinates, 1 if it has towns, and otherwise 0."""
    if columns.headed_pairs(table) or columns.combined_column(table):
        return 2
    return 2 if columns.columns_by_value(table) else int(bool(table.named("town")))


def find_positions(findings: Findings, options: ReadOptions, *, outliers: bool = True) -> Points:
    """Rows without a usable position are rejected in `findings`."""
    points = _positions(findings, options)
    _note_rivals(findings)
    if outliers:
        header = findings.columns.get("latitude") or findings.columns["town"]
        doubts.flag_outliers(findings, points, header[0])
    return points


def _note_rivals(findings: Findings) -> None:
    role = "latitude" if "latitude" in findings.columns else "town"
    (used,) = findings.columns[role]
    named = findings.table.named(role)
    if used in named and (others := [quote(header) for header in named if header != used]):
        findings.notes.append(
            f"Positions were read from {quote(used)}, not from {listing(others, last='or')}."
        )


def _positions(findings: Findings, options: ReadOptions) -> Points:
    table = findings.table
    everywhere = np.ones(len(table), dtype=bool)
    town = table.pick("town", options)
    chosen = columns.chosen_columns(table, options)
    by_town = options.coordinates == "towns" or (table.chosen("town", options) and not chosen)
    headers: tuple[str, ...] = ()
    if not by_town or options.coordinates == "fill-from-towns":
        headers = chosen or columns.columns_by_header(table) or columns.combined_column(table)
        named = bool(headers)
        if not headers:
            _refuse_ruined(table, town)
            headers = columns.columns_by_value(table)
    if not headers:
        town = town or town_column_by_value(table)
        return place_by_town(findings, town or _refuse_placeless(table), everywhere, options)

    points = _read(findings, headers, options, named=named)
    if options.flip:
        points = points.flipped(options.flip)
    else:
        doubts.question_orientation(findings, points)
    blank = ~np.any([filled(table.cells[header]) for header in headers], axis=0)
    by_name = blank if town and options.coordinates == "fill-from-towns" else ~everywhere
    _reject_invalid(findings, points, ~by_name, swapped=options.flip == "swap")
    if town and by_name.any():
        towns = place_by_town(findings, town, by_name, options)
        points = Points(*np.where(by_name, towns, points))
    elif town and (blank & filled(table.cells[town])).any():
        findings.ask(
            "Some rows have a town but no coordinates.",
            Answer("Place them by town", {"coordinates": "fill-from-towns"}),
        )
    return points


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
    if _RUINED.fullmatch(text):
        return f"{shown}: its decimal point was lost. Type the {what} again."
    if readable:
        return f"{shown}, but a {role} must be from −{limit} to {limit}. Correct it."
    example = "19.43, -99.13" if what == "position" else "19.43"
    return f"{shown}, which is not a {what}. Type it in degrees, such as {example}."


def _refuse_ruined(table: Table, town: str | None) -> None:
    """Columns that are headed as coordinates and hold none: say why, rather than look elsewhere."""
    headed = [header for pair in columns.headed_pairs(table) for header in pair]
    for header in [*headed, *table.named("coordinates")]:
        cells = table.sample(header)[filled(table.sample(header))]
        if (np.abs(parse_degrees(cells).values) <= 180).sum() > len(cells) / 2:
            continue
        is_axis = score(header, "latitude") or score(header, "longitude")
        for pattern, cause in (
            (_RUINED, "a spreadsheet has replaced its decimal point with thousands separators. "
             "Export the list again from its source, with the coordinates as text"),
            (_PROJECTED, "projected metres, or degrees that lost their decimal point. "
             "Export the coordinates as WGS 84 degrees, such as 19.43"),
            (re.compile(".*"), "not degrees of latitude and longitude. Give them like 19.43"),
        ):  # fmt: skip
            bad = cells[[bool(pattern.fullmatch(text)) for text in cells]]
            certain = pattern.pattern != ".*" or (is_axis and not town)
            if certain and len(bad) > len(cells) / 2:
                message = (
                    f"The coordinates cannot be used. {quote(header)} in row {bad.index[0]} is "
                    f"{quote(bad.iloc[0])}: {cause}."
                )
                if town:
                    raise AmbiguousError(message, Answer("Place by town", {"coordinates": "towns"}))
                raise InputError(message)


def _refuse_placeless(table: Table) -> str:
    postcodes = any(mentions(header, POSTCODE) for header in table.headers)
    raise InputError(
        "No coordinates or towns were found"
        + (", and postcodes alone cannot be placed" if postcodes else "")
        + ". Add columns called latitude and longitude, or city and country, or choose the right "
        f"columns. {table.describe_headers()}"
    )
