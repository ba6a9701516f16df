"""Tell a file's format from its content, since names are often wrong."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.reading.archive import SIGNATURE
from mfa.reading.formats.delimited import read_delimited
from mfa.reading.formats.encoding import decode
from mfa.reading.formats.geojson import read_geojson
from mfa.reading.formats.grid import Grid
from mfa.reading.formats.kml import read_kml
from mfa.reading.formats.long_text import LongText, line_count
from mfa.reading.formats.parquet import read_parquet
from mfa.reading.formats.source import Source
from mfa.reading.formats.stacking import with_stacks
from mfa.reading.formats.workbook import read_workbook
from mfa.reading.limits import (
    MAX_BYTES,
    MAX_ROWS,
    check_bytes,
    check_history,
    check_rows,
    check_unpacked,
)
from mfa.reading.options import ReadOptions

File = str | os.PathLike[str] | bytes

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1\x15"
_GZIP = b"\x1f\x8b"
_FORMATS = "Use CSV, Excel, ODS, Parquet, GeoJSON or KML."
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(?:[?!]|(?:\w+:)?kml|html|table|meta|head|body|style)", re.IGNORECASE)
_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[{\]\[])')


@dataclass(frozen=True, eq=False)
class Document:
    name: str
    grids: tuple[Grid, ...]
    notes: tuple[str, ...] = ()
    # Only delimited text has one.
    separator: str | None = None
    read_all: Callable[[], Document] | None = None

    def in_full(self) -> Document:
        """Every row and column, for what is no history. It is held to the limits of a list."""
        if self.read_all:
            return self.read_all()
        if any(grid.long_file for grid in self.grids):
            check_rows(MAX_ROWS + 1)
        return self


def read_bytes(file: File, most: int = MAX_BYTES) -> bytes:
    """At most one byte more than `most`, so that a huge file is refused without being read."""
    if isinstance(file, bytes):
        return file
    try:
        with Path(file).open("rb") as stream:
            return stream.read(most + 1)
    except OSError as error:
        raise InputError(
            f"{quote(os.fspath(file), 200)} cannot be opened: {error.strerror}. Check the path."
        ) from error


def load_document(file: File, options: ReadOptions, name: str = "") -> Document:
    name = name or ("" if isinstance(file, bytes) else Path(file).name)
    # A pipe can be read only once.
    if not isinstance(file, bytes) and not Path(file).is_file():
        file = read_bytes(file)
        check_bytes(len(file))
    start = read_bytes(file, 8)[:8]
    source = Source.of(file)
    check_history(source.size, 0)
    if start.startswith(_PARQUET):
        return Document(name, (read_parquet(source),))
    if start.startswith(_OLD_EXCEL):
        return Document(name, with_stacks(read_workbook(source.whole())))
    if start.startswith(_GZIP):
        source = source.gunzipped()
    elif start.startswith(SIGNATURE):
        if not (member := _table_in_archive(source)):
            return Document(name, with_stacks(read_workbook(source.whole())))
        source = member
    check_history(source.size, 0)
    if source.size <= MAX_BYTES and line_count(data := source.whole()) <= MAX_ROWS:
        return _from_text(data, options, name)
    return _from_long_text(source, options, name)


def _from_long_text(source: Source, options: ReadOptions, name: str) -> Document:
    def in_full() -> Document:
        return _from_text(source.whole(), options, name)

    text = LongText(source, options.encoding)
    start = text.start()
    opening = start[:200].decode("utf-8", "ignore").lstrip("\ufeff")
    if _JSON.match(opening) or _MARKUP.match(opening) or not line_count(start):
        return in_full()
    head = _from_text(start, replace(options, encoding=text.encoding), name)
    assert head.separator
    (grid,) = head.grids
    long_file = text.laid_out_like(grid, head.separator, len(start))
    return replace(head, grids=(replace(grid, long_file=long_file),), read_all=cache(in_full))


def _from_text(data: bytes, options: ReadOptions, name: str) -> Document:
    declared = _XML_ENCODING.match(data)
    text, notes = decode(data, options.encoding or (declared[1].decode() if declared else None))
    if not text.strip():
        raise InputError("The file is empty. Save it again with one row for each place.")
    if text.startswith("%PDF"):
        raise InputError(f"A PDF cannot be read. {_FORMATS}")
    if _JSON.match(text):
        return Document(name, (read_geojson(text),), tuple(notes))
    if _MARKUP.match(text):
        if not re.search(r"<(\w+:)?(kml|Placemark)\b", text):
            raise InputError(
                "This is a web page or XML, not a workbook or KML. Open it in your spreadsheet "
                "program and save it as xlsx or CSV."
            )
        return Document(name, (read_kml(text),), tuple(notes))
    grid, separator = read_delimited(text, options.separator)
    return Document(name, (grid,), tuple(notes), separator)


def _table_in_archive(source: Source) -> Source | None:
    """None for a workbook."""
    with source.archive() as archive:
        members = [each for each in archive.infolist() if not each.filename.startswith("__MACOSX")]
        names = [member.filename for member in members]
        if "study.json" in names:
            raise InputError("This is a saved study, not a list. Open it as a study.")
        if any(name.startswith("xl/") or name == "content.xml" for name in names):
            check_unpacked(archive)
            return None
    tables = [m for m in members if m.filename.lower().endswith((".kml", ".csv", ".tsv", "json"))]
    tables = tables or [m for m in members if m.filename.lower().endswith(".txt")]
    if len(tables) != 1:
        raise InputError(f"The archive does not hold exactly one table. {_FORMATS}")
    return source.member(tables[0])
