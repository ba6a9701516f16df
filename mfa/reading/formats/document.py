"""Tell a file's format from its content, since names are often wrong."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.reading.archive import SIGNATURE, open_archive, read_member
from mfa.reading.formats.delimited import read_delimited
from mfa.reading.formats.encoding import decode
from mfa.reading.formats.geojson import read_geojson
from mfa.reading.formats.grid import Grid
from mfa.reading.formats.kml import read_kml
from mfa.reading.formats.workbook import read_workbook
from mfa.reading.limits import MAX_BYTES, check_bytes
from mfa.reading.options import ReadOptions

File = str | os.PathLike[str] | bytes

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FORMATS = "Use CSV, Excel, ODS, GeoJSON or KML."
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
    data = read_bytes(file)
    check_bytes(len(data))
    name = name or ("" if isinstance(file, bytes) else Path(file).name)
    if data.startswith(SIGNATURE):
        return _from_archive(data, options, name)
    if data.startswith(_OLD_EXCEL):
        return Document(name, tuple(read_workbook(data)))
    return _from_text(data, options, name)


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


def _from_archive(data: bytes, options: ReadOptions, name: str) -> Document:
    with open_archive(data) as archive:
        members = [each for each in archive.namelist() if not each.startswith("__MACOSX")]
        if "study.json" in members:
            raise InputError("This is a saved study, not a list. Open it as a study.")
        if not any(member.startswith("xl/") or member == "content.xml" for member in members):
            lists = [m for m in members if m.lower().endswith((".kml", ".csv", ".tsv", "json"))]
            if len(lists) != 1:
                raise InputError(f"The archive does not hold exactly one table. {_FORMATS}")
            check_bytes(archive.getinfo(lists[0]).file_size)
            data = read_member(archive, lists[0])
        else:
            lists = []
    if lists:
        return _from_text(data, options, name)
    return Document(name, tuple(read_workbook(data)))
