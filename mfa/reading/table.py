"""From a grid to a table: find the header, and set aside what is not data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mfa.basics.arrays import Flags, Ints
from mfa.basics.errors import InputError, RowProblem
from mfa.basics.text import fold, listing, quote
from mfa.reading.formats import Document, Grid
from mfa.reading.formats.delimited import SEPARATORS, as_line, with_lines
from mfa.reading.limits import check_rows
from mfa.reading.options import ReadOptions
from mfa.reading.vocabulary import OTHER_END, TOTAL, mentions, names_a_role, score

_HEADER_WITHIN = 40
_SAMPLE_ROWS = 400
_PLACING = ("latitude", "longitude", "coordinates", "town", "state", "country")
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_FRACTION = re.compile(r"\d[.,]\d{3}|\d\s*[°º]|^-?\d{1,3}[.,]\d+$")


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

    def named(self, role: str) -> list[str]:
        """The headers that suggest a role, the surest first."""
        found = [h for h in self.headers if h not in self.unnamed and score(h, role)]
        placing = role in _PLACING
        return sorted(found, key=lambda h: (placing and mentions(h, OTHER_END), -score(h, role)))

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


def filled(cells: pd.Series[str]) -> Flags:
    return (cells != "").to_numpy(dtype=bool)


def matching(cells: pd.Series[str], pattern: str) -> Flags:
    return cells.str.fullmatch(pattern).to_numpy(dtype=bool)


def share(cells: pd.Series[str], flags: Flags) -> float:
    """The share of the filled cells that are flagged."""
    return int(flags.sum()) / max(int(filled(cells).sum()), 1)


def rows_text(rows: Sequence[int] | Ints) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {listing(list(rows))}"


def to_table(document: Document, grid: Grid, options: ReadOptions) -> Table:
    edits = {key[1:]: text for key, text in options.edits.items() if key[0] == grid.name}
    separator = document.separator or ","
    grid = with_lines(grid, {row: text for (row, h), text in edits.items() if not h}, separator)
    cells = grid.cells
    full = np.zeros(cells.shape, dtype=bool)
    for position in cells.columns:
        full[:, int(position)] = filled(cells[position])
    counts = full.sum(axis=1)
    numbers = cells.index.to_numpy()
    notes = list(document.notes)
    if grid.headers is not None:
        header_row, names, keep = 0, list(grid.headers), np.ones(len(cells), dtype=bool)
    else:
        header_row, first_data_row = _find_header(cells, counts, options.header_row)
        names = _header_names(cells, header_row, counts)
        keep = (numbers >= first_data_row) & (counts > 0)
        titles = numbers[(numbers < (header_row or first_data_row)) & (counts > 0)]
        if titles.size:
            notes.append(f"Left out above the table: {rows_text(titles)}.")
        if not header_row:
            notes.append("There is no header row, so the columns were told by their values.")
        for kind, flags in _not_data(cells, full, names, keep).items():
            if flags.any():
                notes.append(f"Left out as {kind}: {rows_text(numbers[flags])}.")
                keep &= ~flags
    if (unwanted := keep & np.isin(numbers, list(options.leave_out))).any():
        notes.append(f"Left out, as you chose: {rows_text(numbers[unwanted])}.")
        keep &= ~unwanted
    if not keep.any():
        raise InputError("The table has no rows under its header. Add one row for each place.")
    check_rows(int(keep.sum()))

    headers = _distinct(names)
    wanted = [i for i, name in enumerate(names) if name or full[keep, i].any()]
    data = cells.iloc[:, wanted].set_axis([headers[i] for i in wanted], axis="columns")[keep]
    for (row, header), text in edits.items():
        if row in data.index and header in data.columns:
            data.loc[row, header] = text.strip()
    misshapen = _overlong_rows(grid, full, names, header_row, keep, separator)
    unnamed = frozenset(headers[i] for i in wanted if not names[i])
    return Table(grid.name, data, header_row, document.separator, tuple(notes), misshapen, unnamed)


def _find_header(cells: pd.DataFrame, counts: Ints, asked: int | None) -> tuple[int, int]:
    """The header's row number (0 for none), and the first row that may hold data."""
    if asked is not None:
        if not 0 <= asked <= len(cells):
            raise InputError(f"The header row must be from 1 to {len(cells):,}, or 0 for none.")
        return asked, asked + 1
    if not counts.any():
        raise InputError("The sheet is empty. Add one row for each place.")
    used = np.flatnonzero(counts)
    usual = np.median(counts[used[:1_000]])
    top = cells.iloc[used[:_HEADER_WITHIN], :100]
    candidates: list[tuple[int, int, int]] = []
    for number, row in zip(top.index.tolist(), top.to_numpy().tolist(), strict=True):
        wide = counts[number - 1] >= max(usual * 0.6, min(usual, 2))
        hits = sum(names_a_role(cell) for cell in row if 0 < len(cell) < 60)
        if wide and _looks_like_data(row, hits):
            if not candidates:
                return 0, number
            break
        if wide or hits >= 2:
            candidates.append((hits, int(counts[number - 1]), -number))
    # Without any known word, the first full row is the header, not the fullest.
    best = max(candidates, key=lambda c: c if c[0] else (0, 0, c[2]), default=(0, 0, -used[0] - 1))
    first = next((c for c in candidates if c[1] >= usual and c[0] >= max(best[0] - 1, 2)), best)
    return int(-first[2]), int(1 - first[2])


def _looks_like_data(row: list[str], hits: int) -> bool:
    if any(_FRACTION.search(cell) and len(cell) < 80 for cell in row):
        return hits < 3
    # Programs head their columns 0, 1, 2.
    values = [
        c for i, c in enumerate(row) if _NUMBER.fullmatch(c) and c not in (f"{i}", f"{i + 1}")
    ]
    return bool(values) and hits <= (1 if row[0].isdigit() else 0)


def _header_names(cells: pd.DataFrame, header_row: int, counts: Ints) -> list[str]:
    if not header_row:
        return [""] * cells.shape[1]
    names = cells.iloc[header_row - 1].tolist()
    # A header in two rows leaves its merged cells in the upper one.
    if header_row > 1 and counts[header_row - 2] > 1:
        names = [own or above for own, above in zip(names, cells.iloc[header_row - 2], strict=True)]
    return [" ".join(name.split()) for name in names]


def _distinct(names: list[str]) -> list[str]:
    headers: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        header = name or f"Column {position}"
        while header in headers:
            header += f" (column {position})"
        headers[header] = None
    return list(headers)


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
        remark = _NUMBER.fullmatch(row[last - 1]) and not re.search(r"\d", "".join(row[last:]))
        if not (remark and _NUMBER.fullmatch(grid.cells[last - 1].iloc[int(rows.argmax())])):
            message = (
                f"It has {grid.widths[position]} cells, not {expected}. "
                f"Put quotes around any value with a {SEPARATORS.get(separator, separator)}."
            )
            line = as_line(row[: grid.widths[position]], separator)
            problems.append(RowProblem(int(position) + 1, None, message, value=line))
    return tuple(problems)
