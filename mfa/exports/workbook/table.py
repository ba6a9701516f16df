"""Tables whose columns are values, inputs or formulas on one another."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from mfa.basics.arrays import Floats, Ints
from mfa.exports.workbook.formats import TEXT
from mfa.exports.workbook.sheet import Book, Cell, Sheet, Value
from mfa.study import MAX_AMOUNT

_REFERENCE = re.compile(r"\[(\^?)(\w+)\]")
NOT_NEGATIVE = {
    "validate": "decimal", "criteria": ">=", "value": 0,
    "error_message": "Enter a number from 0 up.",
}  # fmt: skip
ANY_NUMBER = {**NOT_NEGATIVE, "value": -MAX_AMOUNT, "error_message": "Enter a number."}


@dataclass(frozen=True, eq=False)
class Column:
    """In a formula, `[key]` is that column's cell in the same row and `[^key]` the one above.

    `formula` is one for all rows or one for each, and is empty where the cell holds a value.
    Such a cell is an input if the column has a `rule` for it, and otherwise fixed.
    """

    header: str
    values: Sequence[Value] | Floats | Ints
    number_format: str = TEXT
    formula: str | Sequence[str] = ""
    _: KW_ONLY
    key: str = ""
    # The defined name of the column's cells, for formulas on other sheets.
    name: str = ""
    rule: dict[str, Any] | None = None
    # Its formulas work on whole columns, row by row.
    is_array: bool = False

    @property
    def width(self) -> float:
        """In characters. Figures get room to grow, since Excel shows ### when they do not fit."""
        if self.number_format == TEXT:
            return min(max(len(str(each)) for each in (self.header, *self.values)) + 4, 48)
        if self.number_format == "0":
            return 10
        largest = max((abs(v) for v in self.values if not isinstance(v, str | None)), default=0)
        symbol = len(self.number_format.partition(";")[0].partition("#")[0])
        return max(len(f"{largest:,.2f}") + symbol + 2, 15)


def add_table_sheet(
    book: Book, title: str, note: str, columns: Sequence[Column], *, frozen: int = 1, used: int = 0
) -> Sheet:
    """A sheet of one table, whose header and first columns stay in view.

    If only `used` rows are in use, the others are neither ruled nor printed.
    """
    sheet = Sheet(book, title, [column.width for column in columns])
    sheet.sentence(title, "title", columns=8)
    sheet.sentence(note, "note", columns=8)
    sheet.grid.freeze_panes(sheet.row + 1, frozen)
    sheet.grid.repeat_rows(sheet.row)
    if used:
        sheet.grid.print_area(0, 0, sheet.row + used, len(columns) - 1)
    _write_table(sheet, columns, used)
    return sheet


def add_filter(sheet: Sheet, columns: Sequence[Column]) -> None:
    """To the table that was written last."""
    last = sheet.row - 1
    sheet.grid.autofilter(last - len(columns[0].values), 0, last, len(columns) - 1)


def _write_table(sheet: Sheet, columns: Sequence[Column], used: int) -> None:
    sheet.line(*(
        Cell(each.header, "header", TEXT if each.number_format == TEXT else "General")
        for each in columns
    ))  # fmt: skip
    first, rows = sheet.row, len(columns[0].values)
    template = _templates({c.key: xl_col_to_name(i) for i, c in enumerate(columns)})
    prepared = []
    for position, column in enumerate(columns):
        formulas = [column.formula] * rows if isinstance(column.formula, str) else column.formula
        held = "input" if column.rule else "ruled" if column.number_format == TEXT else "fixed"
        styles = [sheet.book.style(look, column.number_format) for look in (held, "ruled", "plain")]
        values = column.values if not isinstance(column.values, np.ndarray) else column.values.data
        prepared.append((position, values, formulas, styles, column.is_array))
        if column.name:
            sheet.name(column.name, position, first, first + rows - 1)
        if column.rule:
            sheet.allow(position, first, first + rows - 1, column.rule)
    for index in range(rows):
        here, above = str(sheet.row + 1), str(sheet.row)
        for position, values, formulas, styles, is_array in prepared:
            formula = formulas[index] and template(formulas[index]).format(here, above)
            style = styles[bool(formula) * (2 if 0 < used <= index else 1)]
            sheet.put(position, values[index], formula, style, is_array=is_array)
        sheet.skip()


def _templates(letters: dict[str, str]) -> Callable[[str], str]:
    @cache
    def template(formula: str) -> str:
        """With the row's number left as `{0}`, and that of the row above as `{1}`."""
        return _REFERENCE.sub(lambda found: f"{letters[found[2]]}{{{len(found[1])}}}", formula)

    return template
