"""Each row's demand, and the period that it covers."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.text import count, fold, listing, quote
from mfa.reading.amounts import read_amounts, reject_bad_amounts
from mfa.reading.coding import coded
from mfa.reading.demand_columns import DemandColumns, as_demand, unnamed_candidates
from mfa.reading.findings import Findings
from mfa.reading.header_units import Span, is_money
from mfa.reading.headers import mentions
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.table import rows_text
from mfa.reading.vocabulary import COUNTS, DEMAND, LOADS, SALES, SIZES, TOTAL
from mfa.study import ASSUMED_DEMAND, MAX_DEMAND, PERIODS_PER_YEAR

PERIOD_LABELS = {period: str(Span(period)) for period in PERIODS_PER_YEAR}
_RUNNING = ("ytd", "mtd", "cumulative", "cum", "cumul", "kumuliert", "acumulado")
_MOST_IN_A_CELL = MAX_DEMAND / 1_000


@dataclass(frozen=True, eq=False)
class Demand:
    by_row: Floats
    period: str
    assumed: bool = False


def quantities(
    findings: Findings, found: DemandColumns, options: ReadOptions, *, returns: Flags | bool
) -> Floats:
    """Each row's demand columns, added up. The rows in `returns` may be negative."""
    findings.use("demand", *found.headers)
    several = len(found.headers) > 1
    total = np.zeros(len(findings.table))
    blanks = []
    for header, values in read_amounts(findings, found.headers, options).items():
        # A merged cell shows one amount for all its rows.
        values[np.isin(findings.table.rows, findings.table.merged.get(header, ()))] = 0
        blank = reject_bad_amounts(
            findings, header, values, _MOST_IN_A_CELL, may_be_blank=several,
            may_be_negative=returns | found.by_period,
        )  # fmt: skip
        blanks.append(blank)
        total += np.clip(np.nan_to_num(values), -_MOST_IN_A_CELL, _MOST_IN_A_CELL)
    first = found.headers[0]
    if several:
        all_blank = np.all(blanks, axis=0)
        findings.reject(all_blank, first, lambda _: "Its demand is blank. Type a number, or 0.")
        names = listing([quote(header, 20) for header in found.headers], 3)
        blank_note = " Blank cells count as 0." if np.any(blanks & ~all_blank) else ""
        findings.notes.append(f"Demand is {names}, added up.{blank_note}")
    if mentions(first, _RUNNING) and not options.demand_period:
        findings.doubt(
            options, "running-total",
            f"{quote(first)} is a running total, and was counted like any other quantity. If it is "
            "for part of a year, say so in its header, as in “Units last 7 months”. If later rows "
            "include earlier ones, export each period's own quantity.",
            "It is right as it is",
        )  # fmt: skip
    if is_money(first):
        findings.notes.append(f"{quote(first)} is money, and was counted as units.")
    elif mentions(first, SALES) and not mentions(first, (*DEMAND, *COUNTS, *SIZES, *LOADS, "unit")):
        findings.notes.append(f"{quote(first)} may be money, and was counted as units.")
    return total


def scale_to_period(
    findings: Findings, span: Span | None, source: str, options: ReadOptions, *, in_parts: bool
) -> tuple[float, str]:
    """What to multiply the sum of the rows by, and the period that it then covers."""
    if asked := options.demand_period:
        # For a table of months, “a month” is said of each, and any other period of their sum.
        return 1 / span.length if span and in_parts and span.period == asked else 1, asked
    if not span:
        findings.notes.append("Demand was taken to cover a year, since the file does not say.")
        return 1, "year"
    scaled = "" if span.length == 1 or span.per_year == 1 else " It was scaled to a year."
    findings.notes.append(f"Demand was taken to cover {span}, {source}.{scaled}")
    return (1, span.period) if span.length == 1 else (span.per_year, "year")


def of_all_deliveries(
    findings: Findings, header: str, demand: Demand, deliveries: Floats | None, options: ReadOptions
) -> Demand:
    """Where `header` gives the size of one delivery."""
    if deliveries is None:
        findings.doubt(
            options, "per-delivery",
            f"{quote(header)} seems to be the size of one delivery, and no column says how many "
            "there are. Add a column of deliveries a year, or say how often each branch gets one.",
            "It is the whole demand",
            *(Answer(f"Once a {each}", {"demand_period": each, "confirm": ("per-delivery",)})
              for each in ("week", "month")),
        )  # fmt: skip
        return demand
    findings.reject(np.isnan(deliveries), header, lambda _: "It needs the deliveries a year too.")
    findings.notes.append(f"{quote(header)} was multiplied by the deliveries a year.")
    return Demand(demand.by_row * np.nan_to_num(deliveries), "year")


def subtotal_rows(findings: Findings, headers: list[str], branch: Ints) -> Flags:
    """Rows that say Total in place of a product or a period, beside rows that do not."""
    table = findings.table
    totals = np.zeros(len(table), dtype=bool)
    for header in headers:
        codes, texts = coded(table.cells[header])
        words = texts[texts.str.contains("(?i)tota|sum|soma|gesamt")].tolist()
        totals |= texts.isin([w for w in words if re.fullmatch(TOTAL, fold(w))]).to_numpy()[codes]
    if totals.any():
        totals &= np.isin(branch, branch[~totals])
    if totals.any():
        findings.notes.append(f"Not added, as subtotals: {rows_text(table.rows[totals])}.")
    return totals


def net_totals(findings: Findings, amounts: Floats, branch: Ints, size: int) -> Floats:
    """Each branch's demand less its returns."""
    totals = np.bincount(branch, weights=amounts, minlength=size).astype(float)
    if returned := int((amounts < 0).sum()):
        findings.notes.append(f"Returns on {count(returned, 'row')} were taken off the demand.")
    if below := int((totals < -1e-9).sum()):
        findings.notes.append(f"{count(below, 'branch')} returned more than they took, and got 0.")
    return np.asarray(np.maximum(totals, 0))


def assumed_demand(findings: Findings, options: ReadOptions) -> Demand:
    if "demand" not in options.columns and (others := unnamed_candidates(findings)):
        findings.ask(
            f"No column is called demand. Is it {listing([quote(h) for h in others], 3, 'or')}?",
            *map(as_demand, others[:3]),
            *([as_demand(*others, label="Their sum")] if len(others) > 1 else []),
            Answer("No, use equal demand", {"columns": {"demand": ()}}),
        )
    findings.notes.append(
        f"There is no demand column, so every branch is assumed to need {ASSUMED_DEMAND:,.0f} "
        "units a year, until you set another figure."
    )
    return Demand(np.full(len(findings.table), ASSUMED_DEMAND), "year", assumed=True)
