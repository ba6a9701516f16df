"""Which columns say where a row is, in a table that may give several places for each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.reading.headers import End, end_of, mentions, qualifier, score
from mfa.reading.options import AmbiguousError, Answer, ReadOptions, asked_headers
from mfa.reading.positions import columns
from mfa.reading.positions.by_value import column_by_value, holds_postcodes, share_of_addresses
from mfa.reading.positions.projected import grid_question, projected_columns
from mfa.reading.positions.ruined import refuse_ruined
from mfa.reading.table import Table, filled

_EXACT = ("latitude", "coordinates")
_FEWER_BY, _FEW_PLACES = 3, 30
_BY_NAME = ("town", "postcode", "address")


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
    if not (chosen or any(table.chosen(role, options) for role in _BY_NAME)):
        asked = {header for role in options.columns for header in asked_headers(role, options)}
        origin = set(_of_few_places(table)) - asked
        table = table.only([header for header in table.headers if header not in origin])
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
        refuse_ruined(table, found.can_look_up)
        if headers := columns.columns_by_value(table, strictly=found.can_look_up):
            return replace(found, coordinates=headers)
    if options.coordinates == "regions" and (found.states or "country" in found.names):
        country = {role: header for role, header in found.names.items() if role == "country"}
        return replace(found, names=country)
    if not found.can_look_up and (guess := column_by_value(table, found.headers)):
        found = _names(table, options.updated({"columns": guess}))
    if not found.can_look_up:
        raise _placeless(table, found)
    return found


def origin_columns(table: Table, delivered: PlaceColumns) -> PlaceColumns | None:
    """Where the goods leave from, if the table says."""
    # Where demand comes from is not where goods do.
    named = [h for h in table.headers if end_of(h) == End.ORIGIN and not mentions(h, ("demand",))]
    headers = named or _of_few_places(table)
    if not (headers := [header for header in headers if header not in delivered.headers]):
        return None
    try:
        return choose_place_columns(table.only(headers), ReadOptions())
    except InputError:
        return None


def rival_columns(table: Table, chosen: PlaceColumns) -> list[PlaceColumns]:
    """Other places that may be the one delivered to, as “Order city” beside “Customer city”."""
    if chosen.end == End.DESTINATION:
        return []
    settled = {*chosen.headers, *_of_few_places(table)}
    others = table.only([h for h in table.headers if h not in settled and end_of(h) <= End.UNSAID])
    towns = [header for header in others.named("town") if qualifier(header)]
    town = chosen.names.get("town")
    if chosen.coordinates and town and end_of(town) == End.DESTINATION:
        towns.append(town)
    rivals = [_names(table, ReadOptions(columns={"town": town})) for town in towns[:2]]
    if pair := columns.columns_by_header(others) if chosen.coordinates else ():
        rivals.append(PlaceColumns(pair, named=True))
    if "postcode" in chosen.names and not (rivals or chosen.coordinates):
        whole = (h for h in others.named("postcode") if not mentions(h, ("4", "plus", "ext")))
        codes = [header for header in whole if holds_postcodes(others, header)]
        rivals += [_names(table, ReadOptions(columns={"postcode": code})) for code in codes[:1]]
    return rivals


def _of_few_places(table: Table) -> list[str]:
    """Of two ends that no header tells apart, goods leave from the one with few places."""
    for role in ("latitude", "town", "postcode"):
        named = [h for h in table.named(role) if end_of(h) <= End.UNSAID and qualifier(h)]
        variety = {h: table.sample(h)[filled(table.sample(h))].nunique() for h in named}
        if len({qualifier(header) for header in named}) == len(named) == 2:
            few, many = sorted(named, key=variety.__getitem__)
            telling = 0 < variety[few] <= min(variety[many] / _FEWER_BY, _FEW_PLACES)
            if telling and end_of(few) != End.DESTINATION:
                return [header for header in table.headers if qualifier(header) == qualifier(few)]
    return []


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
    asked = {h for role in options.columns for h in _asked(table, role, options)}
    kept = [h for h in table.headers if end_of(h) <= End.UNSAID or h in asked]
    # The user may have picked the far end, whose state and country then belong with it.
    ends = {end_of(h) for h in asked if h in anchors}
    return table.only([h for h in table.headers if h in kept or end_of(h) in ends])


def _asked(table: Table, role: str, options: ReadOptions) -> tuple[str, ...]:
    return (
        () if role in ("demand", "date", "join", "freight") else table.chosen(role, options) or ()
    )


def _can_place(table: Table, header: str) -> bool:
    cells = table.sample(header)
    if score(header, "address") and not score(header, "town"):
        return share_of_addresses(table, header) >= 0.5
    return bool(filled(cells).any())


def _coordinates(table: Table) -> tuple[str, ...]:
    pair = columns.columns_by_header(table)
    likelier = pair and any(end_of(h) < end_of(pair[0]) for h in table.named("coordinates"))
    if pair and not likelier:
        return pair
    both = columns.combined_column(table)
    return both if both and (not pair or end_of(both[0]) == End.DESTINATION) else pair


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
        alike = [h for h in free if qualifier(h) == qualifier(anchor)]
        # Of two places, the other's state or postcode would mislead.
        others = {qualifier(h) for h in table.named("town")} - {frozenset()}
        strangers = role != "town" and bool(names.get("town")) and len(table.named("town")) > 1
        rest = [h for h in free if not (strangers and qualifier(h) in others)]
        return list(dict.fromkeys([*alike, *rest]))

    for role in ("town", "country", "postcode"):
        found = candidates(role)
        if role == "postcode" and role not in options.columns:
            found = [h for h in found if h not in names.values() and holds_postcodes(table, h)]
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
    if "postcode" in names and table.chosen("postcode", options):
        names = {"postcode": names["postcode"]} | names
    for role in ("postcode", "address"):
        # A column that the user picked is not to be outvoted by one that they did not.
        if table.chosen(role, options) and "town" not in options.columns and not beside:
            names.pop("town", None)
    return PlaceColumns(names=names, states=tuple(candidates("state")))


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
