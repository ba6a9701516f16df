"""Run by workbook.py as a process: a workbook on standard input, JSON lines on standard output."""

from __future__ import annotations

import contextlib
import io
import json
import sys
from typing import TYPE_CHECKING

import python_calamine as calamine

if TYPE_CHECKING:
    from mfa.reading.formats.workbook_worker.sheet_details import SheetDetails, details_by_sheet
else:
    # This folder is run as a program. Going through the package would load pandas.
    from sheet_details import SheetDetails, details_by_sheet

_CHUNK_ROWS = 2_000


def _cap_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def main(max_lines: int, max_cells: int, max_bytes: int, max_memory: int) -> None:
    _cap_memory(max_memory)
    data = sys.stdin.buffer.read()
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except calamine.PasswordError:
        print(json.dumps({"error": "is protected by a password"}))
        return
    try:
        details = details_by_sheet(data)
    except Exception:
        # The cells are worth having, whatever a second reader makes of the file.
        details = None
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        hidden = about.visible != calamine.SheetVisibleEnum.Visible
        own = details[about.name] if details is not None else SheetDetails()
        own.merges += [
            (top + 1, bottom + 1, left)
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
            if bottom > top
        ]
        described = {"name": about.name, "hidden": hidden, "height": height, "width": width}
        described |= {"hidden_rows": own.hidden_rows, "merges": own.merges}
        print(json.dumps(described | {"detailed": details is not None}))
        max_cells -= height * width
        if height > max_lines or max_cells < 0:
            print("[]\n" + json.dumps({"error": "has too many cells in all its sheets"}))
            return
        rows = sheet.to_python(skip_empty_area=False) if height else []
        for row, column, error in own.errors:
            if row <= height and column < width:
                rows[row - 1][column] = error
        for start in range(0, len(rows), _CHUNK_ROWS):
            line = json.dumps(rows[start : start + _CHUNK_ROWS], default=str)
            # One long text can be shared by any number of cells.
            max_bytes -= len(line)
            if max_bytes < 0:
                sys.exit(1)
            print(line)
        print("[]")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
