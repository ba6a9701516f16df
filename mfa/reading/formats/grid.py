"""One sheet of text cells, before anything is known about headers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mfa.basics.arrays import Ints
from mfa.reading.formats.long_file import PADDING, LongFile
from mfa.reading.limits import MAX_LINES, check_grid, check_rows

# Small enough that the rows are freed before the garbage collector looks at them.
_CHUNK_ROWS = 500
_LOOKS_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")


@dataclass(frozen=True, eq=False)
class Grid:
    """`cells` is indexed by row number in the file, and by column position."""

    name: str
    cells: pd.DataFrame
    # How many cells each row had. Only delimited text can lose its alignment, so only it says.
    widths: Ints | None = None
    # Formats that name their fields have no header row to find.
    headers: tuple[str, ...] | None = None
    hidden: bool = False
    notes: tuple[str, ...] = ()
    hidden_rows: tuple[int, ...] = ()
    # The top row, bottom row and column position of each cell that is merged downward.
    merges: tuple[tuple[int, int, int], ...] = ()
    # The sheets that this one is made of; see stacking.py.
    stack_of: tuple[str, ...] = ()
    # Set if `cells` is only the start of the file.
    long_file: LongFile | None = None


def collect_rows(
    rows: Iterable[Sequence[str]], most_lines: int = MAX_LINES
) -> tuple[pd.DataFrame, Ints]:
    """The cells, trimmed and padded to one width, and each row's own width."""
    columns: list[list[pa.Array]] = []
    widths: list[int] = []
    remaining = iter(rows)
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        before = len(widths)
        widths += map(len, chunk)
        width = max(len(columns), *widths[before:])
        check_grid(len(widths), width, most_lines)
        columns += [[_blanks(before)] for _ in range(width - len(columns))]
        for column, cells in zip_longest(columns, zip_longest(*chunk, fillvalue="")):
            column.append(pa.array(cells, pa.large_string()) if cells else _blanks(len(chunk)))
    trimmed = {
        position: pd.array(pc.utf8_trim(pa.concat_arrays(parts), PADDING), dtype="str")
        for position, parts in enumerate(columns)
    }
    return pd.DataFrame(trimmed, index=np.arange(1, len(widths) + 1)), np.array(widths, np.int64)


def _blanks(length: int) -> pa.Array:
    return pa.repeat(pa.scalar("", pa.large_string()), length)


def grid_of_records(records: Sequence[Mapping[str, str]]) -> Grid:
    check_rows(len(records))
    headers = tuple(dict.fromkeys(name for record in records for name in record))
    check_grid(len(records), len(headers))
    cells, _ = collect_rows([record.get(name, "") for name in headers] for record in records)
    return Grid("", cells, headers=headers)


def number_text(number: float) -> str:
    """A number that the format stores as one, written so that it can be read only one way."""
    text = repr(number).removesuffix(".0")
    return text + "0" if _LOOKS_LIKE_THOUSANDS.fullmatch(text) else text
