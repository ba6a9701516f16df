"""Which columns say where a row is, in a table that may give several places for each."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.geography.gazetteer import Match, find_town
from mfa.reading import vocabulary as v
from mfa.reading.headers import End, end_of, header_words, mentions, score
from mfa.reading.options import AmbiguousError, Answer, ReadOptions
from mfa.reading.positions import columns
from mfa.reading.positions.addresses import parse_address
from mfa.reading.positions.notation import parse_degrees
from mfa.reading.positions.projected import grid_question, projected_columns
from mfa.reading.table import Table, filled, matching, share

_RUINED = re.compile(r"-?\d{1,3}([.,]\d{3}){2,}|-?\d{1,3}(\.\d{3})+,0+|-?\d[.,]\d+E\+\d+")
_PROJECTED = re.compile(r"(POINT \()?-?\d{4,}([.,]\d+)?( .*)?")
_EXACT = ("latitude", "coordinates")
_BY_NAME = ("town", "postcode", "address")
_OF_PLACES = frozenset(
    word for role in (*_EXACT, *_BY_NAME, "longitude", "state", "country", "id", "name")
    for word in v.ROLES[role].words
)  # fmt: skip


@dataclass(frozen=True)
class PlaceColumns:
    # Latitude and longitude, northing and easting, or one column with both.
    coordinates: tuple[str, ...] = ()
    # Their headers say which is which.
    named: bool = False
    projected: bool = False
    # The town, postcode, address and country, by role.
    names: Mapping[str, str] = field(default_factory=dict)
    # The columns that may hold the state.
    states: tuple[str, ...] = ()

    @property
    def headers(self) -> list[str]:
        return list(dict.fromkeys([*self.coordinates, *self.names.values(), *self.states]))

    @property
    def can_look_up(self) -> bool:
        return any(role in self.names for role in _BY_NAME)

    @property
    def end(self) -> End:
        return end_of(self.headers[0])


def has_positions(table: Table) -> int:
    """2 if the table has coordinates, 1 if it has towns or postcodes, and otherwise 0."""
    if columns.headed_pairs(table) or columns.combined_column(table):
        return 2
    return 2 if columns.columns_by_value(table) else int(any(map(table.named, _BY_NAME)))


def choose_place_columns(table: Table, options: ReadOptions) -> PlaceColumns:
    """The place that is delivered to, where there are others."""
    chosen = columns.chosen_columns(table, options)
    table = _without_far_ends(table, options)
    by_name = options.coordinates in ("towns", "postcodes", "regions") or (
        any(table.chosen(role, options) for role in _BY_NAME)
        and not chosen
        and options.coordinates != "fill-from-towns"
    )
    if not by_name:
        metres = projected_columns(table, chosen)
        if metres and options.grid:
            return PlaceColumns(metres, named=True, projected=True)
        if metres and chosen:
            raise grid_question(table, metres, options)
        if headers := chosen or _coordinates(table):
            return replace(_names(table, options, headers[0]), coordinates=headers, named=True)
    found = _names(table, options)
    if not by_name:
        if metres and (not found.can_look_up or metres in columns.headed_pairs(table)):
            by_town = [Answer("Place by town", {"coordinates": "towns"})] * found.can_look_up
            raise grid_question(table, metres, options, *by_town)
        _refuse_ruined(table, found.can_look_up)
        if headers := columns.columns_by_value(table, strictly=found.can_look_up):
            return replace(found, coordinates=headers)
    if options.coordinates == "regions" and (found.states or "country" in found.names):
        country = {role: header for role, header in found.names.items() if role == "country"}
        return replace(found, names=country)
    if not found.can_look_up and (guess := _column_by_value(table, found)):
        found = _names(table, options.updated({"columns": guess}))
    if not found.can_look_up:
        raise _placeless(table, found)
    return found


def origin_columns(table: Table, delivered: PlaceColumns) -> PlaceColumns | None:
    """Where the goods leave from, if the table says."""
    headers = [h for h in table.headers if end_of(h) == End.ORIGIN and h not in delivered.headers]
    if not headers:
        return None
    try:
        return choose_place_columns(table.only(headers), ReadOptions())
    except InputError:
        return None


def rival_columns(table: Table, chosen: PlaceColumns) -> list[PlaceColumns]:
    """Other places that may be the one delivered to, as “Order city” beside “Customer city”."""
    if chosen.end == End.DESTINATION:
        return []
    others = table.only([h for h in table.headers if h not in chosen.headers])
    towns = [h for h in others.named("town") if end_of(h) <= End.UNSAID and _qualifier(h)]
    if chosen.coordinates and "town" in chosen.names and chosen.end > end_of(chosen.names["town"]):
        towns += [chosen.names["town"]] * (end_of(chosen.names["town"]) == End.DESTINATION)
    return [_names(table, ReadOptions(columns={"town": town})) for town in towns[:2]]


def _without_far_ends(table: Table, options: ReadOptions) -> Table:
    """An origin's or a payer's columns count only where the table gives no other place."""
    anchors = {h: role in _EXACT for role in (*_BY_NAME, *_EXACT) for h in table.named(role)}
    anchors = {h: exact for h, exact in anchors.items() if _can_place(table, h)}
    near = [h for h in anchors if end_of(h) <= End.UNSAID]
    far = [h for h in anchors if h not in near]
    bare = [h for h in table.headers if score(h, "to") >= 3]

    def outranks(header: str) -> bool:
        variety = table.sample(header).nunique()
        return end_of(header) < End.UNSAID or all(
            anchors[header] >= anchors[other] or variety > table.sample(other).nunique()
            for other in far
        )

    if not (bare or any(map(outranks, near))):
        return table
    asked = {
        h for role in options.columns if role != "demand" for h in _asked(table, role, options)
    }
    kept = [h for h in table.headers if end_of(h) <= End.UNSAID or h in asked]
    # The user may have picked the far end, whose state and country then belong with it.
    ends = {end_of(h) for h in asked if h in anchors}
    return table.only([h for h in table.headers if h in kept or end_of(h) in ends])


def _asked(table: Table, role: str, options: ReadOptions) -> tuple[str, ...]:
    return () if role in ("date", "join", "freight") else table.chosen(role, options) or ()


def _can_place(table: Table, header: str) -> bool:
    cells = table.sample(header)
    if score(header, "address") and not score(header, "town"):
        return _share_of_addresses(table, header) >= 0.5
    return bool(filled(cells).any())


def _coordinates(table: Table) -> tuple[str, ...]:
    pair = columns.columns_by_header(table)
    likelier = pair and any(end_of(h) < end_of(pair[0]) for h in table.named("coordinates"))
    if pair and not likelier:
        return pair
    both = columns.combined_column(table)
    return both if both and (not pair or end_of(both[0]) == End.DESTINATION) else pair


def _qualifier(header: str) -> set[str]:
    return set(header_words(header)) - _OF_PLACES


def _names(table: Table, options: ReadOptions, beside: str | None = None) -> PlaceColumns:
    """The columns that describe one place, which is that of the header `beside` if given."""
    names: dict[str, str] = {}
    picked = (header for role in _BY_NAME for header in table.chosen(role, options) or ())
    usable = (h for role in _BY_NAME[:2] for h in table.named(role) if _can_place(table, h))
    anchor = next(picked, None) or beside or min(usable, key=end_of, default="")

    def candidates(role: str) -> list[str]:
        if (chosen := table.chosen(role, options)) is not None:
            return list(chosen[-1:])
        free = [
            h for h in table.named(role)
            if (h not in names.values() or role == "postcode") and h != beside
            and filled(table.sample(h)).any()
        ]  # fmt: skip
        alike = [h for h in free if _qualifier(h) == _qualifier(anchor)]
        # Of two places, the other's state or postcode would mislead.
        others = {frozenset(_qualifier(h)) for h in table.named("town")} - {frozenset()}
        strangers = role != "town" and bool(names.get("town")) and len(table.named("town")) > 1
        rest = [h for h in free if not (strangers and frozenset(_qualifier(h)) in others)]
        return list(dict.fromkeys([*alike, *rest]))

    for role in ("town", "country", "postcode"):
        found = candidates(role)
        if role == "postcode" and role not in options.columns:
            found = [h for h in found if h not in names.values() and _holds_postcodes(table, h)]
        if found:
            names[role] = found[0]
    if table.chosen("address", options) or not (beside or "town" in names or "postcode" in names):
        found = candidates("address")
        if found := [h for h in found if "address" in options.columns or _can_place(table, h)]:
            names["address"] = found[0]
    elif not beside and "address" not in options.columns:
        found = [h for h in table.named("address") if end_of(h) < end_of(anchor)]
        if any(end_of(h) == End.DESTINATION and _can_place(table, h) for h in found[:1]):
            return _names(table.only(found[:1]), ReadOptions())
    for role in ("postcode", "address"):
        # A column that the user picked is not to be outvoted by one that they did not.
        if table.chosen(role, options) and "town" not in options.columns and not beside:
            names.pop("town", None)
    return PlaceColumns(names=names, states=tuple(candidates("state")))


def _holds_postcodes(table: Table, header: str) -> bool:
    cells = table.sample(header)
    return share(cells, matching(cells, r"[\w .*'-]{0,8}[0-9][\w .*-]{0,12}")) >= 0.5


def _some(table: Table, header: str) -> list[str]:
    cells = table.sample(header)
    return list(cells[filled(cells)].unique()[:40])


def _share_of_addresses(table: Table, header: str) -> float:
    cells = table.sample(header)
    if share(cells, matching(cells, r"(?s).*(?:[,\n]|[0-9]{4}| [A-Z]{2}$).*")) < 0.5:
        return 0.0
    found = [parse_address(text) for text in _some(table, header)]
    sure = score(header, "address")
    placed = (bool(a.town and (sure or a.state or a.country or a.postcode)) for a in found)
    coded = (bool(sure and a.postcode and (a.town or a.state or a.country)) for a in found)
    return max(sum(placed), sum(coded)) / max(len(found), 1)


def _column_by_value(table: Table, regions: PlaceColumns) -> dict[str, str]:
    """A column in which most values are sizeable towns, or addresses; by role."""

    def share_of_towns(header: str) -> float:
        matches = [find_town(n) if len(n) > 3 else Match(None) for n in _some(table, header)]
        found = [match.town or next(iter(match.others), None) for match in matches]
        least = 0 if score(header, "to") >= 3 or score(header, "from") >= 3 else 20_000
        return sum(bool(town and town.population > least) for town in found) / max(len(found), 1)

    texts = [
        h for h in table.headers[:60]
        if h not in regions.headers and not score(h, "state") and not score(h, "country")
        and not mentions(h, (*v.PRODUCT, "first", "last", "fname", "lname", "person"))
        and table.sample(h).str.contains("[a-zA-Z]{3}").any()
    ]  # fmt: skip
    for role, measure in (("town", share_of_towns), ("address", None)):
        shares = {h: measure(h) if measure else _share_of_addresses(table, h) for h in texts}
        if likely := [header for header in texts if shares[header] >= 0.7]:
            return {role: min(likely, key=lambda header: (end_of(header), -shares[header]))}
    return {}


def is_ruined(text: str) -> bool:
    return bool(_RUINED.fullmatch(text))


def _refuse_ruined(table: Table, has_towns: bool) -> None:
    """Columns that are headed as coordinates and hold none: say why, rather than look elsewhere."""
    headed = [header for pair in columns.headed_pairs(table) for header in pair]
    for header in [*headed, *table.named("coordinates")]:
        cells = table.sample(header)[filled(table.sample(header))]
        if (np.abs(parse_degrees(cells).values) <= 180).sum() > len(cells) / 2:
            continue
        is_axis = score(header, "latitude") or score(header, "longitude")
        # A “shipping point” or a “position” on an order is no place.
        if not (header in headed or cells.str.contains("POINT|[.,]").any()):
            continue
        for pattern, cause in (
            (_RUINED, "a spreadsheet has replaced its decimal point with thousands separators. "
             "Export the list again from its source, with the coordinates as text"),
            (_PROJECTED, "projected metres, or degrees that lost their decimal point. "
             "Export the coordinates as WGS 84 degrees, such as 19.43"),
            (re.compile(".*"), "not degrees of latitude and longitude. Give them like 19.43"),
        ):  # fmt: skip
            bad = cells[[bool(pattern.fullmatch(text)) for text in cells]]
            certain = pattern.pattern != ".*" or (is_axis and not has_towns)
            if certain and len(bad) > len(cells) / 2:
                message = (
                    f"The coordinates cannot be used. {quote(header)} in row {bad.index[0]} is "
                    f"{quote(bad.iloc[0])}: {cause}."
                )
                if has_towns:
                    raise AmbiguousError(message, Answer("Place by town", {"coordinates": "towns"}))
                raise InputError(message)


def _placeless(table: Table, found: PlaceColumns) -> InputError:
    if found.headers:
        region, header = (
            ("state", found.states[0]) if found.states else ("country", found.headers[0])
        )
        return AmbiguousError(
            f"The nearest that the file comes to a place is {quote(header)}. Export it again with "
            f"towns or postcodes, or put each {region}'s demand at the middle of its population, "
            "which may be hundreds of km from the customers.",
            Answer(f"Place by {region}", {"coordinates": "regions"}),
        )
    return InputError(
        "No coordinates, towns or postcodes were found. Add columns called latitude and longitude, "
        f"or city and country, or choose the right columns. {table.describe_headers()}"
    )
