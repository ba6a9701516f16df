"""Excel and OpenDocument workbooks.

A few kilobytes can describe a sheet of billions of cells, and a damaged one can abort the native
reader. So it runs in a process of its own, with a cap on time and memory.
"""

from __future__ import annotations

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from mfa.basics.errors import InputError
from mfa.reading.formats.grid import Grid, collect_rows, number_text
from mfa.reading.limits import MAX_CELLS, MAX_SHEET_LINES, MAX_UNPACKED_BYTES, MEGABYTE, check_grid

_WORKER = Path(__file__).with_name("workbook_worker")
_SECONDS = 120
_MEMORY_BYTES = 1_024 * MEGABYTE
_WATCH_SECONDS = 0.02
_UNCHECKED = "The workbook could not be checked for hidden rows and error cells."
_REMEDY = "Open it in your spreadsheet program and save the sheet that you need as CSV."


def read_workbook(data: bytes) -> list[Grid]:
    messages = map(json.loads, _output_of_worker(data).splitlines())
    grids = []
    for sheet in messages:
        if "error" in sheet:
            raise InputError(f"The workbook {sheet['error']}. {_REMEDY}")
        check_grid(sheet["height"], sheet["width"], MAX_SHEET_LINES)
        cells, _ = collect_rows(_rows(messages), MAX_SHEET_LINES)
        grid = Grid(
            sheet["name"], cells, hidden=sheet["hidden"], hidden_rows=tuple(sheet["hidden_rows"]),
            merges=tuple(map(tuple, sheet["merges"])),
            notes=() if sheet["detailed"] else (_UNCHECKED,),
        )  # fmt: skip
        grids.append(grid)
    if not grids:
        raise InputError(f"The workbook is damaged, or unfolds into too many cells. {_REMEDY}")
    return grids


def _output_of_worker(data: bytes) -> bytes:
    """Empty if it failed. Only Linux enforces the worker's own cap on memory, so it is watched."""
    limits = map(str, (MAX_SHEET_LINES, MAX_CELLS, MAX_UNPACKED_BYTES, _MEMORY_BYTES))
    deadline = time.monotonic() + _SECONDS
    with (
        subprocess.Popen(
            [sys.executable, _WORKER, *limits],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
        ) as worker,
        ThreadPoolExecutor(1) as pool,
    ):  # fmt: skip
        talking = pool.submit(worker.communicate, data)
        try:
            while not wait([talking], _WATCH_SECONDS).done:
                if time.monotonic() > deadline:
                    raise InputError(f"The workbook takes over {_SECONDS} s to open. {_REMEDY}")
                if _resident_bytes(worker.pid) > _MEMORY_BYTES:
                    return b""
            return talking.result()[0] if worker.returncode == 0 else b""
        finally:
            for process in _processes(worker.pid) if not talking.done() else ():
                with suppress(psutil.Error):
                    process.kill()


def _processes(pid: int) -> list[psutil.Process]:
    """On Windows, a virtual environment's Python only starts the real one."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return [process, *(process.children() if sys.platform == "win32" else ())]
    return []


def _resident_bytes(pid: int) -> int:
    with suppress(psutil.Error):
        return sum(process.memory_info().rss for process in _processes(pid))
    return 0


def _rows(messages: Iterator[Any]) -> Iterator[list[str]]:
    """Chunks of rows follow their sheet's description, up to an empty one."""
    while chunk := next(messages):
        for row in chunk:
            yield [cell if isinstance(cell, str) else number_text(cell) for cell in row]
