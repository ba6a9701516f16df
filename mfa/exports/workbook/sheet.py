"""Writing a sheet from top to bottom. Text is always written as text, never guessed at."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from xlsxwriter.utility import xl_range_abs

from mfa.exports.flat_map.lettering import printable, text_height
from mfa.exports.workbook.formats import LOOKS, TEXT, Formats
from mfa.report import palette

Value = float | str | None
_POINTS_A_CHARACTER = 5.25
_MOST_COLUMNS_UPRIGHT = 8


@dataclass(frozen=True)
class Cell:
    """With a formula, `value` is the product's own answer, which previews show."""

    value: Value
    look: str = "ruled"
    number_format: str = TEXT
    formula: str = ""
    name: str = ""


@dataclass(frozen=True)
class Book:
    workbook: Any
    formats: Formats
    _styles: dict[tuple[str, str], Any] = field(default_factory=dict)

    def style(self, look: str, number_format: str) -> Any:
        if (look, number_format) not in self._styles:
            # Excel stops calculating a formula that is edited in a cell formatted as text.
            numbers = {"num_format": number_format, "align": "right"}
            kind = {"align": "left", "indent": 1} if number_format == TEXT else numbers
            self._styles[look, number_format] = self.workbook.add_format(
                {"font_color": palette.INK, "valign": "vcenter", **kind, **LOOKS[look]}
            )
        return self._styles[look, number_format]


class Sheet:
    def __init__(self, book: Book, title: str, widths: list[float]) -> None:
        self.book, self.title, self.row = book, title, 0
        self.grid = book.workbook.add_worksheet(title)
        self._widths = widths
        for column, width in enumerate(widths):
            self.grid.set_column(column, column, width)
        self.grid.hide_gridlines(2)
        if len(widths) > _MOST_COLUMNS_UPRIGHT:
            self.grid.set_landscape()
        self.grid.fit_to_pages(1, 0)
        self.grid.set_footer("&L&A&RPage &P of &N")

    def sentence(self, words: str, look: str, formula: str = "", *, columns: int = 0) -> None:
        """Across the columns. Excel does not fit a merged row to its text, so that is done here."""
        widths = self._widths[: columns or None]
        size, bold = LOOKS[look].get("font_size", 10), LOOKS[look].get("bold", False)
        height = text_height(words, size, sum(widths) * _POINTS_A_CHARACTER - 12, bold=bold)
        self.grid.set_row(self.row, min(height * 1.1 + 5, 400))
        style = self.book.style(look, TEXT)
        self.grid.merge_range(self.row, 0, self.row, len(widths) - 1, "", style)
        self.put(0, words, formula, style)
        self.row += 1

    def line(self, *cells: Cell) -> None:
        wrapped = (
            text_height(str(cell.value), 10, width * _POINTS_A_CHARACTER - 12, bold=True)
            for cell, width in zip(cells, self._widths, strict=False)
            if LOOKS[cell.look].get("text_wrap")
        )
        self.grid.set_row(self.row, max(wrapped, default=12) + 7)
        for column, cell in enumerate(cells):
            style = self.book.style(cell.look, cell.number_format)
            self.put(column, cell.value, cell.formula, style)
            if cell.name:
                self.name(cell.name, column, self.row, self.row)
        self.row += 1

    def header(self, *titles: str, numbers: range = range(0)) -> None:
        """The titles of the columns in `numbers` are set to the right, over their figures."""
        self.line(*(
            Cell(title, "header", "General" if column in numbers else TEXT)
            for column, title in enumerate(titles)
        ))  # fmt: skip

    def skip(self) -> None:
        self.row += 1

    def put(
        self, column: int, value: Value, formula: str, style: Any, *, is_array: bool = False
    ) -> None:
        cached = "" if value is None else value
        if formula and is_array:
            cell = self.row, column
            self.grid.write_array_formula(*cell, *cell, formula, style, cached)
        elif formula:
            self.grid.write_formula(self.row, column, formula, style, cached)
        elif isinstance(value, str):
            self.grid.write_string(self.row, column, printable(value), style)
        elif value is None:
            self.grid.write_blank(self.row, column, None, style)
        else:
            self.grid.write_number(self.row, column, value, style)

    def name(self, name: str, column: int, first: int, last: int) -> None:
        cells = xl_range_abs(first, column, last, column)
        self.book.workbook.define_name(name, f"='{self.title}'!{cells}")

    def allow(self, column: int, first: int, last: int, rule: dict[str, Any]) -> None:
        self.grid.data_validation(first, column, last, column, rule)
