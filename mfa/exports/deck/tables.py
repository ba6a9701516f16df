"""Listings as native tables, in as many pieces as their rows need."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pptx.enum.text import MSO_ANCHOR
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from mfa.exports.deck.shapes import Paragraph, describe, write
from mfa.exports.deck.theme import emu, solid_fill
from mfa.exports.flat_map import Box
from mfa.exports.flat_map.lettering import text_height, text_width
from mfa.report import palette
from mfa.report.sections import Listing

GUTTER = 36
_SIZES = (16, 14, 13, 12, 11)
_CELL_GAP = 12
_MOST_COLUMNS_ABREAST = 3
_PLAIN_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


@dataclass(frozen=True)
class SlideTable:
    """A listing set in one size of type. Its first row is the header."""

    rows: tuple[tuple[str, ...], ...]
    widths: tuple[float, ...]
    size: float

    def row_height(self, row: Sequence[str]) -> float:
        tallest = max(
            text_height(cell, self.size, width - _CELL_GAP, bold=column > 0 or row == self.rows[0])
            for column, (cell, width) in enumerate(zip(row, self.widths, strict=True))
        )
        return tallest + 2 * self.padding

    @property
    def padding(self) -> float:
        return (self.size - 8) * 1.25

    @property
    def height(self) -> float:
        return sum(map(self.row_height, self.rows))

    def split(self, height: float) -> list[SlideTable]:
        """Pieces no taller than this where rows allow, each under the header."""
        header, *body = self.rows
        pieces = [replace(self, rows=(header, *body[:1]))]
        for row in body[1:]:
            longer = replace(self, rows=(*pieces[-1].rows, row))
            if longer.height <= height:
                pieces[-1] = longer
            else:
                pieces.append(replace(self, rows=(header, row)))
        return pieces


def fitted(
    listing: Listing, width: float, height: float, *, largest: float = 16
) -> SlideTable | None:
    """In the largest type at which it fits whole."""
    tables = (_table(listing, width, size) for size in _SIZES if size <= largest)
    return next((table for table in tables if table.height <= height), None)


def paged(listing: Listing, area: Box) -> list[list[SlideTable]]:
    """The tables of each slide: two abreast, unless it is short, wide or has a tall row."""
    whole = _table(listing, area.width, _SIZES[0])
    if whole.height <= area.height:
        return [[whole]]
    if len(listing.headers) > _MOST_COLUMNS_ABREAST:
        table = fitted(listing, area.width, area.height) or _table(listing, area.width, _SIZES[-2])
        return [[piece] for piece in table.split(area.height)]
    for size in _SIZES:
        table = _table(listing, (area.width - GUTTER) / 2, size)
        # The least height that takes two pieces makes them even.
        for height in range(int(table.height / 2), int(area.height), 4):
            pieces = table.split(height)
            if len(pieces) <= 2 and all(piece.height <= area.height for piece in pieces):
                return [pieces]
    pieces = table.split(area.height)
    if all(piece.height <= area.height for piece in pieces):
        return [pieces[first : first + 2] for first in range(0, len(pieces), 2)]
    return [[piece] for piece in _table(listing, area.width, _SIZES[-1]).split(area.height)]


def _table(listing: Listing, width: float, size: float) -> SlideTable:
    """Narrow columns get all they need, and the rest share what is left."""
    rows = (listing.headers, *listing.rows)
    needed = [
        max(text_width(cell, size, bold=True) for cell in column) + _CELL_GAP + 1
        for column in zip(*rows, strict=True)
    ]
    widths, left = list(needed), width
    for done, column in enumerate(sorted(range(len(needed)), key=needed.__getitem__)):
        widths[column] = min(needed[column], left / (len(needed) - done))
        left -= widths[column]
    return SlideTable(rows, tuple(each * width / sum(widths) for each in widths), size)


def add_table(shapes: Any, table: SlideTable, left: float, top: float) -> None:
    box = Box(left, top, sum(table.widths), table.height)
    frame = shapes.add_table(len(table.rows), len(table.widths), *emu(box))
    describe(frame, "Table", f"Table with the columns: {'; '.join(table.rows[0])}")
    frame.element.xpath(".//a:tableStyleId")[0].text = _PLAIN_STYLE
    grid = frame.table
    grid.horz_banding = False
    for column, width in zip(grid.columns, table.widths, strict=True):
        column.width = Pt(width)
    for number, (row, texts) in enumerate(zip(grid.rows, table.rows, strict=True)):
        row.height = Pt(table.row_height(texts))
        colour, rule, weight = (
            (palette.INK, palette.BORDER, 0.5) if number else (palette.MUTED, palette.INK, 1.5)
        )
        for position, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            bold = position > 0 or not number
            write(cell.text_frame, [Paragraph(text, table.size, colour, bold)])
            cell.margin_left, cell.margin_right = 0, Pt(_CELL_GAP)
            cell.margin_top = cell.margin_bottom = Pt(table.padding)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            underline = f'<a:lnB {nsdecls("a")} w="{Pt(weight)}">{solid_fill(rule)}</a:lnB>'
            cell._tc.get_or_add_tcPr().append(parse_xml(underline))
