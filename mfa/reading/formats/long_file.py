"""A file too long to hold as text. Its columns are read a piece at a time, and kept coded."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mfa.basics.arrays import Ints
from mfa.basics.errors import InputError, RowProblem
from mfa.reading.limits import MAX_ROWS, check_history

PADDING = " \x00\t\r\n\u00a0\u2007\u202f\u3000\u200b\u200e\u200f\u202a\u202c\ufeff"
# Titles and the header come on top of the lines.
_ROWS_ABOVE = 100
_UNMERGED_TEXTS = 500_000
_progress: ContextVar[Callable[[float], object] | None] = ContextVar("progress", default=None)


@contextmanager
def reporting_progress(report: Callable[[float], object]) -> Iterator[None]:
    """`report` gets the share of a long file that has been read. A short one never calls it."""
    token = _progress.set(report)
    try:
        yield
    finally:
        _progress.reset(token)


class Piece(NamedTuple):
    """Some successive rows. Those in `misshapen` are numbered within the piece."""

    columns: list[pa.DictionaryArray]
    misshapen: Sequence[RowProblem] = ()
    # The share of the file that has been read with this piece.
    done: float = 0.0


class CodedColumns(NamedTuple):
    columns: list[pa.DictionaryArray]
    misshapen: Sequence[RowProblem]
    notes: Sequence[str]


class LongFile(ABC):
    def __init__(self) -> None:
        self._columns: dict[int, pa.DictionaryArray] = {}
        self._misshapen: list[RowProblem] = []
        self.notes: list[str] = []

    @abstractmethod
    def pieces(self, positions: list[int]) -> Iterator[Piece]: ...

    @abstractmethod
    def as_text(self, values: pa.Array) -> pa.Array: ...

    def columns(self, positions: list[int]) -> CodedColumns:
        """Each column is read once, so answering a question seldom reads the file again."""
        if missing := [position for position in positions if position not in self._columns]:
            self._read(missing)
        return CodedColumns(
            [self._columns[each] for each in positions], self._misshapen, self.notes
        )

    def _read(self, positions: list[int]) -> None:
        gathered = [_Gathered() for _ in positions]
        misshapen: list[RowProblem] = []
        rows, report = 0, _progress.get()
        for piece in self.pieces(positions):
            misshapen += (
                RowProblem(rows + each.row, None, each.message, value=each.value)
                for each in piece.misshapen
            )
            if len(misshapen) > MAX_ROWS:
                raise InputError(
                    f"Over {MAX_ROWS:,} rows have more cells than the header. Export the file "
                    "again, with quotes around its values.",
                    misshapen,
                )
            rows += len(piece.columns[0])
            check_history(0, rows - _ROWS_ABOVE)
            for column, part in zip(gathered, piece.columns, strict=True):
                column.add(part)
            if report:
                report(min(piece.done, 1.0))
        self._misshapen = misshapen
        for position in positions:
            codes, values = gathered.pop(0).merged()
            texts = pc.dictionary_encode(pc.utf8_trim(self.as_text(values), PADDING))
            codes = texts.indices.to_numpy()[codes]
            self._columns[position] = pa.DictionaryArray.from_arrays(codes, texts.dictionary)
        pa.default_memory_pool().release_unused()


class _Gathered:
    """Each piece brings its own list of values. They are merged whenever they have doubled."""

    def __init__(self) -> None:
        self._codes: list[Ints] = []
        self._values: list[pa.Array] = []
        self._size = self._merged_size = self._merged_pieces = 0

    def add(self, part: pa.DictionaryArray) -> None:
        self._codes.append(part.indices.to_numpy() + np.int32(self._size))
        self._values.append(part.dictionary)
        self._size += len(part.dictionary)
        if self._size > 2 * self._merged_size + _UNMERGED_TEXTS:
            self._merge()

    def _merge(self) -> None:
        distinct = pc.dictionary_encode(pa.concat_arrays(self._values), null_encoding="encode")
        # The values merged before come first, and so keep their codes.
        recoded = distinct.indices.to_numpy()
        fresh = self._codes[self._merged_pieces :]
        self._codes[self._merged_pieces :] = [recoded[codes] for codes in fresh]
        self._values = [distinct.dictionary]
        self._size = self._merged_size = len(distinct.dictionary)
        self._merged_pieces = len(self._codes)

    def merged(self) -> tuple[Ints, pa.Array]:
        self._merge()
        return np.concatenate(self._codes), self._values[0]
