"""Find a town by name."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any

from mfa.basics.errors import InputError
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.basics.text import fold, listing, quote
from mfa.geography import regions
from mfa.geography.towns import towns

# A town this many times the size of its namesakes is the one that people mean.
_DOMINANCE = 10
_SAME_PLACE_KM = 20
_SHORT_FORMS = {"st": "saint", "ste": "sainte", "sta": "santa", "sto": "santo", "ft": "fort"}
_SHORT_FORMS |= {"mt": "mount", "cd": "ciudad"}
_QUALIFIERS = re.compile(r"\s*(?:[,/\\()]|\s-\s)\s*")


@dataclass(frozen=True)
class Town:
    name: str
    latitude: float
    longitude: float
    population: int
    country: str
    state: str

    def __str__(self) -> str:
        state = regions.state_name(self.state)
        parts = [self.name, state, regions.country_names().get(self.country)]
        return ", ".join(dict.fromkeys(part for part in parts if part))


@dataclass(frozen=True)
class Match:
    """The town meant, if that is clear, and the other towns that go by the name."""

    town: Town | None
    others: tuple[Town, ...] = ()
    # The others are all outside the state that was asked for.
    elsewhere: bool = False

    def complaint(self, asked: str) -> str:
        if not self.others:
            return f"No town called {quote(asked)} was found."
        names = list(dict.fromkeys(quote(town, 70) for town in self.others))
        options = listing(names, limit=3, last="or")
        if self.elsewhere:
            return f"No {quote(asked)} was found in that state. It may be {options}."
        if len(names) == 1:
            return f"{len(self.others)} towns are called {options}."
        return f"{quote(asked)} could be {options}."


def _key(name: str) -> str:
    return "".join(_SHORT_FORMS.get(word, word) for word in fold(name).split())


@cache
def _index() -> tuple[dict[str, list[int]], dict[str, list[int]], list[Any]]:
    """Rows by name, rows by alias, and the columns of a Town."""
    table = towns()
    by_name, by_alias = defaultdict(list), defaultdict(list)
    for row, (name, aliases) in enumerate(table[["name", "aliases"]].to_numpy()):
        by_name[_key(name)].append(row)
        if aliases:
            for key in {_key(alias) for alias in aliases.split("|")}:
                by_alias[key].append(row)
    numbers = [table[column].to_numpy() for column in ("latitude", "longitude", "population")]
    states = table["country"] + "." + table["state"]
    return by_name, by_alias, [table["name"].tolist(), *numbers, states.tolist()]


def towns_called(name: str) -> list[Town]:
    """Largest first, by their own names and their old or foreign ones."""
    by_name, by_alias, (names, latitude, longitude, population, states) = _index()
    key = _key(name)
    rows = sorted({*by_name.get(key, ()), *by_alias.get(key, ())}) if key else []
    return [
        Town(
            names[i], float(latitude[i]), float(longitude[i]), int(population[i]),
            states[i][:2], states[i],
        )
        for i in rows
    ]  # fmt: skip


def find_town(name: str, state: str = "", country: str | None = None) -> Match:
    """`name` may carry its own state and country: `Springfield, IL` or `Bauru / SP`."""
    found = towns_called(name)
    qualifiers = [state]
    if not found:
        name, *extra = _QUALIFIERS.split(name.strip())
        found = towns_called(name)
        qualifiers = [part for part in extra if part] or qualifiers
    namesakes = [town for town in found if country in (None, town.country)]
    found = namesakes
    for qualifier in qualifiers:
        states, nation = regions.state_codes(qualifier), regions.country_code(qualifier)
        inside = [town for town in found if town.state in states or town.country == nation]
        # A county or province that we do not know says nothing; a state that we know does.
        if (
            inside
            or any(country in (None, code[:2]) for code in states)
            or (nation and not country)
        ):
            found = inside
    if not found:
        return Match(None, tuple(namesakes), elsewhere=True)
    # A town's own name counts for more than the old or foreign name of a town of its size.
    own = [town for town in found if _key(town.name) == _key(name)]
    if own and own[0].population * 2 >= found[0].population:
        found = own
    largest = found[0]
    here = unit_vectors(largest.latitude, largest.longitude)
    rivals = tuple(
        town
        for town in found[1:]
        if great_circle_km(here, unit_vectors(town.latitude, town.longitude)) > _SAME_PLACE_KM
    )
    if rivals and largest.population <= _DOMINANCE * max(rivals[0].population, 1_000):
        return Match(None, (largest, *rivals))
    return Match(largest, rivals)


@cache
def middle_of(region: str) -> tuple[float, float] | None:
    """The town nearest to the middle of the people of a country, or of a state such as `BR.27`."""
    table = towns()
    inside = table[table["country"] == region[:2]]
    inside = inside[inside["state"] == region[3:]] if "." in region else inside
    if inside.empty:
        return None
    vectors = unit_vectors(inside["latitude"], inside["longitude"])
    nearest = inside.iloc[int((vectors @ (inside["population"].to_numpy() + 1) @ vectors).argmax())]
    return float(nearest["latitude"]), float(nearest["longitude"])


def require_town(name: str, usual_country: str | None = None) -> Town:
    """The town that a user typed, looked for first in the country where their branches are."""
    match = find_town(name, country=usual_country)
    if not match.town:
        anywhere = find_town(name)
        match = anywhere if anywhere.town or not match.others else match
    if not match.town:
        remedy = "Add its state or country after a comma, or type its latitude and longitude."
        raise InputError(f"{match.complaint(name)} {remedy}")
    return match.town
