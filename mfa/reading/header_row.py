"""Find the header of a grid, which may take two rows."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from mfa.basics.arrays import Ints
from mfa.basics.errors import InputError
from mfa.basics.text import fold
from mfa.reading.headers import names_a_role
from mfa.reading.period_columns import one_period
from mfa.reading.vocabulary import MEASURING_UNITS, VALUE

NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_HEADER_WITHIN = 40
_FRACTION = re.compile(r"\d[.,]\d{3}|\d\s*[°º]|^-?\d{1,3}[.,]\d+$")
_IN_BRACKETS = re.compile(r"[-°%$€£]|[(\[](?:[^0-9]*|.?000s)[)\]]")
_DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d{4}")


def find_header(cells: pd.DataFrame, counts: Ints, asked: int | None) -> tuple[int, int]:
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
    if hits:
        row = [cell for cell in row if not _DOTTED_DATE.fullmatch(cell)] or row
    if any(_FRACTION.search(cell) and len(cell) < 80 for cell in row):
        return hits < 3
    # Programs head their columns 0, 1, 2.
    values = [c for i, c in enumerate(row) if NUMBER.fullmatch(c) and c not in (f"{i}", f"{i + 1}")]
    return bool(values) and hits <= (1 if row[0].isdigit() else 0)


def header_names(cells: pd.DataFrame, header_row: int, counts: Ints) -> tuple[list[str], int]:
    """The names, and the last row that they take."""
    if not header_row:
        return [""] * cells.shape[1], 0
    names = cells.iloc[header_row - 1].tolist()
    below = cells.iloc[header_row].tolist() if header_row + 1 < len(cells) else []
    if _gives_units(below):
        units = ("" if cell == "-" else cell for cell in below)
        return [
            " ".join(f"{n} {u}".split()) for n, u in zip(names, units, strict=True)
        ], header_row + 1
    if below and _continues(names, cells.iloc[header_row : header_row + 6]):
        return _joined(names, below), header_row + 1
    if header_row > 1 and counts[header_row - 2] > 0:
        above = cells.iloc[header_row - 2].tolist()
        written = list(filter(None, names))
        # Q1 under Units, or Lat under both Origin and Destination, says too little alone.
        grouped = any(
            up and one_period(own, alone=False) for up, own in zip(above, names, strict=True)
        )
        if len(set(written)) < len(written) - 1 or (grouped and not above[0].count(" ")):
            return _joined(above, names), header_row
        # A header in two rows leaves its merged cells in the upper one.
        if counts[header_row - 2] > 1:
            names = [own or upper for own, upper in zip(names, above, strict=True)]
    return [" ".join(name.split()) for name in names], header_row


def _gives_units(row: list[str]) -> bool:
    words = (*MEASURING_UNITS, *VALUE, "deg", "degrees")
    units = [fold(cell) in words or _IN_BRACKETS.fullmatch(cell) for cell in row if cell]
    return bool(units) and all(units)


def _continues(upper: list[str], below: pd.DataFrame) -> bool:
    """Whether the first row `below` holds the parts of headers that span several columns."""
    lower, *data = below.to_numpy().tolist()
    parts = [i for i, cell in enumerate(lower) if cell]
    spanned = [i for i in parts if i and not upper[i] and any(row[i] for row in data)]
    unsplit = any(upper[i] and not cell and data[0][i] for i, cell in enumerate(lower))
    wordy = all(not NUMBER.fullmatch(lower[i]) or one_period(lower[i]) for i in parts)
    over_numbers = any(re.search(r"\d", row[i]) for i in spanned for row in data)
    named = all(names_a_role(lower[i]) or one_period(lower[i], alone=False) for i in spanned)
    return bool(spanned) and wordy and over_numbers and (unsplit or named)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    names, group = [], ""
    for above, own in zip(upper, lower, strict=True):
        group = above or (group if own else "")
        names.append(" ".join(f"{group} {own if own != group else ''}".split()))
        group = group if own else ""
    return names


def distinct_headers(names: list[str]) -> list[str]:
    headers: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        header = name or f"Column {position}"
        while header in headers:
            header += f" (column {position})"
        headers[header] = None
    return list(headers)
