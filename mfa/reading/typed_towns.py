"""Several towns, typed in one line."""

from __future__ import annotations

import re

from mfa.geography import regions
from mfa.geography.gazetteer import Town, find_town, require_town, towns_called

_BETWEEN_TOWNS = re.compile(r"\s*[;\n]\s*")
_BETWEEN_PARTS = re.compile(r"\s*(?:,|&|\s(?:and|und|et|y|e)\s)\s*")
# A town this many times its largest namesake is proposed, since the page says which was taken.
_LIKELIEST = 2


def split_towns(text: str) -> list[str]:
    """A comma parts two towns, or a town from its state: `Reno, NV, Harrisburg`."""
    names: list[str] = []
    for entry in filter(None, _BETWEEN_TOWNS.split(text.strip())):
        parts = [entry] if towns_called(entry) else filter(None, _BETWEEN_PARTS.split(entry))
        for position, part in enumerate(parts):
            if position and _qualifies(names[-1].partition(",")[0], part):
                names[-1] += f", {part}"
            else:
                names.append(part)
    return names


def _qualifies(name: str, part: str) -> bool:
    states, country = regions.state_codes(part), regions.country_code(part)
    inside = [t for t in towns_called(name) if t.state in states or t.country == country]
    itself = [town.population for town in towns_called(part) if len(part) > 3]
    # "Portland, New York" is two cities, though New York State has a small Portland.
    if inside and max(itself, default=0) > 100_000:
        return inside[0].population > 20_000
    return bool(inside) or (not itself and bool(states or country))


def likeliest_town(name: str, usual_country: str) -> Town:
    match = find_town(name, country=usual_country)
    if not (match.town or match.elsewhere) and len(match.others) > 1:
        first, second = match.others[:2]
        if first.population >= _LIKELIEST * second.population:
            return first
    return require_town(name, usual_country)
