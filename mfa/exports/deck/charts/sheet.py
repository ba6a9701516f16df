"""The workbook behind a chart, which PowerPoint opens for Edit Data."""

from __future__ import annotations

from collections.abc import Sequence
from io import BytesIO

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from mfa.exports.deck.charts.markup import node, settings, text
from mfa.exports.flat_map.lettering import printable

Cells = Sequence[float | None] | Sequence[str]


class DataSheet:
    def __init__(self) -> None:
        self._columns: list[tuple[str, tuple[float | str | None, ...]]] = []

    def column(self, header: str, cells: Cells, digits: str = "General") -> tuple[str, str]:
        """References to the header and to the cells, with copies of both. Equal columns are one."""
        column = (header, tuple(cells))
        if column not in self._columns:
            self._columns.append(column)
        letter = xl_col_to_name(self._columns.index(column))
        return (
            _reference(f"${letter}$1", [header], digits),
            _reference(f"${letter}$2:${letter}${len(cells) + 1}", cells, digits),
        )

    def workbook(self) -> bytes:
        file = BytesIO()
        with Workbook(file, {"in_memory": True}) as book:
            sheet = book.add_worksheet("Sheet1")
            sheet.set_column(0, len(self._columns), 20)
            for position, (header, cells) in enumerate(self._columns):
                for row, cell in enumerate((header, *cells)):
                    if isinstance(cell, str):
                        sheet.write_string(row, position, printable(cell))
                    elif cell is not None:
                        sheet.write_number(row, position, cell)
        return file.getvalue()


def _reference(address: str, cells: Cells, digits: str) -> str:
    kind = "str" if isinstance(cells[0], str) else "num"
    points = (
        f'<c:pt idx="{index}">{node("v", text(str(cell)))}</c:pt>'
        for index, cell in enumerate(cells)
        if cell is not None
    )
    code = node("formatCode", text(digits)) if kind == "num" else ""
    cache = node(f"{kind}Cache", code, settings(ptCount=len(cells)), *points)
    return node(f"{kind}Ref", node("f", f"Sheet1!{address}"), cache)
