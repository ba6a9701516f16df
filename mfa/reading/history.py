"""Read a history of orders or shipments. A branch is a place that is delivered to."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.errors import InputError
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.basics.text import quote
from mfa.reading.coding import Coded, coded, combinations, heaviest
from mfa.reading.findings import Findings, Reading
from mfa.reading.headers import End
from mfa.reading.kinds import TableKind
from mfa.reading.limits import MAX_ROWS
from mfa.reading.lines import demand_and_deliveries, find_line_columns, read_flow, said_back
from mfa.reading.options import ReadOptions
from mfa.reading.origins import find_supply_columns, read_supply
from mfa.reading.positions import Located, PlaceColumns, Points, flag_outliers, locate
from mfa.reading.table import Table, filled
from mfa.study import Branches

# A customer's position is looked up anew over the years, and moves by up to this much.
_DRIFT_KM = 1
_SAME_TOWN_KM = 30
_MOST_SPELLINGS = 2 * MAX_ROWS
_NAMING = ("town", "postcode", "address", "state", "country")


@dataclass(frozen=True, eq=False)
class _Stops:
    """The distinct pairs of a customer and a place as it is written."""

    of_line: Ints
    first_line: Ints
    lines: Ints
    # The number of each one's customer, or -1.
    customer: Ints
    site: Ints


def history_in(
    start: Findings, kind: TableKind, place: PlaceColumns, source: str, options: ReadOptions
) -> Reading[Branches]:
    if place.end == End.ORIGIN and not ({"latitude", "town"} & set(options.columns)):
        start.doubt(
            options, "place",
            f"The only place in the file, {quote(place.headers[0])}, seems to be where goods come "
            "from. Export it again with the place delivered to, unless that is the one.",
            "It is delivered to",
        )  # fmt: skip
    labels = list(filter(None, [kind.customer, kind.customer_name]))
    start.use("reserved", *place.headers, *labels, *filter(None, [kind.paper]))
    supply = find_supply_columns(start, kind, options)
    columns = find_line_columns(start, kind.dating, options, kind.paper)
    del start.columns["reserved"]
    wanted = [*place.headers, *labels, *columns.headers(options), *supply.headers]
    findings = start.on(start.table.to_the_end(wanted))
    table = findings.table

    site, firsts = combinations((coded(table.cells[h]).codes for h in place.headers), len(table))
    _check_places(len(firsts), _MOST_SPELLINGS)
    sites = findings.on(table.taking(firsts, place.headers))
    sites.lines, sites.warnings = np.bincount(site), []
    located = locate(sites, place, options, fill=True)
    flag_outliers(sites, located.points, place.headers[0])
    findings.decimal_mark = findings.decimal_mark or sites.decimal_mark
    customer = coded(table.cells[kind.customer]) if kind.customer else None
    stops = _stops(site, customer)
    stops = replace(stops, site=_steadied(stops, located, sites.usable))
    _carry_over(findings, sites, stops.site[stops.of_line])
    findings.require_usable_rows()

    by_customer = _customers_count(findings, kind, place, stops, located.points, options)
    spot, _ = combinations(map(_codes, located.points), len(firsts))
    parts = [spot[stops.site], *([stops.customer + 1] if by_customer else [])]
    branch_of_stop, first_stops = combinations(parts, len(stops.site))
    branch, size = branch_of_stop[stops.of_line], len(first_stops)
    flow = read_flow(findings, columns, branch, options)
    findings.require_usable_rows()
    demand, deliveries = demand_and_deliveries(findings, flow, branch, size)
    counted = findings.usable & flow.coverage.counted
    kept = np.flatnonzero(np.bincount(branch[counted], minlength=size))
    _check_places(len(kept), MAX_ROWS)
    if not demand.any():
        raise InputError("Every branch has a demand of 0. Choose another column for the demand.")
    served_by = read_supply(findings, supply, branch, size, kept, flow, options)

    first_stops = first_stops[kept]
    where = _place_names(sites.table, findings, located.points)[stops.site[first_stops]]
    who = table.taking(stops.first_line[first_stops], labels) if by_customer else None
    ids, names = _ids_and_names(findings, kind, who, where.tolist())
    north, east = (axis[stops.site[first_stops]] for axis in located.points)
    branches = Branches(
        ids, north, east, demand[kept], names=names, period=flow.period, served_by=served_by,
        deliveries=None if deliveries is None else deliveries[kept], source=source,
    )  # fmt: skip
    return said_back(findings.reading(branches, kind.name), int(counted.sum()), flow)


def _check_places(number: int, most: int) -> None:
    if number > most:
        raise InputError(
            f"The lines are at {number:,} places, and the limit is {MAX_ROWS:,} rows or places. "
            "Place them by postcode or town instead."
        )


def _codes(values: Floats) -> Ints:
    return pd.factorize(values.round(5), use_na_sentinel=False)[0]


def _stops(site: Ints, customer: Coded | None) -> _Stops:
    of_line, firsts = combinations([*([customer.codes] if customer else []), site], len(site))
    numbers = np.full(len(firsts), -1)
    if customer:
        own = customer.codes[firsts]
        numbers = np.where(filled(customer.texts)[own], own, -1)
    return _Stops(of_line, firsts, np.bincount(of_line), numbers, site[firsts])


def _steadied(stops: _Stops, located: Located, placed: Flags) -> Ints:
    """Each stop's site: its customer's usual one, where its own is only a poorer record of that."""
    known = (stops.customer >= 0) & placed[stops.site]
    if not known.any() or located.looked_up.all():
        return stops.site
    weights = stops.lines * np.where(located.looked_up[stops.site], 1e-9, 1.0).astype(float)
    size = int(stops.customer.max()) + 1
    usual = heaviest(stops.customer[known], stops.site[known], weights[known], size)
    usual = np.where(stops.customer >= 0, usual[stops.customer], -1)
    others = np.flatnonzero((usual >= 0) & (usual != stops.site))
    vectors, own = unit_vectors(*located.points), stops.site[others]
    km = great_circle_km(vectors[:, own], vectors[:, usual[others]])
    near = km <= np.where(located.looked_up[own], _SAME_TOWN_KM, _DRIFT_KM)
    # A line with no place at all is put with the customer's others, if those are at one place.
    elsewhere = stops.customer[others[~near & placed[own]]]
    near |= ~placed[own] & ~np.isin(stops.customer[others], elsewhere)
    site = stops.site.copy()
    site[others[near]] = usual[others[near]]
    return site


def _carry_over(findings: Findings, sites: Findings, site: Ints) -> None:
    """What is wrong with a place is wrong with each of its lines."""
    position = {row: at for at, row in enumerate(sites.table.rows.tolist())}
    for header in dict.fromkeys(problem.column for problem in sites.problems):
        messages = {position[p.row]: p.message for p in sites.problems if p.column == header}
        wrong = np.zeros(len(position), dtype=bool)
        wrong[list(messages)] = True
        findings.reject(wrong[site], header, lambda at, said=messages: said[site[at]])  # type: ignore[misc]
    findings.usable &= sites.usable[site]
    far = {position[warning.row]: warning for warning in sites.warnings}
    for at in np.flatnonzero(np.isin(site, list(far)))[:MAX_ROWS].tolist():
        findings.warnings.append(replace(far[site[at]], row=int(findings.table.rows[at])))


def _customers_count(
    findings: Findings,
    kind: TableKind,
    place: PlaceColumns,
    stops: _Stops,
    points: Points,
    options: ReadOptions,
) -> bool:
    """Whether two customers at one place are two branches."""
    known = stops.customer >= 0
    if not kind.customer or not known.any() or "id" in options.columns:
        return bool(kind.customer and known.any())
    spot, spots = combinations(map(_codes, points), len(points.latitude))
    customer = stops.customer[known]
    _, pairs = combinations([customer, spot[stops.site[known]]], len(customer))
    places_each = np.bincount(customer[pairs])
    customers = int((places_each > 0).sum())
    one_off = customers > 0.7 * stops.lines[known].sum() and customers > 1.2 * len(spots)
    roaming = (places_each > 1).sum() > customers / 2 and place.can_look_up
    if one_off or roaming or len(pairs) > MAX_ROWS:
        reason = "order at several places" if roaming else "order once" if one_off else "are many"
        findings.notes.append(
            f"Lines were added up by place alone, as most in {quote(kind.customer)} {reason}."
        )
        return False
    return True


def _place_names(sites: Table, findings: Findings, points: Points) -> NDArray[np.object_]:
    parts = [findings.columns[role][0] for role in _NAMING if role in findings.columns]
    names = sites.cells[parts[0]] if parts else pd.Series("", sites.rows, dtype="str")
    if "town" in findings.columns and "state" in findings.columns:
        state = sites.cells[findings.columns["state"][0]]
        names = names.mask(filled(state) & filled(names), names + ", " + state)
    found = names.to_numpy(dtype=object, copy=True)
    for at in np.flatnonzero(~filled(names)).tolist():
        found[at] = f"{points.latitude[at]:.4f}, {points.longitude[at]:.4f}"
    return found


def _ids_and_names(
    findings: Findings, kind: TableKind, who: Table | None, where: list[str]
) -> tuple[list[str], list[str]]:
    keys = names = where
    if who is not None and kind.customer:
        findings.use("id", kind.customer)
        findings.notes.append(f"Lines were added up by {quote(kind.customer)} and place.")
        given = who.cells[kind.customer].tolist()
        names = [own or place for own, place in zip(given, where, strict=True)]
        repeated = (who.cells[kind.customer].duplicated(keep=False)).tolist()
        keys = [
            f"{own} ({place})" if own and again else own or place
            for own, place, again in zip(given, where, repeated, strict=True)
        ]
        if kind.customer_name:
            findings.use("name", kind.customer_name)
            full = who.cells[kind.customer_name].tolist()
            names = [own or other for own, other in zip(full, names, strict=True)]
    elif not kind.customer:
        findings.notes.append("Lines were added up by place.")
    ids: dict[str, None] = {}
    times: Counter[str] = Counter()
    for key in keys:
        unique = key
        while unique in ids:
            times[key] += 1
            unique = f"{key} ({times[key] + 1})"
        ids[unique] = None
    return list(ids), names
