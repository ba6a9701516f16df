"""Run by workbook.py as a script: a workbook on standard input, JSON lines on standard output."""

from __future__ import annotations

import contextlib
import io
import json
import sys

import python_calamine as calamine

_MEMORY_BYTES = 1024**3
_CHUNK_ROWS = 2_000


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def main(max_lines: int, max_cells: int, max_bytes: int) -> None:
    _cap_memory()
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except calamine.PasswordError:
        print(json.dumps({"error": "is protected by a password"}))
        return
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        hidden = about.visible != calamine.SheetVisibleEnum.Visible
        print(json.dumps({"name": about.name, "hidden": hidden, "height": height, "width": width}))
        max_cells -= height * width
        if height > max_lines or max_cells < 0:
            print("[]\n" + json.dumps({"error": "has too many cells in all its sheets"}))
            return
        rows = sheet.to_python(skip_empty_area=False) if height else []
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
