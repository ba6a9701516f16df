"""Read a list of places, each a branch."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mfa.basics.arrays import Floats, Ints
from mfa.basics.errors import InputError
from mfa.basics.text import count, listing, quote
from mfa.reading.amounts import is_numeric, read_amounts
from mfa.reading.date_ranges import span_of_from_and_to, span_of_ranges
from mfa.reading.dating import question_short_span
from mfa.reading.demand import (
    Demand,
    assumed_demand,
    net_totals,
    of_all_deliveries,
    quantities,
    scale_to_period,
    subtotal_rows,
)
from mfa.reading.demand_columns import DemandColumns, find_demand_columns
from mfa.reading.findings import Findings, Reading
from mfa.reading.formats import Document
from mfa.reading.header_units import Span, is_per_delivery, span_named
from mfa.reading.kinds import TableKind
from mfa.reading.labels import find_id_and_name
from mfa.reading.limits import check_rows
from mfa.reading.line_marks import alike_rows, find_marks
from mfa.reading.lines import said_back
from mfa.reading.options import ReadOptions, asked_headers
from mfa.reading.origins import (
    MOST_LISTED_CENTERS,
    SupplyColumns,
    offer_origins,
    origin_name_column,
    spelled_alike,
    too_many_centers,
)
from mfa.reading.positions import PlaceColumns, Points, flag_outliers, locate
from mfa.reading.second_sheet import Joined, demand_from_second_sheet
from mfa.reading.table import filled, matching, rows_text
from mfa.study import Branches

# About 10 m: what rounding in an export can move a point by.
_SAME_PLACE_DEGREES = 1e-4
_MOST_DELIVERIES = 1_000_000


def list_in(
    findings: Findings,
    kind: TableKind,
    place: PlaceColumns,
    document: Document,
    options: ReadOptions,
) -> Reading[Branches]:
    table = findings.table
    check_rows(len(table))
    points = locate(findings, place, options).points
    flag_outliers(findings, points, place.headers[0])
    served_by = _center_column(findings, options)
    key, name = find_id_and_name(findings, points, options)
    if not key and name and table.named("product"):
        key = name
    found, joined = _demand_columns(findings, document, options)
    if joined:
        demand = joined.demand
    elif found.headers:
        demand = _own_demand(findings, found, key, options)
    else:
        demand = assumed_demand(findings, options)
    deliveries = _deliveries(findings, demand, options)
    if deliveries is None and joined and "deliveries" not in options.columns:
        deliveries = joined.deliveries
    if any(map(is_per_delivery, found.headers)):
        demand = of_all_deliveries(findings, found.headers[0], demand, deliveries, options)
    findings.require_usable_rows()

    usable = findings.usable
    points = Points(points.latitude[usable], points.longitude[usable])
    rows = table.rows[usable]
    labels = _labels(findings, key)
    group, firsts = _group(labels, points)
    totals = net_totals(findings, demand.by_row[usable], group, len(firsts))
    if len(firsts) < len(rows):
        merged = np.delete(rows, firsts)
        findings.notes.append(
            f"{count(len(merged), 'row')} with an earlier row's id and place "
            f"{'counted once' if demand.assumed else 'added to that branch'}: {rows_text(merged)}."
        )
        labels = labels.iloc[firsts]
    ids = _distinct_ids(findings, labels, rows[firsts])
    names = table.cells[name][usable].iloc[firsts].tolist() if name and name != key else ids
    if not totals.any():
        raise InputError("Every branch has a demand of 0. Choose another column for the demand.")
    centers = _centers(findings, served_by, group, firsts) if served_by else []
    if joined and joined.served_by:
        centers = [joined.served_by[at] for at in np.flatnonzero(usable)[firsts].tolist()]
    branches = Branches(
        ids,
        points.latitude[firsts],
        points.longitude[firsts],
        demand.by_row[usable][firsts] if demand.assumed else totals,
        names=[own or fallback for own, fallback in zip(names, ids, strict=True)],
        period=demand.period,
        served_by=centers,
        deliveries=None if deliveries is None else _most(deliveries[usable], group),
        demand_assumed=demand.assumed,
        source=document.name,
    )
    branch = np.full(len(table), -1)
    branch[usable] = group
    origin_name = served_by or origin_name_column(table, kind.origin)
    supply = SupplyColumns(served_by, kind.origin, origin_name, None)
    everyone = np.arange(len(ids))
    offer_origins(findings, supply, branch, demand.by_row + 1e-9, len(ids), everyone, options)
    if joined and joined.flow.when:
        return said_back(findings.reading(branches, "history"), joined.lines, joined.flow)
    shape = "matrix" if found.by_period or len(found.headers) > 1 else kind.name
    needs = f"{branches.annual_demand.sum():,.0f} units a year"
    return findings.reading(branches, shape, f"{count(len(branches), 'branch')}, {needs}")


def _demand_columns(
    findings: Findings, document: Document, options: ReadOptions
) -> tuple[DemandColumns, Joined | None]:
    """The table's own, or else those of another sheet."""
    asked, several = asked_headers("demand", options), len(document.grids) > 1
    elsewhere = several and any(name not in findings.table.headers for name in asked)
    if elsewhere and (joined := demand_from_second_sheet(findings, document, options)):
        return DemandColumns(()), joined
    found = find_demand_columns(findings, options)
    if found.headers or not several or "demand" in options.columns:
        return found, None
    return found, demand_from_second_sheet(findings, document, options)


