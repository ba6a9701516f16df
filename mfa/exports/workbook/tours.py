"""The sheets of a routed study: its fleet, its schedule and its calendar, as planned."""

from __future__ import annotations

import pandas as pd

from mfa.exports.workbook.formats import DECIMAL, WHOLE
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.table import Column, add_filter, add_table_sheet
from mfa.investment.appraisal import Result
from mfa.report import tables

_NOTES = {
    "fleet": "The vehicles and tours of each center in the plan.",
    "schedule": "One row for each stop in a cycle of the plan's tours.",
    "calendar": "The units that each branch receives in each period of the cycle.",
}


def add_tours(book: Book, result: Result) -> None:
    if not result.study.routes:
        return
    fixed = "Fixed: these do not follow the Assumptions sheet."
    if not result.on_tours:
        fixed += " The case in this workbook is priced by direct trips, not by these tours."
    for name, note in _NOTES.items():
        columns = [_column(str(h), cells) for h, cells in tables.table(result, name).items()]
        add_filter(add_table_sheet(book, name.title(), f"{note} {fixed}", columns), columns)


def _column(header: str, cells: pd.Series[float]) -> Column:
    if not pd.api.types.is_numeric_dtype(cells):
        return Column(header, cells.tolist())
    digits = WHOLE if pd.api.types.is_integer_dtype(cells) else DECIMAL
    return Column(header, [None if pd.isna(cell) else cell for cell in cells.tolist()], digits)
