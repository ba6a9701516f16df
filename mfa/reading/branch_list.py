"""Read a branch list."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mfa.basics.arrays import Floats, Ints
from mfa.basics.errors import InputError
from mfa.basics.text import count, fold, listing, quote
from mfa.reading.amounts import is_numeric, read_amounts
from mfa.reading.demand import Demand, read_demand
from mfa.reading.findings import Findings, Reading
from mfa.reading.formats import Document
from mfa.reading.header_units import Span, span_named
from mfa.reading.labels import find_id_and_name
from mfa.reading.options import ReadOptions
from mfa.reading.positions import Points, find_positions
from mfa.reading.sheets import choose_table, sheet_note
from mfa.reading.table import filled, rows_text
from mfa.study import MAX_CENTERS, Branches

BRANCH_ROLES = (
    "id", "name", "latitude", "longitude", "coordinates", "demand", "served_by", "deliveries",
    "town", "state", "country",
)  # fmt: skip
# About 10 m: what rounding in an export can move a point by.
_SAME_PLACE_DEGREES = 1e-4
_MOST_DELIVERIES = 1_000_000
# Each gets a stand-in, and the study needs room left for candidates.
_MOST_LISTED_CENTERS = MAX_CENTERS // 4


def branches_in(document: Document, options: ReadOptions) -> Reading[Branches]:
    table = choose_table(document, "branches", options)
    findings = Findings(table, sheet_note(document, table))
    points = find_positions(findings, options)
    served_by = _center_column(findings, options)
    key, name = find_id_and_name(findings, points, options)
    demand = read_demand(findings, document, options)
    deliveries = _deliveries(findings, demand, options)
    findings.require_usable_rows()

    usable = findings.usable
    points = Points(points.latitude[usable], points.longitude[usable])
    rows = table.rows[usable]
    labels = _labels(findings, key, name)
    group, firsts = _group(labels, points)
    totals = np.bincount(group, weights=demand.by_row[usable]).astype(float)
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
    return findings.reading(
        Branches(
            ids,
            points.latitude[firsts],
            points.longitude[firsts],
            demand.by_row[usable][firsts] if demand.assumed else totals,
            names=[own or fallback for own, fallback in zip(names, ids, strict=True)],
            period=demand.period,
            served_by=_centers(findings, served_by, group, firsts) if served_by else (),
            deliveries=None if deliveries is None else _most(deliveries[usable], group),
            demand_assumed=demand.assumed,
            source=document.name,
        )
    )


def _center_column(findings: Findings, options: ReadOptions) -> str | None:
    """A column that names today's centers has far fewer values than there are branches."""
    table = findings.table
    header = table.pick("served_by", options, taken=list(findings.used_headers))
    if not header:
        return None
    cells = table.cells[header]
    names = cells[filled(cells)].nunique()
    chosen = "served_by" in options.columns
    if chosen and names > _MOST_LISTED_CENTERS:
        raise InputError(f"{quote(header)} names {names:,} centers. Choose another column.")
    labelled = any(h != header for role in ("id", "name") for h in table.named(role))
    if not chosen and (names > min(_MOST_LISTED_CENTERS, max(len(table) / 2, 3)) or not labelled):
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
    fault = f"{quote(header)} must be a number above 0, and at most {_MOST_DELIVERIES:,}"
    if chosen:
        findings.reject(wrong, header, lambda _: f"{fault}.")
    elif (rows := findings.table.rows[wrong & findings.usable]).size:
        findings.notes.append(f"{fault}, so it cannot give the deliveries: {rows_text(rows)}.")
        return None
    findings.use("deliveries", header)
    return values * (span_named(header) or Span("year")).per_year


def _most(values: Floats, group: Ints) -> Floats:
    """A branch's products share its deliveries."""
    most = np.zeros(group.max() + 1)
    np.maximum.at(most, group, values)
    return most


def _labels(findings: Findings, key: str | None, name: str | None) -> pd.Series[str]:
    table, usable = findings.table, findings.usable
    if not key and name and table.named("product"):
        key = name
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
    spelling: dict[str, str] = {}
    # Capitals and accents vary by typist. Punctuation may tell DC-1 from DC 1.
    same = {name: spelling.setdefault(spelling_key(name), name) for name in cells.unique()}
    names = cells.map(same).to_numpy()
    if (differing := findings.table.rows[findings.usable][names != names[firsts][group]]).size:
        findings.notes.append(
            f"A branch has one center, so its first row's was kept: {rows_text(differing)}."
        )
    findings.notes.append(f"{quote(header)} says which center serves each branch today.")
    return list(names[firsts])


def spelling_key(name: str) -> str:
    return "".join(fold(char) or char for char in " ".join(name.split()))
