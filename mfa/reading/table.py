"""From a grid to a table: find the header, and set aside what is not data."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
import pyarrow as pa

from mfa.basics.arrays import Flags, Ints
from mfa.basics.errors import InputError, RowProblem
from mfa.basics.text import fold, listing, quote
from mfa.reading.coding import is_text, with_edits
from mfa.reading.formats import Document, Grid, LongFile
from mfa.reading.formats.delimited import overlong_row, with_lines
from mfa.reading.header_row import NUMBER, distinct_headers, find_header, header_names
from mfa.reading.headers import end_of, score
from mfa.reading.options import ReadOptions
from mfa.reading.vocabulary import TOTAL

_SAMPLE_ROWS = 400
_PLACING = (
    "latitude", "longitude", "coordinates", "town", "state", "country", "postcode", "address",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` holds text, by row number in the file and by header."""

    sheet: str
    cells: pd.DataFrame
    # 0 where the file has none.
    header_row: int
    separator: str | None
    notes: tuple[str, ...]
    misshapen: tuple[RowProblem, ...]
    unnamed: frozenset[str]
    # The rows that the sheet hides, if the user has not said what to do with them.
    hidden: tuple[int, ...] = ()
    # By header, the rows whose cell repeats the one that it is merged with.
    merged: Mapping[str, Sequence[int]] = field(default_factory=dict)
    # What stands above the header.
    title: str = ""
    # Set if `cells` is only the start of a long file. It reads some columns to the end.
    read_on: Callable[[Sequence[str]], Table] | None = None

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def headers(self) -> list[str]:
        return list(self.cells.columns)

    @cached_property
    def rows(self) -> Ints:
        return self.cells.index.to_numpy()

    @cached_property
    def _sampled(self) -> pd.DataFrame:
        if len(self) <= _SAMPLE_ROWS:
            return self.cells
        return self.cells.iloc[np.linspace(0, len(self) - 1, _SAMPLE_ROWS).astype(int)]

    def sample(self, header: str) -> pd.Series[str]:
        """Enough cells, from all over the column, to tell what it holds."""
        return self._sampled[header]

    def only(self, headers: Sequence[str]) -> Table:
        return (
            self if len(headers) == len(self.headers) else replace(self, cells=self.cells[headers])
        )

    def taking(self, positions: Ints, headers: Sequence[str] | None = None) -> Table:
        """A table of some rows, as plain text and with nothing to report."""
        cells = self.cells if headers is None else self.cells[headers]
        return Table(
            self.sheet, cells.iloc[positions].apply(_as_text), self.header_row, self.separator,
            (), (), self.unnamed,
        )  # fmt: skip

    def to_the_end(self, headers: Sequence[str]) -> Table:
        """Every row, with at least these columns. They may be coded; see coding.py."""
        return self.read_on(list(dict.fromkeys(headers))) if self.read_on else self

    def named(self, role: str) -> list[str]:
        """The headers that suggest a role, the surest first."""
        found = [h for h in self.headers if h not in self.unnamed and score(h, role)]
        placing = role in _PLACING
        return sorted(found, key=lambda h: (placing and end_of(h), -score(h, role)))

    def chosen(self, role: str, options: ReadOptions) -> tuple[str, ...] | None:
        """The user's own choice of columns for a role, if they made one."""
        if role not in options.columns:
            return None
        asked = options.columns[role]
        names = [asked] if isinstance(asked, str) else asked
        return tuple(dict.fromkeys(self._header(name) for name in names if name))

    def pick(self, role: str, options: ReadOptions, taken: Sequence[str] = ()) -> str | None:
        """The user's choice, or else the surest header that has anything under it."""
        chosen = self.chosen(role, options)
        if chosen is not None:
            return chosen[-1] if chosen else None
        free = (header for header in self.named(role) if header not in taken)
        return next((header for header in free if filled(self.cells[header]).any()), None)

    def _header(self, asked: str) -> str:
        alike = [header for header in self.headers if fold(header) == fold(asked)]
        if asked in self.headers or alike:
            return asked if asked in self.headers else alike[0]
        raise InputError(f"There is no column {quote(asked)}. {self.describe_headers()}")

    def describe_headers(self) -> str:
        return f"The columns are {listing([quote(header, 30) for header in self.headers], 12)}."


def _as_text(cells: pd.Series[str]) -> pd.Series[str]:
    return pd.Series(pd.array(pa.array(cells).cast(pa.large_string()), dtype="str"), cells.index)


def filled(cells: pd.Series[str]) -> Flags:
    return (cells != "").to_numpy(dtype=bool)


def matching(cells: pd.Series[str], pattern: str) -> Flags:
    return cells.str.fullmatch(pattern).to_numpy(dtype=bool)