def _own_demand(
    findings: Findings, found: DemandColumns, key: str | None, options: ReadOptions
) -> Demand:
    table = findings.table
    branch = pd.factorize(table.cells[key])[0] if key else np.arange(len(table))
    # A return needs a sale to be taken from.
    amounts = quantities(findings, found, options, returns=np.bincount(branch)[branch] > 1)
    amounts[subtotal_rows(findings, table.named("product"), branch)] = 0
    amounts[~alike_rows(findings, find_marks(table, found.headers, ()), options)] = 0
    if found.by_period and found.span and found.span.period == "day" and not options.demand_period:
        question_short_span(findings, found.span, options)
    said = (
        (found.span, "as the header says"),
        (span_of_ranges([table.title]), "as the title says"),
        (span_of_from_and_to(table), "as its rows say"),
    )
    span, source = next((each for each in said if each[0]), said[0])
    factor, period = scale_to_period(
        findings, span, source, options, in_parts=len(found.headers) > 1
    )
    return Demand(amounts * factor, period)


def _center_column(findings: Findings, options: ReadOptions) -> str | None:
    """A column that names today's centers has far fewer values than there are branches."""
    table = findings.table
    header = table.pick("served_by", options, taken=list(findings.used_headers))
    if not header:
        return None
    cells = table.cells[header]
    names = cells[filled(cells)].nunique()
    chosen = "served_by" in options.columns
    if chosen and names > MOST_LISTED_CENTERS:
        raise too_many_centers(header, names)
    labelled = any(h != header for role in ("id", "name") for h in table.named(role))
    if not chosen and (names > min(MOST_LISTED_CENTERS, max(len(table) / 2, 3)) or not labelled):
        return None
    findings.use("served_by", header)
    return header


def _deliveries(findings: Findings, demand: Demand, options: ReadOptions) -> Floats | None:
    """Few studies use this column, so its faults cost no rows unless the user chose it."""
    header = findings.table.pick("deliveries", options, taken=list(findings.used_headers))
    chosen = "deliveries" in options.columns
    if not header or not (chosen or is_numeric(findings.table.sample(header))):
        return None
    values = read_amounts(findings, [header], options)[header]
    wrong = ~((values >= 0) & (values <= _MOST_DELIVERIES)) | ((values == 0) & (demand.by_row > 0))
    blank = matching(findings.table.cells[header], "[-–—]?")
    wrong &= ~blank
    fault = f"{quote(header)} must be a number above 0, and at most {_MOST_DELIVERIES:,}"
    if chosen:
        findings.reject(wrong, header, lambda _: f"{fault}.")
    elif (rows := findings.table.rows[wrong & findings.usable]).size:
        findings.notes.append(f"{fault}, so it cannot give the deliveries: {rows_text(rows)}.")
        return None
    findings.use("deliveries", header)
    if (rows := findings.table.rows[blank & findings.usable]).size:
        findings.notes.append(f"{quote(header)} is blank, so gives no figure: {rows_text(rows)}.")
    return values * (span_named(header) or Span("year")).per_year


def _most(values: Floats, group: Ints) -> Floats:
    """A branch's products share its deliveries."""
    most = np.full(group.max() + 1, np.nan)
    np.fmax.at(most, group, values)
    return most


def _labels(findings: Findings, key: str | None) -> pd.Series[str]:
    table, usable = findings.table, findings.usable
    if key and filled(table.cells[key]).all():
        return table.cells[key][usable]
    numbers = pd.Series(table.rows, index=table.rows).astype("str")
    if not key:
        findings.notes.append(
            "No column identifies the branches, so each has its row number as id."
        )
        return numbers[usable]
    blank = ~filled(table.cells[key])
    if (blank & usable).any():
        rows = rows_text(table.rows[blank & usable])
        findings.notes.append(f"Branches without an id are called after their row: {rows}.")
    return table.cells[key].mask(blank, "row " + numbers)[usable]


def _group(labels: pd.Series[str], points: Points) -> tuple[Ints, Ints]:
    """Each row's branch, and each branch's first row."""
    codes, distinct = pd.factorize(labels)
    if len(distinct) < len(labels):
        _, first_row = np.unique(codes, return_index=True)
        steps = [
            np.round((axis - axis[first_row[codes]]) / _SAME_PLACE_DEGREES / 2) for axis in points
        ]
        sites = pd.DataFrame({"label": codes, "north": steps[0] + 0.0, "east": steps[1] + 0.0})
        group = sites.groupby(["label", "north", "east"], sort=False).ngroup()
        _, firsts = np.unique(group.to_numpy(), return_index=True)
        return np.asarray(group, np.int64), firsts
    return np.arange(len(labels)), np.arange(len(labels))


def _distinct_ids(findings: Findings, labels: pd.Series[str], rows: Ints) -> list[str]:
    ids = labels.tolist()
    repeats = np.flatnonzero(labels.duplicated()).tolist()
    if not repeats:
        return ids
    taken = set(ids)
    for position in repeats:
        while ids[position] in taken:
            ids[position] += f" (row {rows[position]})"
        taken.add(ids[position])
    findings.notes.append(
        f"An id that recurs at another place is another branch ({len(repeats):,} in all): "
        f"{listing([quote(ids[position]) for position in repeats], 3)}."
    )
    return ids


def _centers(findings: Findings, header: str, group: Ints, firsts: Ints) -> list[str]:
    cells = findings.table.cells[header][findings.usable]
    names = np.array(spelled_alike(cells.tolist()), dtype=object)
    if (differing := findings.table.rows[findings.usable][names != names[firsts][group]]).size:
        findings.notes.append(
            f"A branch has one center, so its first row's was kept: {rows_text(differing)}."
        )
    findings.notes.append(f"{quote(header)} says which center serves each branch today.")
    return list(names[firsts])
