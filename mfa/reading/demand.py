"""Each row's demand: from its own columns, from a second sheet, or assumed equal."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mfa.basics.arrays import Flags, Floats
from mfa.basics.text import count, listing, quote
from mfa.reading.amounts import read_amounts, reject_bad_amounts
from mfa.reading.demand_columns import DemandColumns, find_demand_columns, unnamed_candidates
from mfa.reading.demand_rows import span_of_rows, subtotal_rows
from mfa.reading.findings import Findings
from mfa.reading.formats import Document
from mfa.reading.header_units import Span, is_money
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.sheets import other_tables
from mfa.reading.table import Table, filled, rows_text, share
from mfa.reading.vocabulary import PLACE, mentions, score
from mfa.study import ASSUMED_DEMAND, MAX_DEMAND, PERIODS_PER_YEAR

PERIOD_LABELS = {period: str(Span(period)) for period in PERIODS_PER_YEAR}
_MOST_IN_A_CELL = MAX_DEMAND / 1_000


@dataclass(frozen=True, eq=False)
class Demand:
    by_row: Floats
    period: str
    assumed: bool = False


def read_demand(findings: Findings, document: Document, options: ReadOptions) -> Demand:
    headers = findings.table.headers
    asked = options.columns.get("demand")
    asked = [asked] if isinstance(asked, str) else asked or []
    elsewhere = len(document.grids) > 1 and any(name and name not in headers for name in asked)
    if elsewhere and (joined := _from_second_sheet(findings, document, options)):
        return joined
    found = find_demand_columns(findings, options)
    if found.headers:
        return _from_columns(findings, found, options)
    if "demand" not in options.columns:
        if joined := _from_second_sheet(findings, document, options):
            return joined
        _offer_other_columns(findings)
    findings.notes.append(
        f"There is no demand column, so every branch is assumed to need {ASSUMED_DEMAND:,.0f} "
        "units a year, until you set another figure."
    )
    return Demand(np.full(len(findings.table), ASSUMED_DEMAND), "year", assumed=True)


def _from_columns(findings: Findings, found: DemandColumns, options: ReadOptions) -> Demand:
    findings.use("demand", *found.headers)
    several = len(found.headers) > 1
    total = np.zeros(len(findings.table))
    blanks = []
    for header, values in read_amounts(findings, found.headers, options).items():
        blanks.append(
            reject_bad_amounts(findings, header, values, _MOST_IN_A_CELL, may_be_blank=several)
        )
        total += np.clip(np.nan_to_num(values), 0, _MOST_IN_A_CELL)
    if several:
        all_blank = np.all(blanks, axis=0)
        findings.reject(
            all_blank, found.headers[0], lambda _: "Its demand is blank. Type a number, or 0."
        )
        names = listing([quote(header, 20) for header in found.headers], 3)
        blank_note = " Blank cells count as 0." if np.any(blanks & ~all_blank) else ""
        findings.notes.append(f"Demand is {names}, added up.{blank_note}")
    if is_money(found.headers[0]):
        findings.notes.append(f"{quote(found.headers[0])} is money, and was counted as units.")
    subtotals = subtotal_rows(findings)
    total[subtotals] = 0
    of_rows = None if several else span_of_rows(findings, ~subtotals, found.span)
    span, asked = of_rows or found.span, options.demand_period
    if asked:
        # For a table of months, “a month” is said of each, and any other period of their sum.
        in_parts = span and span.period == asked and (several or of_rows)
        return Demand(total / (span.length if span and in_parts else 1), asked)
    if not span:
        findings.notes.append("Demand was taken to cover a year, since the file does not say.")
        return Demand(total, "year")
    source = "as its rows say" if of_rows else "as the header says"
    scaled = "" if span.length == 1 or span.per_year == 1 else " It was scaled to a year."
    findings.notes.append(f"Demand was taken to cover {span}, {source}.{scaled}")
    return Demand(total, span.period) if span.length == 1 else Demand(total * span.per_year, "year")


def _offer_other_columns(findings: Findings) -> None:
    others = unnamed_candidates(findings)
    if not others:
        return
    answers = [Answer(header, {"columns": {"demand": (header,)}}) for header in others[:3]]
    if len(others) > 1:
        answers.append(Answer("Their sum", {"columns": {"demand": tuple(others)}}))
    findings.ask(
        f"No column is called demand. Is it {listing([quote(h) for h in others], 3, 'or')}?",
        *answers,
        Answer("No, use equal demand", {"columns": {"demand": ()}}),
    )


def _from_second_sheet(
    findings: Findings, document: Document, options: ReadOptions
) -> Demand | None:
    """A sheet with demand, and with a column whose values are this sheet's ids or names."""
    keys = [findings.columns[role][0] for role in ("id", "name") if role in findings.columns]
    for table in other_tables(document, findings.table.sheet, options):
        link = _link(findings.table, keys, table)
        asked = options.columns.get("demand", ())
        if not link or not set([asked] if isinstance(asked, str) else asked) <= set(table.headers):
            continue
        own_key, other_key = link
        other = Findings(table, decimal_mark=findings.decimal_mark, columns={"id": (other_key,)})
        found = find_demand_columns(other, options)
        if found.headers:
            return _joined(findings, own_key, other, _from_columns(other, found, options))
    return None


def _link(own: Table, keys: list[str], other: Table) -> tuple[str, str] | None:
    links = {
        (key, header): share(other.sample(header), _among(other.sample(header), own.cells[key]))
        for key in keys
        for header in other.headers
        if header == key or mentions(header, PLACE) or score(header, "id") or score(header, "name")
    }

    def merit(link: tuple[str, str]) -> tuple[bool, bool, float]:
        # A sheet's own row numbers also look like ids, so a header about places comes first.
        return links[link] >= 0.5, mentions(link[1], PLACE), links[link]

    best = max(links, key=merit, default=None)
    return best if best and links[best] >= 0.5 else None


def _among(cells: pd.Series[str], known: pd.Series[str]) -> Flags:
    return cells.isin(known).to_numpy(dtype=bool) & filled(cells)


def _joined(findings: Findings, key: str, other: Findings, demand: Demand) -> Demand:
    own_keys, sheet = findings.table.cells[key], other.table.sheet
    (header,) = other.columns["id"]
    their_keys = other.table.cells[header]
    other.reject(
        ~_among(their_keys, own_keys),
        header,
        lambda at: f"{quote(their_keys.iloc[at])} is not in the branch list. Correct or add it.",
    )
    totals = pd.Series(demand.by_row[other.usable]).groupby(their_keys[other.usable].array).sum()
    by_row = own_keys.map(totals).to_numpy(dtype=float)
    repeated = own_keys.duplicated().to_numpy() & ~np.isnan(by_row)
    findings.reject(
        repeated,
        key,
        lambda at: (
            f"{quote(own_keys.iloc[at])} is listed twice, so its demand on the sheet "
            f"{quote(sheet)} could belong to either row. Give each its own id."
        ),
    )
    findings.use("demand", *other.columns["demand"])
    findings.notes += [f"Demand comes from the sheet {quote(sheet)}, matched by {quote(header)}."]
    findings.notes += [note for note in other.notes if note not in findings.notes]
    findings.problems += [replace(problem, sheet=sheet) for problem in other.problems]
    without = findings.table.rows[np.isnan(by_row) & findings.usable]
    if without.size:
        findings.notes.append(
            f"{count(without.size, 'branch')} had no demand there and got 0: {rows_text(without)}."
        )
    return replace(demand, by_row=np.nan_to_num(by_row))
