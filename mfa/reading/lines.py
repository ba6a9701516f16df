"""From lines of orders or shipments to each branch's demand and deliveries."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mfa.basics.arrays import Floats, Ints
from mfa.basics.text import count, listing, quote
from mfa.reading.amounts import proven_mark, read_amounts, reject_bad_amounts
from mfa.reading.dates import UNDATED
from mfa.reading.dating import Coverage, Dating, coverage_of, question_short_span
from mfa.reading.demand import net_totals, quantities, scale_to_period, subtotal_rows
from mfa.reading.demand_columns import (
    DemandColumns,
    as_demand,
    find_demand_columns,
    named_as_demand,
    numeric_columns,
    returns_beside,
)
from mfa.reading.findings import Findings, Reading
from mfa.reading.header_units import is_money, period_listed
from mfa.reading.headers import mentions, names_a_role, score
from mfa.reading.line_marks import LineMarks, counted_lines, find_marks, signed
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.repeats import Repeats, find_repeats, repeated_lines
from mfa.study import MAX_DEMAND, PERIODS_PER_YEAR, Branches

_PLAINLY_NAMED = 3.5


@dataclass(frozen=True)
class LineColumns:
    demand: DemandColumns
    dating: Dating | None
    marks: LineMarks
    # Those in which a line may say Total.
    parts: tuple[str, ...]
    returns: str | None
    repeats: Repeats | None

    def headers(self, options: ReadOptions) -> list[str]:
        return [
            *(self.repeats.headers if self.repeats and options.repeats == "skip" else ()),
            *self.demand.headers,
            *self.parts,
            *self.marks.headers,
            *filter(None, [self.returns]),
        ]


@dataclass(frozen=True, eq=False)
class Flow:
    """What each line adds to its branch's demand over `period`."""

    amounts: Floats
    period: str
    coverage: Coverage
    # Any sum over the counted lines, times this, is a year's.
    to_year: float

    @property
    def when(self) -> str:
        timeline, span = self.coverage.timeline, self.coverage.span
        if timeline:
            return f" {timeline}"
        return f" over {span}" if span and self.coverage.in_parts else ""


def find_line_columns(
    findings: Findings, dating: Dating | None, options: ReadOptions, paper: str | None = None
) -> LineColumns:
    """Chosen on the table's sample, so that only these columns of a long file need be read."""
    if dating:
        findings.use("date", *dating.headers)
    findings.decimal_mark = findings.decimal_mark or proven_mark(findings.table)
    demand = find_demand_columns(findings, options, of_lines=True)
    if not demand.headers and "demand" not in options.columns:
        _question_counting(findings)
    others = [h for h in named_as_demand(findings) if h not in demand.headers]
    marks = find_marks(findings.table, demand.headers, others)
    table = findings.table
    products = [h for h in table.named("product") if table.sample(h).str.contains("(?i)tota").any()]
    parts = (*products, *(dating.headers if dating else ()))
    returns = returns_beside(demand.headers[0], others) if len(demand.headers) == 1 else None
    return LineColumns(
        demand, dating, marks, parts, returns, find_repeats(table, paper, demand.headers)
    )


def _question_counting(findings: Findings) -> None:
    others = [h for h in numeric_columns(findings) if not period_listed(h)]
    others = [
        h for h in others if score(h, "demand") or mentions(h, ("of",)) or not names_a_role(h)
    ]
    others.sort(key=lambda header: (not score(header, "demand"), not is_money(header)))
    # Such as weights that each carry their own unit.
    others += [
        h for h in findings.table.named("demand")
        if h not in (*others, *findings.used_headers) and score(h, "demand") > _PLAINLY_NAMED
        and findings.table.sample(h).str.match(r"\d").mean() > 0.5
    ]  # fmt: skip
    if others:
        findings.ask(
            "No column is called quantity, so each line was counted as one unit. Is that right, "
            f"or is the demand {listing([quote(h) for h in others], 3, 'or')}?",
            Answer("One unit a line", {"columns": {"demand": ()}}),
            *map(as_demand, others[:3]),
        )


def read_flow(findings: Findings, columns: LineColumns, branch: Ints, options: ReadOptions) -> Flow:
    """`branch` numbers the lines that belong together."""
    found = columns.demand
    if found.headers:
        amounts = quantities(findings, found, options, returns=True)
    else:
        amounts = np.ones(len(findings.table))
        findings.notes.append("There is no quantity, so each line counts as one unit.")
    counted = ~subtotal_rows(findings, list(columns.parts), branch)
    counted &= counted_lines(findings, columns.marks, amounts, options)
    counted &= ~repeated_lines(findings, columns.repeats, options)
    if found.headers:
        amounts = signed(findings, columns.marks, amounts, counted)
    if columns.returns:
        returned = read_amounts(findings, [columns.returns], options)[columns.returns]
        reject_bad_amounts(
            findings, columns.returns, returned, MAX_DEMAND, may_be_blank=True, may_be_negative=True
        )
        amounts -= np.abs(np.nan_to_num(returned, posinf=0, neginf=0))
        findings.notes.append(f"{quote(columns.returns)} was taken off the demand.")
    if found.by_period:
        coverage = Coverage(counted, found.span, in_parts=True)
    else:
        coverage = coverage_of(findings, columns.dating, counted, found.span, options)
    if coverage.timeline and coverage.span and not options.demand_period:
        question_short_span(findings, coverage.span, options)
    dated = columns.dating and not found.by_period
    source = "as its rows say" if dated else "as the header says"
    factor, period = scale_to_period(
        findings, coverage.span, source, options, in_parts=coverage.in_parts
    )
    amounts *= coverage.counted * factor
    return Flow(amounts, period, coverage, factor * PERIODS_PER_YEAR[period])


def demand_and_deliveries(
    findings: Findings, flow: Flow, branch: Ints, size: int
) -> tuple[Floats, Floats | None]:
    """By branch. The lines of one day are one delivery."""
    usable, coverage = findings.usable, flow.coverage
    totals = net_totals(findings, flow.amounts[usable], branch[usable], size)
    if coverage.days is None or not (coverage.timeline and coverage.timeline.daily):
        return totals, None
    delivered = usable & (flow.amounts > 0) & (coverage.days != UNDATED)
    stride = int(coverage.days.max()) + 1
    visits = pd.unique(branch[delivered] * stride + coverage.days[delivered])
    days = np.bincount(visits // stride, minlength=size)
    findings.notes.append("A branch's deliveries a year were counted from its distinct dates.")
    return totals, np.where((days == 0) & (totals > 0), np.nan, days * flow.to_year)


def said_back(reading: Reading[Branches], lines: int, flow: Flow) -> Reading[Branches]:
    branches, timeline = reading.value, flow.coverage.timeline
    sentence = (
        f"{count(lines, 'line')}{flow.when}: {count(len(branches), 'place')}, "
        f"{branches.annual_demand.sum():,.0f} units a year"
    )
    years = 1 / timeline.span.per_year if timeline else 0.0
    return replace(reading, sentence=sentence, of_lines=True, years=years)
