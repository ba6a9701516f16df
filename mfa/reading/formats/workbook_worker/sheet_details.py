"""What calamine leaves out: error cells, hidden rows, and the merged cells of ODS.

It runs in the worker, and so imports nothing of mfa's.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field

from defusedxml import ElementTree

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)["']""")
_ERROR = re.compile(rb"""\st=["']e["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)")
# A program that writes formulas without working them out leaves no value.
_NOT_WORKED_OUT = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d+)["']""")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_MOST_ROWS = 1_048_576


@dataclass
class SheetDetails:
    """Rows count from 1, and columns from 0."""

    errors: list[tuple[int, int, str]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    # Top row, bottom row and column.
    merges: list[tuple[int, int, int]] = field(default_factory=list)


def details_by_sheet(data: bytes) -> dict[str, SheetDetails]:
    details: dict[str, SheetDetails] = defaultdict(SheetDetails)
    if not data.startswith(b"PK"):
        _from_xls(data, details)
        return details
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            _from_ods(archive, details)
        elif "xl/workbook.xml" in archive.namelist():
            for name, member in _xlsx_sheets(archive).items():
                _from_xlsx(archive.read(member), details[name])
    return details


def _xlsx_sheets(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target")) for link in links}
    members = {
        sheet.get("name"): posixpath.normpath(targets[link]).lstrip("/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }
    return {name: member for name, member in members.items() if member in archive.namelist()}


def _from_xlsx(xml: bytes, details: SheetDetails) -> None:
    """Searching the bytes for these rare marks is many times quicker than parsing them."""

    def add_error(cell: re.Match[bytes] | None, text: str) -> None:
        if cell:
            column = 0
            for letter in cell[1]:
                column = column * 26 + letter - ord("A") + 1
            details.errors.append((int(cell[2]), column - 1, text))

    for mark in _ERROR.finditer(xml):
        value = _VALUE.search(xml, mark.end(), xml.find(b"c>", mark.end()))
        add_error(
            _CELL.match(xml, xml.rfind(b"<", 0, mark.start())),
            value[1].decode() if value else "#N/A",
        )
    for mark in _NOT_WORKED_OUT.finditer(xml):
        start = xml.rfind(b"<c ", 0, mark.start())
        if b't="str"' not in xml[start : mark.start()]:
            add_error(_CELL.match(xml, start), "#NOT CALCULATED")
    rows = (_ROW.match(xml, xml.rfind(b"<", 0, mark.start())) for mark in _HIDDEN.finditer(xml))
    details.hidden_rows = [int(row[1]) for row in rows if row]


def _from_xls(data: bytes, details: dict[str, SheetDetails]) -> None:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        own = details[sheet.name]
        own.hidden_rows = [row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden]
        own.errors = [
            (row + 1, column, xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A"))
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        ]


def _from_ods(archive: zipfile.ZipFile, details: dict[str, SheetDetails]) -> None:
    own, row = SheetDetails(), 1
    with archive.open("content.xml") as stream:
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                own, row = details[element.get(f"{_TABLE}name")], 1
            if event == "start" or element.tag != f"{_TABLE}table-row":
                continue
            end = row + int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                own.hidden_rows += range(row, min(end, _MOST_ROWS))
            column = 0
            for cell in element:
                if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    own.merges.append((row, row + height - 1, column))
                if any(
                    key.endswith("}value-type") and kind == "error" for key, kind in cell.items()
                ):
                    own.errors.append((row, column, "".join(cell.itertext()) or "#N/A"))
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            row = end
            element.clear()
