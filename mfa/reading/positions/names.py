"""Place rows by town, state, country and postcode."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mfa.basics.arrays import Flags
from mfa.basics.errors import InputError
from mfa.basics.text import count, listing, quote
from mfa.geography import regions
from mfa.geography.gazetteer import towns_called
from mfa.geography.postcodes import country_prefixed, plain_postcode
from mfa.reading.coding import coded, combinations
from mfa.reading.findings import Findings
from mfa.reading.headers import mentions
from mfa.reading.options import ReadOptions
from mfa.reading.positions.addresses import Address, parse_address
from mfa.reading.positions.lookup import PRECISIONS, Placed, place_addresses
from mfa.reading.positions.points import Points
from mfa.reading.table import Table, rows_text

_PERHAPS_STATE = ("region", "st", "prov")


def given_country(options: ReadOptions) -> str | None:
    given = regions.country_code(options.country) if options.country else None
    if options.country and not given:
        raise InputError(f"{quote(options.country)} is no country. Use a code such as MX or DE.")
    return given


def place_by_name(
    findings: Findings,
    names: Mapping[str, str],
    states: Sequence[str],
    rows: Flags,
    options: ReadOptions,
) -> Points:
    """`names` has a header by role, and `states` the columns that may hold the state."""
    table, names = findings.table, dict(names)
    if state := _state_column(table, names.get("town"), states, options):
        names["state"] = state
    for role, header in names.items():
        findings.use(role, header)
    columns = {role: coded(table.cells[header][rows]) for role, header in names.items()}
    place, firsts = combinations((c.codes for c in columns.values()), int(rows.sum()))
    texts = {role: c.texts.to_numpy()[c.codes[firsts]] for role, c in columns.items()}
    addresses = [_address(each) for each in pd.DataFrame(texts).to_dict("records")]
    postcode_header = names.get("postcode") or names.get("address", "")
    placed = place_addresses(findings, addresses, postcode_header, given_country(options), options)

    by_row = np.full(len(table), -1)
    by_row[rows] = place
    found = np.array([*((each.latitude, each.longitude) for each in placed), (np.nan, np.nan)])
    points = Points(*found[by_row].T)
    role = next(r for r in ("town", "postcode", "address", "state", "country") if r in names)

    def explain(position: int) -> str:
        at = by_row[position]
        return placed[at].complaint or _blank(names[role], role, texts[role][at])

    findings.reject(rows & ~points.known, names[role], explain)
    times = np.bincount(place, None if findings.lines is None else findings.lines[rows])
    _report(findings, placed, times.astype(int).tolist(), table.rows[rows][firsts].tolist())
    return points


def _blank(header: str, role: str, text: str) -> str:
    if text:
        return f"No town or postcode was found in {quote(text)}. Add one."
    return f"{quote(header)} is blank. Type the {role}."


def _address(cells: Mapping[object, str]) -> Address:
    own = Address(*(cells.get(role, "") for role in Address._fields))
    if "address" in cells:
        own = Address(*(a or b for a, b in zip(own, parse_address(cells["address"]), strict=True)))
    elif own.town[:6].strip("ABCDEFGHIJKLMNOPQRSTUVWXYZ-")[:1].isdigit():
        inside = parse_address(own.town)
        if inside.postcode:
            town = own.town.replace(inside.postcode, "").strip(" ,")
            own = own._replace(town=town, postcode=own.postcode or inside.postcode)
    country = own.country or country_prefixed(own.postcode) or ""
    return own._replace(postcode=plain_postcode(own.postcode), country=country)


def _state_column(
    table: Table, town: str | None, states: Sequence[str], options: ReadOptions
) -> str | None:
    """A sales region is no state, and the towns show which column is."""
    doubtful = len(states) > 1 or any(mentions(header, _PERHAPS_STATE) for header in states)
    if not (town and doubtful) or "state" in options.columns:
        return next(iter(states), None)

    def agreeing(header: str) -> int:
        pairs = list(dict.fromkeys(zip(table.sample(town), table.sample(header), strict=True)))
        return sum(
            any(each.state in regions.state_codes(state) for each in towns_called(name))
            for name, state in pairs[:100]
        )

    best = max(states, key=agreeing)
    return best if agreeing(best) or not mentions(best, _PERHAPS_STATE) else None


def _report(findings: Findings, placed: list[Placed], times: list[int], rows: list[int]) -> None:
    by_precision = dict.fromkeys((*PRECISIONS, "ambiguous", "not found"), 0)
    for each, number in zip(placed, times, strict=True):
        by_precision[each.precision] += number
    ways = {PRECISIONS[way]: by_precision[way] for way in PRECISIONS if by_precision[way]}
    done, asked = sum(ways.values()), sum(times)
    noun = "row" if findings.lines is None else "line"
    without = " without coordinates" * ("latitude" in findings.columns)
    how = listing([f"{number:,} " * (len(ways) > 1) + way for way, number in ways.items()])
    note = (
        f"{done:,} of {count(asked, noun)}{without} ({done * 1000 // asked / 10:g}%) "
        f"placed{':' * (len(ways) > 1)} {how or 'by name'}, from GeoNames"
    )
    if done < asked:
        note += "; {ambiguous:,} ambiguous and {not found:,} not found".format_map(by_precision)
    findings.notes.append(note + ".")
    if largest := list(dict.fromkeys(quote(each.largest, 70) for each in placed if each.largest)):
        findings.notes.append(
            "Where a town is over ten times the size of its namesakes, it was taken: "
            f"{listing(largest, 3)}."
        )
    for kept in ("town", "postcode"):
        at_odds = [
            row for row, each in zip(rows, placed, strict=True)
            if each.at_odds and (each.precision == "town") == (kept == "town")
        ]  # fmt: skip
        if at_odds:
            findings.notes.append(
                f"Town and postcode lie far apart, and the {kept} was taken: {rows_text(at_odds)}."
            )
