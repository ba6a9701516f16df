"""Place rows by town, state and country."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np
import pandas as pd

from mfa.basics.arrays import Flags
from mfa.basics.errors import InputError
from mfa.basics.text import count, listing, quote
from mfa.geography import regions
from mfa.geography.gazetteer import Match, find_town
from mfa.reading.findings import Findings
from mfa.reading.options import ReadOptions
from mfa.reading.positions.points import Points
from mfa.reading.table import Table, filled

_POSTCODE_BEFORE = re.compile(r"^(?:[A-Z]{1,2}-)?\d[\d-]{3,}\s+")


def town_column_by_value(table: Table) -> str | None:
    """A column in which most values are the names of sizeable towns."""

    def share_of_towns(header: str) -> float:
        names = table.sample(header)[filled(table.sample(header))].unique()[:40]
        matches = [find_town(name) if len(name) > 3 else Match(None) for name in names]
        found = [match.town or next(iter(match.others), None) for match in matches]
        return sum(bool(town and town.population > 20_000) for town in found) / max(len(found), 1)

    texts = [h for h in table.headers[:20] if table.sample(h).str.contains("[a-zA-Z]{3}").any()]
    best = max(texts, key=share_of_towns, default=None)
    return best if best and share_of_towns(best) >= 0.7 else None


def place_by_town(findings: Findings, header: str, rows: Flags, options: ReadOptions) -> Points:
    table = findings.table
    given = regions.country_code(options.country) if options.country else None
    if options.country and not given:
        raise InputError(f"{quote(options.country)} is no country. Use a code such as MX or DE.")
    parts = {"town": header}
    for role in ("country", "state"):
        if found := table.pick(role, options, taken=list(parts.values())):
            parts[role] = found
    for role, found in parts.items():
        findings.use(role, found)
    columns = {role: table.cells.get(parts.get(role), "") for role in ("town", "state", "country")}
    asked: list[tuple[str, str, str]]
    asked = list(pd.DataFrame(columns)[rows].itertuples(index=False, name=None))
    matches = {place: _find(*place, given) for place in dict.fromkeys(asked)}
    if not given and "country" not in parts:
        _prefer_main_country(matches, findings)

    matched = dict(zip(np.flatnonzero(rows).tolist(), (matches[p] for p in asked), strict=True))
    points = Points(np.full(len(table), np.nan), np.full(len(table), np.nan))
    for position, match in matched.items():
        if match.town:
            points.latitude[position] = match.town.latitude
            points.longitude[position] = match.town.longitude
    names = table.cells[header].tolist()

    def explain(position: int) -> str:
        if not names[position]:
            return f"{quote(header)} is blank. Type the town."
        match = matched[position]
        complaint = match.complaint(names[position])
        # The remedy comes first where a long list of towns would push it out of sight.
        if match.others:
            return f"Give its state, or a town nearby. {complaint}"
        return f"{complaint} Try a town nearby."

    findings.reject(rows & ~points.known, header, explain)
    _report(findings, list(matched.values()))
    return points


def _find(town: str, state: str, country: str, usual_country: str | None) -> Match:
    code = regions.country_code(country) if country else None
    return find_town(_POSTCODE_BEFORE.sub("", town), state, code or usual_country)


def _prefer_main_country(matches: dict[tuple[str, str, str], Match], findings: Findings) -> None:
    """Among Mexican towns, Mérida is the one in Mexico."""
    votes: Counter[str] = Counter()
    for match in matches.values():
        votes.update({town.country for town in ([match.town] if match.town else match.others)})
    known = sum(bool(match.town or match.others) for match in matches.values())
    ranked = [*votes.most_common(2), ("", 0), ("", 0)]
    (country, most), (_, second) = ranked[:2]
    if most < max(0.7 * known, second + 1, 2):
        return
    for place, match in matches.items():
        if not match.town or match.town.country != country:
            at_home = _find(*place, country)
            abroad = match.town and match.town.population > 500_000 and not at_home.town
            stated = _in_a_state(match, *place[:2])
            if (at_home.town or at_home.others or not abroad) and not stated:
                matches[place] = at_home
    findings.notes.append(f"The towns were looked for in {regions.country_names()[country]}.")


def _in_a_state(match: Match, town: str, state: str) -> bool:
    """London, ON is in Canada even among towns of the United States."""
    stated = state or town.partition(",")[2].strip()
    return bool(match.town and stated and match.town.state in regions.state_codes(stated))


def _report(findings: Findings, matches: list[Match]) -> None:
    placed = sum(bool(match.town) for match in matches)
    ambiguous = sum(
        bool(match.others) and not match.elsewhere for match in matches if not match.town
    )
    note = (
        f"{placed:,} of {count(len(matches), 'row')} ({placed * 1000 // len(matches) / 10:g}%) "
        "placed at the middle of their town, from GeoNames"
    )
    if placed < len(matches):
        note += f"; {ambiguous:,} ambiguous and {len(matches) - placed - ambiguous:,} not found"
    findings.notes.append(note + ".")
    largest = dict.fromkeys(quote(m.town, 70) for m in matches if m.town and m.others)
    if largest:
        findings.notes.append(
            f"Where a town is over ten times the size of its namesakes, it was taken: "
            f"{listing(list(largest), 3)}."
        )
