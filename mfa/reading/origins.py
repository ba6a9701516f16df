"""What a table says about today's network: where goods leave from, and what freight cost."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.errors import InputError
from mfa.basics.text import count, fold, listing, quote
from mfa.geography.towns import describe_position
from mfa.reading import vocabulary as v
from mfa.reading.amounts import is_numeric, read_amounts
from mfa.reading.coding import coded, combinations, heaviest
from mfa.reading.findings import Findings, Offer
from mfa.reading.headers import End, end_of, header_words, mentions
from mfa.reading.kinds import TableKind
from mfa.reading.lines import Flow
from mfa.reading.options import AmbiguousError, ReadOptions
from mfa.reading.positions import PlaceColumns, locate
from mfa.reading.table import Table, filled
from mfa.study import MAX_AMOUNT, MAX_CENTERS, Center
from mfa.study.units import Units

# Each gets a stand-in, and the study needs room left for candidates.
MOST_LISTED_CENTERS = MAX_CENTERS // 4
# More origins than this are sellers or pick-up points, not a network's centers.
_MOST_ORIGINS = 100
_NOT_A_BILL = ("per", "rate", "class", "mode", "terms", "type", "weight", "percent", "days", *v.ID)
# “Shipment value” is that of the goods.
_PAID = tuple(word for word in v.CHARGES if word not in v.VALUE)


@dataclass(frozen=True)
class SupplyColumns:
    # The center's name, where it is, and the freight paid.
    served_by: str | None
    origin: PlaceColumns | None
    origin_name: str | None
    freight: str | None
    # The freight is that of the whole order, written again on each of its lines.
    freight_repeats: bool = False

    @property
    def headers(self) -> list[str]:
        single = filter(None, [self.served_by, self.origin_name, self.freight])
        return [*single, *(self.origin.headers if self.origin else ())]


def spelling_key(name: str) -> str:
    return "".join(fold(char) or char for char in " ".join(name.split()))


def spelled_alike(names: list[str]) -> list[str]:
    """Capitals and accents vary by typist. Punctuation may tell DC-1 from DC 1."""
    spelling: dict[str, str] = {}
    same = {name: spelling.setdefault(spelling_key(name), name) for name in dict.fromkeys(names)}
    return [same[name] for name in names]


def find_supply_columns(findings: Findings, kind: TableKind, options: ReadOptions) -> SupplyColumns:
    table, taken = findings.table, findings.used_headers
    served_by = table.pick("served_by", options, taken=list(taken))
    if served_by and "served_by" not in options.columns:
        cells = table.sample(served_by)
        served_by = served_by if cells.nunique() <= max(len(cells) / 2, 3) else None
    freight = _freight_column(table, taken, options)
    repeats = bool(freight and kind.paper and _repeats_by_order(table, kind.paper, freight))
    if freight:
        findings.use("freight", freight)
    name = served_by or origin_name_column(table, kind.origin)
    return SupplyColumns(served_by, kind.origin, name, freight, repeats)


def origin_name_column(table: Table, origin: PlaceColumns | None) -> str | None:
    if origin is None:
        return None
    labelling = {*v.ORIGIN, *v.NAME, *v.ID, *v.PLACE, "ship"}
    found = [
        h for h in table.headers
        if end_of(h) == End.ORIGIN and set(header_words(h)) <= labelling
        and h not in origin.coordinates and filled(table.sample(h)).all()
        and not mentions(h, ("supplier", "vendor"))
    ]  # fmt: skip
    return min(found, key=lambda h: mentions(h, v.ID), default=origin.names.get("town"))


def _freight_column(table: Table, taken: set[str], options: ReadOptions) -> str | None:
    if (chosen := table.chosen("freight", options)) is not None:
        return next(iter(chosen), None)
    found = [
        h for h in table.headers
        if h not in taken and not mentions(h, (*_NOT_A_BILL, *v.COUNTS, *v.CALENDAR, "kg", "km"))
        and (mentions(h, v.FREIGHT) or (mentions(h, v.TRANSPORT) and mentions(h, _PAID)))
        and is_numeric(table.sample(h))
    ]  # fmt: skip
    return min(found, key=lambda h: not mentions(h, ("total",)), default=None)


def _repeats_by_order(table: Table, paper: str, freight: str) -> bool:
    orders, amounts = (coded(table.cells[header]).codes for header in (paper, freight))
    number, pairs = int(orders.max()) + 1, len(combinations([orders, amounts], len(orders))[1])
    return pairs == number < len(orders) and amounts.max() > 0


def read_supply(
    findings: Findings,
    supply: SupplyColumns,
    branch: Ints,
    size: int,
    kept: Ints,
    flow: Flow,
    options: ReadOptions,
) -> list[str]:
    """Today's center for each branch in `kept`, if a column names it. Makes the other offers."""
    counted = findings.usable & flow.coverage.counted
    weights = np.abs(flow.amounts) + 1e-9
    if supply.freight:
        _offer_freight(findings, supply, branch, counted, flow, options)
    offer_origins(findings, supply, np.where(counted, branch, -1), weights, size, kept, options)
    if not supply.served_by:
        return []
    codes, texts = coded(findings.table.cells[supply.served_by])
    if len(texts) > MOST_LISTED_CENTERS:
        if "served_by" in options.columns:
            raise too_many_centers(supply.served_by, len(texts))
        return []
    counted &= filled(texts)[codes]
    main = heaviest(branch[counted], codes[counted], weights[counted], size)[kept]
    findings.use("served_by", supply.served_by)
    findings.notes.append(
        f"{quote(supply.served_by)} says which center serves each branch today: of several, the "
        "one that ships it most."
    )
    names = [*spelled_alike(texts.tolist()), ""]
    return [names[code] for code in main.tolist()]


