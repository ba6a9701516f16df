"""A branch's rows are added up, but they may be subtotals, or one for each month."""

from __future__ import annotations

import re

import numpy as np

from mfa.basics.arrays import Flags
from mfa.basics.text import fold
from mfa.reading.findings import Findings
from mfa.reading.header_units import Span, period_listed
from mfa.reading.table import filled, rows_text
from mfa.reading.vocabulary import CALENDAR, TOTAL

_ANY_PERIOD = (*CALENDAR, "period", "periodo", "periode")


def _repeating_key(findings: Findings) -> str | None:
    key = next(iter(findings.columns.get("id", ())), None)
    return key if key and not findings.table.cells[key].is_unique else None


def _dating_headers(findings: Findings) -> list[str]:
    free = (h for h in findings.table.headers if h not in findings.used_headers)
    return [header for header in free if period_listed(header) or fold(header) in _ANY_PERIOD]


def subtotal_rows(findings: Findings) -> Flags:
    """Rows that say Total in place of a product or a period, beside rows that do not."""
    table = findings.table
    totals = np.zeros(len(table), dtype=bool)
    headers = [*table.named("product"), *_dating_headers(findings)]
    if not headers or not (key := _repeating_key(findings)):
        return totals
    for header in headers:
        cells = table.cells[header]
        words = [text for text in cells.unique() if re.fullmatch(TOTAL, fold(text))]
        totals |= cells.isin(words).to_numpy()
    totals &= table.cells[key].isin(table.cells[key][~totals]).to_numpy()
    if totals.any():
        findings.notes.append(f"Not added, as subtotals: {rows_text(table.rows[totals])}.")
    return totals


def span_of_rows(findings: Findings, counted: Flags, each: Span | None) -> Span | None:
    """The time that a branch's rows cover together, where they are for different periods.

    `each` is what the demand's header says of one row.
    """
    headers = _dating_headers(findings)
    if not headers or not (key := _repeating_key(findings)):
        return None
    listed = {header: span for header in headers if (span := period_listed(header))}
    headers = list(listed or headers)
    each = max(listed.values(), key=lambda span: span.per_year) if listed else each
    cells = findings.table.cells
    dated = cells.loc[counted & filled(cells[headers[0]]), [key, *headers]].drop_duplicates()
    if each is None or dated[key].is_unique:
        return None
    return Span(each.period, each.length * len(dated[headers].drop_duplicates()))