def share(cells: pd.Series[str], flags: Flags) -> float:
    """The share of the filled cells that are flagged."""
    return int(flags.sum()) / max(int(filled(cells).sum()), 1)


def rows_text(rows: Sequence[int] | Ints) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {_few(rows)}"


def _few(rows: Sequence[int] | Ints) -> str:
    first = [str(row) for row in rows[:5]]
    return listing(first) if len(rows) <= 5 else f"{', '.join(first)} and {len(rows) - 5:,} more"


def to_table(document: Document, grid: Grid, options: ReadOptions) -> Table:
    edits = {key[1:]: text for key, text in options.edits.items() if key[0] == grid.name}
    separator = document.separator or ","
    grid = with_lines(grid, {row: text for (row, h), text in edits.items() if not h}, separator)
    cells = grid.cells
    full = _filled_cells(cells)
    merged: dict[int, list[int]] = {}
    counts = full.sum(axis=1)
    numbers = cells.index.to_numpy()
    notes, title = [*document.notes, *grid.notes], ""
    if grid.headers is not None:
        header_row, names, keep = 0, list(grid.headers), np.ones(len(cells), dtype=bool)
    else:
        header_row, first_data_row = find_header(cells, counts, options.header_row)
        names, last_header_row = header_names(cells, header_row, counts)
        first_data_row = max(first_data_row, last_header_row + 1)
        cells, merged = _unmerged(grid, first_data_row)
        full |= _filled_cells(cells) if merged else False
        keep = (numbers >= first_data_row) & (counts > 0)
        titles = numbers[(numbers < (header_row or first_data_row)) & (counts > 0)]
        if titles.size:
            notes.append(f"Left out above the table: {rows_text(titles)}.")
            title = " ".join(filter(None, cells.loc[titles].to_numpy().ravel()))[:1_000]
        if not header_row:
            notes.append("There is no header row, so the columns were told by their values.")
        for kind, flags in _not_data(cells, full, names, keep).items():
            if flags.any():
                notes.append(f"Left out as {kind}: {rows_text(numbers[flags])}.")
                keep &= ~flags
    if (unwanted := keep & np.isin(numbers, list(options.leave_out))).any():
        notes.append(f"Left out, as you chose: {rows_text(numbers[unwanted])}.")
        keep &= ~unwanted
    hidden = keep & np.isin(numbers, grid.hidden_rows)
    if hidden.any() and options.hidden_rows:
        fate = "Left out" if options.hidden_rows == "skip" else "Counted"
        notes.append(f"{fate}, as hidden in the sheet: {rows_text(numbers[hidden])}.")
        keep &= ~hidden | (options.hidden_rows == "keep")
    if not keep.any():
        raise InputError("The table has no rows under its header. Add one row for each place.")

    headers = distinct_headers(names)
    wanted = [i for i, name in enumerate(names) if name or full[keep, i].any()]
    data = cells.iloc[:, wanted].set_axis([headers[i] for i in wanted], axis="columns")[keep]
    for (row, header), text in edits.items():
        if row in data.index and header in data.columns:
            data.loc[row, header] = text.strip()
    misshapen = _overlong_rows(grid, full, names, header_row, keep, separator)
    unnamed = frozenset(headers[i] for i in wanted if not names[i])
    table = Table(
        grid.name, data, header_row, document.separator, tuple(notes), misshapen, unnamed,
        hidden=() if options.hidden_rows else tuple(numbers[hidden].tolist()),
        merged={headers[position]: rows for position, rows in merged.items()}, title=title,
    )  # fmt: skip
    if grid.long_file is None:
        return table
    return replace(table, read_on=partial(_to_the_end, table, grid.long_file, headers, options))


def _filled_cells(cells: pd.DataFrame) -> Flags:
    full = np.zeros(cells.shape, dtype=bool)
    for position in cells.columns:
        full[:, int(position)] = filled(cells[position])
    return full


def _unmerged(grid: Grid, first_row: int) -> tuple[pd.DataFrame, dict[int, list[int]]]:
    """A cell that is merged downward holds for all its rows. Also returns those rows, by column."""
    copies: dict[int, dict[int, int]] = {}
    for top, bottom, column in grid.merges:
        if top >= first_row and column < grid.cells.shape[1]:
            below = range(top + 1, min(bottom, len(grid.cells)) + 1)
            copies.setdefault(column, {}).update(dict.fromkeys(below, top))
    cells = grid.cells.copy() if copies else grid.cells
    for column, sources in copies.items():
        cells.loc[list(sources), column] = cells.loc[list(sources.values()), column].to_numpy()
    return cells, {column: list(sources) for column, sources in copies.items()}