def too_many_centers(header: str, number: int) -> InputError:
    return InputError(f"{quote(header)} names {number:,} centers. Choose another column.")


def offer_origins(
    findings: Findings,
    supply: SupplyColumns,
    branch: Ints,
    weights: Floats,
    size: int,
    kept: Ints,
    options: ReadOptions,
) -> None:
    """`branch` is -1 for the rows that do not count."""
    if supply.origin is None:
        return None
    table = findings.table
    headers = list(dict.fromkeys([*supply.origin.headers, *filter(None, [supply.origin_name])]))
    site, firsts = combinations((coded(table.cells[h]).codes for h in headers), len(table))
    if len(firsts) > MOST_LISTED_CENTERS:
        return _note_many_origins(findings, supply.origin)
    sites = Findings(table.taking(firsts, headers))
    try:
        shared = ReadOptions(country=options.country, flip=options.flip)
        points = locate(sites, supply.origin, shared, fill=True).points
    except InputError:
        return None
    given = sites.table.cells[supply.origin_name].tolist() if supply.origin_name else []
    given = spelled_alike(given) or [""] * len(firsts)
    centers: dict[str, Center] = {}
    of_site = np.full(len(firsts), -1)
    for at in np.flatnonzero(sites.usable).tolist():
        north, east = float(points.latitude[at]), float(points.longitude[at])
        name = given[at] or describe_position(north, east, Units())
        centers.setdefault(name, Center(name, north, east, today=True, open=False))
        of_site[at] = list(centers).index(name)
    if len(centers) > _MOST_ORIGINS:
        return _note_many_origins(findings, supply.origin)
    if not centers:
        return None
    shown = listing([quote(name, 24) for name in centers], 3)
    unplaced = int((~sites.usable).sum())
    but = f" ({count(unplaced, 'other')} could not be placed)" if unplaced else ""
    text = f"Today's centers, from {count(len(centers), 'origin')}: {shown}{but}"
    findings.offers.append(Offer("today", text, tuple(centers.values())))
    if len(centers) > 1 and not supply.served_by:
        center = of_site[site]
        known = (branch >= 0) & (center >= 0)
        main = heaviest(branch[known], center[known], weights[known], size)[kept]
        names = [*centers, ""]
        text = "Today's allocation: each branch from the origin that ships it most"
        findings.offers.append(Offer("allocation", text, [names[code] for code in main.tolist()]))
    return None


def _note_many_origins(findings: Findings, origin: PlaceColumns) -> None:
    findings.notes.append(
        f"{quote(origin.headers[0])} has over {_MOST_ORIGINS} origins, too many to offer as "
        "today's centers."
    )


def _offer_freight(
    findings: Findings,
    supply: SupplyColumns,
    branch: Ints,
    counted: Flags,
    flow: Flow,
    options: ReadOptions,
) -> None:
    assert supply.freight
    try:
        amounts = read_amounts(findings, [supply.freight], options)[supply.freight]
    except AmbiguousError as doubt:
        # An offer is not worth stopping the reading for.
        findings.notes.append(f"{quote(supply.freight)} was not added up. {doubt}")
        return
    lines = np.flatnonzero(counted)
    if supply.freight_repeats:
        parts = [branch, coded(findings.table.cells[supply.freight]).codes]
        parts += [] if flow.coverage.days is None else [flow.coverage.days]
        lines = lines[combinations((part[lines] for part in parts), len(lines))[1]]
    bill = float(np.nansum(amounts[lines])) * flow.to_year
    if 1 <= bill <= MAX_AMOUNT:
        text = f"The freight bill, {bill:,.0f} a year, from {quote(supply.freight)}"
        text += ", counted once for each order" * supply.freight_repeats
        if gaps := int(np.isnan(amounts[lines]).sum()):
            text += f" ({count(gaps, 'line')} without a figure)"
        findings.offers.append(Offer("freight", text, bill))
