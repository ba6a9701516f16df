"""Excel and OpenDocument workbooks.

A few kilobytes can describe a sheet of billions of cells, and a damaged one can abort the native
reader. So it runs in a process of its own, with a cap on time and memory.
"""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mfa.basics.errors import InputError
from mfa.reading.formats.grid import Grid, collect_rows, number_text
from mfa.reading.limits import MAX_CELLS, MAX_LINES, MAX_UNPACKED_BYTES, check_grid

_WORKER = Path(__file__).with_name("workbook_worker.py")
_SECONDS = 60
_REMEDY = "Open it in your spreadsheet program and save the sheet that you need as CSV."


def read_workbook(data: bytes) -> list[Grid]:
    limits = map(str, (MAX_LINES, MAX_CELLS, MAX_UNPACKED_BYTES))
    try:
        done = subprocess.run(
            [sys.executable, "-P", _WORKER, *limits],
            input=data, capture_output=True, timeout=_SECONDS, check=False,
        )  # fmt: skip
    except subprocess.TimeoutExpired as error:
        raise InputError(f"The workbook takes over {_SECONDS} s to open. {_REMEDY}") from error
    messages = map(json.loads, done.stdout.splitlines() if done.returncode == 0 else [])
    grids = []
    for sheet in messages:
        if "error" in sheet:
            raise InputError(f"The workbook {sheet['error']}. {_REMEDY}")
        check_grid(sheet["height"], sheet["width"])
        cells, _ = collect_rows(_rows(messages))
        grids.append(Grid(sheet["name"], cells, hidden=sheet["hidden"]))
    if not grids:
        raise InputError(f"The workbook is damaged, or unfolds into too many cells. {_REMEDY}")
    return grids


def _rows(messages: Iterator[Any]) -> Iterator[list[str]]:
    """Chunks of rows follow their sheet's description, up to an empty one."""
    while chunk := next(messages):
        for row in chunk:
            yield [cell if isinstance(cell, str) else number_text(cell) for cell in row]
