"""Zip archives, which workbooks, KMZ maps and study files all are."""

from __future__ import annotations

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from mfa.basics.errors import InputError
from mfa.reading.limits import check_unpacked

SIGNATURE = b"PK\x03\x04"
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError,
    OverflowError,
)  # fmt: skip


@contextmanager
def damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            "The file is damaged or was cut short. Save or download it again."
        ) from error


@contextmanager
def open_archive(data: bytes) -> Iterator[zipfile.ZipFile]:
    """Damage found while opening it or reading from it becomes an InputError."""
    with damage_reported(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(archive)
        yield archive


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    # Asking for the declared size keeps a member that lies about it from filling the memory.
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size + 1)
