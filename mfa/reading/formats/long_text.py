"""Long delimited text. Arrow parses the regular stretches, and Python's reader the others."""

from __future__ import annotations

import codecs
import os
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.reading.formats.delimited import overlong_row, rows_in
from mfa.reading.formats.encoding import decode, evident_encoding
from mfa.reading.formats.grid import Grid
from mfa.reading.formats.long_file import LongFile, Piece
from mfa.reading.formats.source import Source
from mfa.reading.limits import MEGABYTE, check_bytes, check_history

_BLOCK_BYTES = 16 * MEGABYTE
_START_BYTES = 2 * MEGABYTE
_START_LINES = 10_000
# A stretch with an irregular row is halved down to this, and then left to Python.
_SMALLEST_BYTES = 32_000
_MOST_THREADS = 4


def line_count(data: bytes) -> int:
    return data.count(b"\n") or data.count(b"\r")


def _last_row_end(data: bytes, before: int) -> int:
    """Just after the last line end that is not inside quotes, or 0."""
    mark = b"\n" if b"\n" in data else b"\r"
    last = end = data.rfind(mark, 0, before) + 1
    quotes = data.count(b'"', 0, end) if b'"' in data else 0
    for _ in range(50):
        if quotes % 2 == 0 or not end:
            return end or last
        earlier = data.rfind(mark, 0, end - 1) + 1
        quotes, end = quotes - data.count(b'"', earlier, end), earlier
    # A quotation mark that never closes, as in 12" pipe.
    return last


class LongText(LongFile):
    def __init__(self, source: Source, encoding: str | None) -> None:
        super().__init__()
        self._source = source
        with source.stream() as stream:
            encoding = encoding or evident_encoding(stream.read(2_000))
        try:
            name = codecs.lookup(encoding).name if encoding else ""
        except LookupError as error:
            raise InputError(f"{quote(encoding)} is no encoding. Choose another.") from error
        # In other encodings, separators and line ends are the bytes that they are in ASCII.
        self._wide = name if name.startswith(("utf-16", "utf-32")) else None
        self.encoding = "utf-8" if self._wide else encoding
        self._separator, self._width, self._cells_span_lines = ",", 0, False

    def start(self) -> bytes:
        with closing(self._blocks(_START_BYTES)) as blocks:
            data, _ = next(blocks, (b"", 0))
        end = len(data) * _START_LINES // max(line_count(data), _START_LINES)
        return data[: _last_row_end(data, end)]

    def laid_out_like(self, start: Grid, separator: str, start_bytes: int) -> LongText:
        assert start.widths is not None
        # Lines grow longer down a file as their numbers do, so only a clear excess is refused here.
        check_history(
            0, len(start.cells) * self._source.size / start_bytes / (3 if self._wide else 1.3)
        )
        self._separator, self._width = separator, int(np.median(start.widths[start.widths > 0]))
        self._cells_span_lines = any(start.cells[c].str.contains("\n").any() for c in start.cells)
        return self

    def _blocks(self, size: int) -> Generator[tuple[bytes, float], None, None]:
        decoder = codecs.getincrementaldecoder(self._wide)() if self._wide else None
        rest, done = b"", 0
        with self._source.stream() as stream:
            while data := stream.read(size):
                done += len(data)
                check_history(done, 0)
                data = rest + (decoder.decode(data).encode() if decoder else data)
                end = _last_row_end(data, len(data) - data.endswith(b"\r"))
                if len(data) - end > _BLOCK_BYTES:
                    check_bytes(self._source.size)
                    raise InputError("The file has a line of many megabytes, so it is no table.")
                rest = data[end:]
                if end:
                    yield data[:end], done / max(self._source.size, 1)
        if rest := rest.rstrip(b"\x00\x1a"):
            yield rest + b"\n", 1.0

    def pieces(self, positions: list[int]) -> Iterator[Piece]:
        threads = min(os.cpu_count() or 1, _MOST_THREADS)
        waiting: deque[tuple[Future[list[Piece]], float]] = deque()

        def finished(leaving: int) -> Iterator[Piece]:
            while len(waiting) > leaving:
                parsed, done = waiting.popleft()
                yield from (piece._replace(done=done) for piece in parsed.result())

        with ThreadPoolExecutor(threads) as pool:
            for data, done in self._blocks(_BLOCK_BYTES):
                waiting.append((pool.submit(self._parsed, data, positions), done))
                yield from finished(threads)
            yield from finished(0)

    def _parsed(self, data: bytes, positions: list[int]) -> list[Piece]:
        if regular := self._by_arrow(data, positions):
            return [regular]
        middle = _last_row_end(data, len(data) // 2) if len(data) > _SMALLEST_BYTES else 0
        if not middle:
            return [self._by_python(data, positions)]
        return [*self._parsed(data[:middle], positions), *self._parsed(data[middle:], positions)]

    def _by_arrow(self, data: bytes, positions: list[int]) -> Piece | None:
        wanted = [str(position) for position in positions]
        try:
            table = csv.read_csv(
                pa.BufferReader(data),
                csv.ReadOptions(
                    column_names=[str(position) for position in range(self._width)],
                    use_threads=False, block_size=len(data) + 1,
                ),
                csv.ParseOptions(delimiter=self._separator, ignore_empty_lines=False),
                csv.ConvertOptions(
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, pa.dictionary(pa.int32(), pa.binary())),
                ),
            )  # fmt: skip
        except (ValueError, KeyError):
            return None
        # Fewer rows than lines means that a stray quotation mark has swallowed some.
        swallowed = b'"' in data and not self._cells_span_lines and len(table) < line_count(data)
        if swallowed:
            return None
        return Piece([column.combine_chunks() for column in table.columns])

    def _by_python(self, data: bytes, positions: list[int]) -> Piece:
        # Latin-1 keeps every byte as it is, until the distinct values are decoded.
        rows = rows_in(data.decode("latin-1"), self._separator)
        columns = (
            [row[position].encode("latin-1") if position < len(row) else b"" for row in rows]
            for position in positions
        )
        misshapen = [
            overlong_row(number, row, self._width, self._separator)
            for number, row in enumerate(rows, 1)
            if any(row[self._width :])
        ]
        return Piece([pc.dictionary_encode(pa.array(c, pa.binary())) for c in columns], misshapen)

    def as_text(self, values: pa.Array) -> pa.Array:
        if self.encoding in (None, "utf-8", "utf-8-sig"):
            with suppress(pa.ArrowInvalid):
                return values.cast(pa.large_string())
        lines = pc.replace_substring(values, "\n", " ").to_pylist()
        text, notes = decode(b" \n".join([b"", *lines]), self.encoding)
        self.notes += notes
        return pa.array(text.split("\n")[1:], pa.large_string())
