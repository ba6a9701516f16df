"""Parquet, as a data warehouse exports it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mfa.basics.errors import InputError
from mfa.reading.formats.grid import Grid
from mfa.reading.formats.long_file import PADDING, LongFile, Piece
from mfa.reading.formats.source import Source
from mfa.reading.limits import MAX_CELLS, MAX_ROWS, check_grid, check_history

_START_ROWS = 10_000
_PIECE_ROWS = 250_000


@contextmanager
def _opened(source: Source) -> Iterator[pq.ParquetFile]:
    with source.stream() as stream:
        try:
            yield pq.ParquetFile(stream, pre_buffer=False)
        except pa.ArrowException as error:
            raise InputError(
                f"The Parquet file cannot be read ({error}). Export it again."
            ) from error


def read_parquet(source: Source) -> Grid:
    with _opened(source) as file:
        rows, names = file.metadata.num_rows, tuple(file.schema_arrow.names)
        check_history(0, rows)
        long = rows > MAX_ROWS or rows * len(names) > MAX_CELLS
        check_grid(_START_ROWS if long else rows, len(names))
        if not rows:
            raise InputError("The file has no rows. Export it again.")
        start = (
            next(file.iter_batches(_START_ROWS, use_threads=False))
            if long
            else file.read(use_threads=False)
        )
        texts = (pc.utf8_trim(_as_text(_by_day(column)), PADDING) for column in start.columns)
        cells = {position: pd.array(text, dtype="str") for position, text in enumerate(texts)}
    frame = pd.DataFrame(cells, index=np.arange(1, len(start) + 1))
    return Grid("", frame, headers=names, long_file=_LongParquet(source) if long else None)


def _by_day(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    return column.cast(pa.date32()) if pa.types.is_timestamp(column.type) else column


def _as_text(values: pa.Array) -> pa.Array:
    try:
        text = values.cast(pa.large_string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        # Lists, structures and images are of no use here.
        return pa.repeat(pa.scalar("", pa.large_string()), len(values))
    if pa.types.is_floating(values.type) or pa.types.is_decimal(values.type):
        # As in grid.number_text, so that 1.234 cannot pass for a thousand.
        text = pc.replace_substring_regex(text, r"^(-?\d{1,3}\.\d{3})$", r"\10")
        text = pc.replace_substring_regex(text, "^nan$", "")
    return text.fill_null("")


class _LongParquet(LongFile):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source

    def pieces(self, positions: list[int]) -> Iterator[Piece]:
        with _opened(self._source) as file:
            names, done = [file.schema_arrow.names[position] for position in positions], 0
            for batch in file.iter_batches(_PIECE_ROWS, columns=names):
                done += len(batch)
                columns = (_by_day(batch[name]) for name in names)
                coded = [pc.dictionary_encode(each, null_encoding="encode") for each in columns]
                yield Piece(coded, done=done / file.metadata.num_rows)

    def as_text(self, values: pa.Array) -> pa.Array:
        return _as_text(values)
