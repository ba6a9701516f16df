"""A history that is spread over a sheet for each year or region, as one more sheet."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from mfa.basics.text import listing, quote
from mfa.reading.formats.grid import Grid
from mfa.reading.headers import header_words, mentions
from mfa.reading.vocabulary import DATE, MONTHS, PERIOD

_HEADER_WITHIN = 10


def with_stacks(grids: list[Grid]) -> tuple[Grid, ...]:
    """A stack is hidden, and so only offered, unless its sheets are called after periods."""
    alike: dict[tuple[str, ...], list[tuple[Grid, int]]] = defaultdict(list)
    for grid in grids:
        top = grid.cells.iloc[:_HEADER_WITHIN].to_numpy()
        if top.size and not grid.hidden:
            row = int((top != "").sum(axis=1).argmax())
            if any(mentions(cell, (*DATE, *PERIOD)) for cell in top[row]):
                alike[tuple(top[row])].append((grid, row + 1))
    return (*grids, *(_stack(parts) for parts in alike.values() if len(parts) > 1))


def _names_a_period(name: str) -> bool:
    months = (word for names in MONTHS for word in names)
    numbered = re.search(r"\b(?:(?:19|20)\d\d|q [1-4]|fy \d\d)\b", " ".join(header_words(name)))
    return bool(numbered) or mentions(name, tuple(months))


def _stack(parts: list[tuple[Grid, int]]) -> Grid:
    names = tuple(grid.name for grid, _ in parts)
    frames, shifts, rows = [], [], 0
    for number, (grid, header_row) in enumerate(parts):
        above = header_row if number else 0
        frames.append(grid.cells.iloc[above:])
        shifts.append(rows - above)
        rows += len(frames[-1])
    shifted = [(grid, shift) for (grid, _), shift in zip(parts, shifts, strict=True)]
    starts = [f"{quote(grid.name)} by {shift:,}" for grid, shift in shifted[1:]]
    # “2024” and “2024 (2)” are copies, not periods.
    periods = {
        tuple(w for w in header_words(name) if len(w) > 1 and _names_a_period(w)) for name in names
    }
    distinct = len(periods) == len(names) or all(re.search(r"(?i)q ?[1-4]|fy", n) for n in names)
    return Grid(
        " + ".join(names),
        pd.concat(frames).set_axis(np.arange(1, rows + 1)),
        hidden=not (distinct and all(map(_names_a_period, names))),
        notes=(f"The sheets were read as one, which raises the row numbers of {listing(starts)}.",),
        hidden_rows=tuple(row + shift for grid, shift in shifted for row in grid.hidden_rows),
        merges=tuple((a + by, b + by, column) for g, by in shifted for a, b, column in g.merges),
        stack_of=names,
    )
