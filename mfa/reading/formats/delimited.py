"""CSV, TSV and rows pasted from a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from mfa.basics.errors import InputError, RowProblem
from mfa.reading.formats.grid import Grid, collect_rows

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]")


def read_delimited(text: str, separator: str | None) -> tuple[Grid, str]:
    text = text.rstrip("\x00\x1a")
    if len(_BINARY.findall(text, 0, 4_000)) > min(len(text), 4_000) / 50:
        raise InputError(
            "This is not a table that can be read. Use CSV, Excel, ODS, Parquet, GeoJSON or KML."
        )
    # Rows that were copied out of a chat or a wiki.
    if text.startswith("```"):
        text = re.sub(r"(?m)^```\w*", "", text)
    if declared := _DECLARED.match(text):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = separator or _detect_separator(text[:100_000])
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError("The separator must be one character, such as a comma or a semicolon.")
    try:
        cells, widths = collect_rows(_rows(text, separator, strict=True))
    except csv.Error:
        cells, widths = collect_rows(_rows_despite_quotes(text, separator))
    return Grid("", cells, widths), separator


def rows_in(text: str, separator: str) -> list[list[str]]:
    try:
        return list(_rows(text, separator, strict=True))
    except csv.Error:
        return list(_rows_despite_quotes(text, separator))


def overlong_row(number: int, cells: list[str], expected: int, separator: str) -> RowProblem:
    message = (
        f"It has {len(cells)} cells, not {expected}. "
        f"Put quotes around any value with a {SEPARATORS.get(separator, separator)}."
    )
    return RowProblem(number, None, message, value=_as_line(cells, separator))


def _as_line(cells: list[str], separator: str) -> str:
    line = io.StringIO()
    csv.writer(line, delimiter=separator, lineterminator="").writerow(cells)
    return line.getvalue()


def with_lines(grid: Grid, lines: dict[int, str], separator: str) -> Grid:
    """The grid with these rows typed anew."""
    if not lines or grid.widths is None:
        return grid
    cells, widths = grid.cells.copy(), grid.widths.copy()
    for row, line in lines.items():
        typed = [cell.strip() for cell in next(_rows(line, separator), [])]
        if row in cells.index and len(typed) <= cells.shape[1]:
            cells.loc[row] = typed + [""] * (cells.shape[1] - len(typed))
            widths[row - 1] = len(typed)
    return replace(grid, cells=cells, widths=widths)


def _rows(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows_despite_quotes(text: str, separator: str) -> Iterator[list[str]]:
    """A quotation mark that never closes must not swallow the rows after it."""
    lines = io.StringIO(text, newline="").readlines()
    start = 0
    while start < len(lines):
        nearby = (lines[index] for index in range(start, min(start + 50, len(lines))))
        reader = csv.reader(nearby, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            yield next(reader)
            start += reader.line_num
        except csv.Error:
            line = lines[start].rstrip("\r\n")
            if len(line) > csv.field_size_limit():
                raise InputError(
                    f"Line {start + 1:,} has a cell of more than {csv.field_size_limit():,} "
                    "characters. Remove that column."
                ) from None
            yield line.split(separator) if line.count('"') % 2 else next(_rows(line, separator))
            start += 1


def _detect_separator(sample: str) -> str:
    """The one that gives most rows the same number of cells.

    Commas also occur inside numbers and addresses, and spaces everywhere, so they must do
    clearly better than the others to win.
    """

    def evenness(separator: str) -> float:
        try:
            rows = [row for row in islice(_rows(sample, separator), 200) if any(row)]
        except csv.Error:
            return 0.0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            return 0.0
        even = max(widths.values()) / len(rows)
        split = widths.total() / len(rows)
        return (even + split) / 2 * {",": 0.7, " ": 0.3}.get(separator, 1.0)

    best = max(SEPARATORS, key=evenness)
    # Spaces separate columns only where there are coordinates to separate.
    if best == " " and not re.search(r"\d[.,]\d+ +-?\d+[.,]\d+(?!\)|\d)", sample):
        return ","
    return best if evenness(best) else ","
