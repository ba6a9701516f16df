"""Time, peak memory and size of each export, beside pandas writing the same tables to Excel.

Run it with `python -m benchmarks.exports`.
"""

from __future__ import annotations

import time
from io import BytesIO

import pandas as pd

import mfa
from benchmarks.lists import study_of
from benchmarks.measuring import in_own_process, peak_megabytes
from mfa.exports.formats import FORMATS
from mfa.report.tables import TABLES

SIZES = (5_000, 50_000)
PEER = "pandas.to_excel, values only"


def _by_pandas(result: mfa.Result) -> bytes:
    file = BytesIO()
    with pd.ExcelWriter(file, engine="xlsxwriter") as writer:
        for name, table in TABLES.items():
            table(result).to_excel(writer, sheet_name=name, index=False)
    return file.getvalue()


def _measure(export: str, size: int) -> tuple[float, float, float]:
    """Processor seconds, which other work on the machine disturbs least; peak MB; file MB."""
    build = _by_pandas if export == PEER else FORMATS[export].build
    # Imports and the outlines are loaded once in a dashboard's life, so they are not timed.
    build(mfa.appraise(mfa.sample_study()))
    result = mfa.appraise(study_of(size))
    started = time.process_time()
    written = build(result)
    seconds = time.process_time() - started
    return seconds, peak_megabytes(), len(written) / 1e6


def main() -> None:
    print("| Export | Branches | Processor time (s) | Peak memory (MB) | File (MB) |")
    print("|---|--:|--:|--:|--:|")
    for export in (*FORMATS, PEER):
        label = FORMATS[export].label if export in FORMATS else export
        for size in SIZES:
            seconds, peak, file = in_own_process(_measure, export, size)
            print(f"| {label} | {size:,} | {seconds:.1f} | {peak:,.0f} | {file:.1f} |")


if __name__ == "__main__":
    main()