def _to_the_end(
    start: Table, file: LongFile, names: list[str], options: ReadOptions, headers: Sequence[str]
) -> Table:
    read = file.columns([names.index(header) for header in headers])
    rows = np.arange(1, len(read.columns[0]) + 1)
    keep = (rows > start.rows[-1]) & ~np.isin(rows, list(options.leave_out))
    keep[start.rows - 1] = True
    blank, repeated, columns = keep.copy(), keep.copy(), {}
    for header, column in zip(headers, read.columns, strict=True):
        edits = {row: text for (_, row, h), text in options.edits.items() if h == header}
        columns[header] = column = with_edits(column, edits)
        blank &= is_text(column, "")
        repeated &= is_text(column, header)
    notes = [*read.notes]
    if repeated.any():
        notes.append(f"Left out as repeats of the header: {rows_text(rows[repeated])}.")
    keep &= ~blank & ~repeated
    cells = pd.DataFrame(
        {h: pd.arrays.ArrowExtensionArray(column.filter(keep)) for h, column in columns.items()},
        index=rows[keep], copy=False,
    )  # fmt: skip
    misshapen = tuple(each for each in read.misshapen if keep[each.row - 1])
    return replace(start, cells=cells, notes=tuple(notes), misshapen=misshapen, read_on=None)


def _not_data(cells: pd.DataFrame, full: Flags, names: list[str], body: Flags) -> dict[str, Flags]:
    """A total row lacks what most rows have, so a branch called Total is still a branch."""
    repeated = body & any(names)
    for position, name in enumerate(names[:4]):
        if repeated.any():
            repeated &= (cells[position] == name).to_numpy()
    totals = np.zeros(len(cells), dtype=bool)
    usual = full[body].mean(axis=0) >= 0.5 if body.any() else np.zeros(len(names), dtype=bool)
    placing = [
        i for i, name in enumerate(names) if usual[i] and (score(name, "latitude")
        or score(name, "longitude") or score(name, "coordinates") or score(name, "town"))
    ]  # fmt: skip
    for position in np.flatnonzero(body & ~full[:, usual].all(axis=1))[-2_000:].tolist():
        row = cells.iloc[position].tolist() if full[position].sum() <= 200 else []
        label = next((i for i, cell in enumerate(row) if cell), None)
        if label is not None and re.search(rf"^{TOTAL}\b|\b{TOTAL}$", fold(row[label])):
            others = [i for i in placing if i != label]
            totals[position] = not full[position, others].any() and (
                bool(placing) or full[position].sum() <= max(usual.sum() - 2, 1)
            )
    if (rows := np.flatnonzero(body & ~repeated & ~totals)).size > 2:
        totals[rows[-1]] = _sums_the_rest(cells, rows)
    return {"totals": totals, "repeats of the header": repeated}


def _sums_the_rest(cells: pd.DataFrame, rows: Ints) -> bool:
    """A formula dragged along a total row adds up the coordinates too."""
    if not any(re.fullmatch(TOTAL, fold(cell)) for cell in cells.iloc[rows[-1], :3]):
        return False
    texts = (cells[position].iloc[rows].str.replace(",", ".") for position in cells.columns[:50])
    numbers = (pd.to_numeric(text, errors="coerce").to_numpy(float) for text in texts)
    return any(each[-1] and np.isclose(each[-1], each[:-1].sum(), rtol=1e-3) for each in numbers)


def _overlong_rows(
    grid: Grid, full: Flags, names: list[str], header_row: int, rows: Flags, separator: str
) -> tuple[RowProblem, ...]:
    """Rows whose cells have slipped sideways, because a value holds the separator."""
    if grid.widths is None or not rows.any():
        return ()
    named = max((i + 1 for i, name in enumerate(names) if name), default=0)
    expected = int(grid.widths[header_row - 1] if header_row else np.median(grid.widths[rows]))
    if full[rows, expected:].any(axis=1).all() and rows.sum() > 2:
        expected = int(grid.widths[rows].min())
    last = named or expected
    problems = []
    for position in np.flatnonzero(rows & (grid.widths > expected) & full[:, last:].any(axis=1)):
        row = grid.cells.iloc[position].tolist()
        # A slip pushes the last value out. Words after a number are a remark instead.
        remark = NUMBER.fullmatch(row[last - 1]) and not re.search(r"\d", "".join(row[last:]))
        if not (remark and NUMBER.fullmatch(grid.cells[last - 1].iloc[int(rows.argmax())])):
            cells = row[: grid.widths[position]]
            problems.append(overlong_row(int(position) + 1, cells, expected, separator))
    return tuple(problems)
