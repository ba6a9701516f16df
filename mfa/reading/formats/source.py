"""Bytes that can be read again from their start: a file, an upload, or a member of an archive."""

from __future__ import annotations

import gzip
import io
import os
import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, cast

from mfa.reading.archive import damage_reported
from mfa.reading.limits import MAX_BYTES, check_bytes


@dataclass(frozen=True)
class Source:
    size: int
    _open: Callable[[], AbstractContextManager[IO[bytes]]]

    @classmethod
    def of(cls, file: str | os.PathLike[str] | bytes) -> Source:
        if isinstance(file, bytes):
            return cls(len(file), lambda: io.BytesIO(file))
        return cls(Path(file).stat().st_size, lambda: Path(file).open("rb"))

    @contextmanager
    def stream(self) -> Iterator[IO[bytes]]:
        with damage_reported(), self._open() as stream:
            yield stream

    def whole(self) -> bytes:
        check_bytes(self.size)
        # The size of what is packed is only the packer's word.
        with self.stream() as stream:
            data = stream.read(MAX_BYTES + 1)
        check_bytes(len(data))
        return data

    @contextmanager
    def archive(self) -> Iterator[zipfile.ZipFile]:
        with self.stream() as stream, zipfile.ZipFile(stream) as archive:
            yield archive

    def member(self, about: zipfile.ZipInfo) -> Source:
        @contextmanager
        def unpacked() -> Iterator[IO[bytes]]:
            with self.archive() as archive, archive.open(about.filename) as stream:
                yield stream

        return Source(about.file_size, unpacked)

    def gunzipped(self) -> Source:
        @contextmanager
        def unpacked() -> Iterator[IO[bytes]]:
            with self.stream() as packed, gzip.open(packed) as stream:
                yield cast("IO[bytes]", stream)

        # A gzip file ends with its unpacked size.
        with self.stream() as stream:
            stream.seek(-4, os.SEEK_END)
            return Source(int.from_bytes(stream.read(), "little"), unpacked)
