"""How much one file may hold. docs/files.md states these."""

from __future__ import annotations

import zipfile

from mfa.basics.errors import InputError

MEGABYTE = 1024 * 1024
MAX_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 300 * MEGABYTE
MAX_ROWS = 200_000
# Titles, headers, totals and empty lines come on top of the data rows.
MAX_LINES = 2 * MAX_ROWS + 1_000
MAX_SHEET_LINES = 1_048_576
# A history in CSV or Parquet is read a piece at a time, and so may be far longer than a list.
MAX_HISTORY_BYTES = 1_200 * MEGABYTE
MAX_HISTORY_LINES = 6_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 25_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_BYTES // MEGABYTE} MB. "
            "Remove the columns and sheets that you do not need. Only a history of orders or "
            "shipments, as CSV or Parquet, may be larger."
        )


def check_history(size: int, lines: float) -> None:
    if size > MAX_HISTORY_BYTES or lines > MAX_HISTORY_LINES:
        raise InputError(
            f"The file is past the limit of {MAX_HISTORY_BYTES // MEGABYTE:,} MB or "
            f"{MAX_HISTORY_LINES:,} lines. Export one year, or add the lines up by delivery place "
            "in your database first: docs/files.md has the query."
        )


def check_rows(rows: int, most: int = MAX_ROWS) -> None:
    if rows > most:
        raise InputError(
            f"The file has more than the limit of {MAX_ROWS:,} rows. "
            "Add up the demand by branch or by town first."
        )


def check_grid(lines: int, columns: int, most_lines: int = MAX_LINES) -> None:
    check_rows(lines, most_lines)
    if columns > MAX_COLUMNS or lines * columns > MAX_CELLS:
        raise InputError(
            f"The file has more than the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} "
            "cells. Remove the columns that you do not need."
        )


def check_unpacked(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB. "
            "Save just the sheet that you need, as CSV."
        )
