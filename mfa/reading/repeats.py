"""Lines that count the same goods again: two exports pasted together, or an order's total."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags
from mfa.basics.text import count, quote
from mfa.reading.coding import coded, combinations
from mfa.reading.findings import Findings
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.table import Table, filled

_ORDERS_LOOKED_AT, _FEWEST_ORDERS = 500, 10
# A few lines are alike in any export.
_WORTH_ASKING = 0.2
_NEARLY_ALL, _SELDOM = 0.97, 0.5


class Repeats(NamedTuple):
    # A line is a repeat if an earlier one is the same in all these columns.
    headers: tuple[str, ...]
    doubt: str


def find_repeats(table: Table, paper: str | None, demand: Sequence[str]) -> Repeats | None:
    """Judged on the first orders, wherever their lines are."""
    if not paper or len(demand) != 1:
        return None
    numbers = table.cells[paper]
    first = numbers[filled(numbers)].unique()[:_ORDERS_LOOKED_AT]
    lines = table.cells[numbers.isin(first)]
    if len(first) < _FEWEST_ORDERS:
        return None
    orders = lines.groupby(paper)[demand[0]]
    several = orders.size() > 1
    # Lines of one unit each are alike by nature.
    alike_by_chance = (orders.first().value_counts(normalize=True) ** 2).sum()
    if (
        several.sum() >= _FEWEST_ORDERS
        and (orders.nunique()[several] == 1).mean() >= _NEARLY_ALL
        and alike_by_chance < _SELDOM
    ):
        return Repeats(
            (paper, demand[0]),
            f"All the lines of one {quote(paper)} have the same {quote(demand[0])}, so it may be "
            "the whole order's, or the lines may be there twice.",
        )
    if (again := lines.duplicated().mean()) >= _WORTH_ASKING and alike_by_chance < _SELDOM:
        return Repeats(
            tuple(table.headers), f"About {again:.0%} of the lines are copies of an earlier line."
        )
    return None


def repeated_lines(findings: Findings, repeats: Repeats | None, options: ReadOptions) -> Flags:
    """The lines to leave out."""
    table = findings.table
    again = np.zeros(len(table), dtype=bool)
    if repeats and options.repeats is None:
        findings.ask(
            f"{repeats.doubt} Every line was counted. Should the repeats count?",
            Answer("Count each once", {"repeats": "skip"}),
            Answer("Count every line", {"repeats": "keep"}),
        )
    if repeats and options.repeats == "skip":
        columns = (coded(table.cells[header]).codes for header in repeats.headers)
        again[:] = filled(table.cells[repeats.headers[0]])
        again[combinations(columns, len(table))[1]] = False
        findings.notes.append(f"{count(int(again.sum()), 'repeated line')} left out.")
    return again
