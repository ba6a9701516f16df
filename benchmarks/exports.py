"""Time, peak memory and size of each export, beside pandas writing the same tables to Excel.

Run it with `python -m benchmarks.exports`.
"""

from __future__ import annotations

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from io import BytesIO
from multiprocessing import get_context

import numpy as np
import pandas as pd

import mfa
from mfa.geography.towns import towns
from mfa.report.exports import FORMATS
from mfa.report.tables import TABLES

SIZES = (5_000, 50_000)
PEER = "pandas.to_excel, values only"


def study_of(size: int) -> mfa.Study:
    """The sample's centers, with branches scattered around Mexican towns."""
    random = np.random.default_rng(size)
    near = towns().query("country == 'MX'").sample(size, replace=True, random_state=random)
    branches = mfa.Branches(
        [str(number) for number in range(size)],
        near["latitude"].to_numpy() + random.normal(0, 0.05, size),
        near["longitude"].to_numpy() + random.normal(0, 0.05, size),
        random.integers(1_000, 60_000, size).astype(float),
        names=[f"{town} {number}" for number, town in enumerate(near["name"])],
    )
    return mfa.sample_study().changed(branches=branches)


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
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), len(written) / 1e6


def main() -> None:
    print("| Export | Branches | Processor time (s) | Peak memory (MB) | File (MB) |")
    print("|---|--:|--:|--:|--:|")
    # A process for each, so that one's peak memory is not another's.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for export in (*FORMATS, PEER):
            label = FORMATS[export].label if export in FORMATS else export
            for size in SIZES:
                seconds, peak, file = pool.submit(_measure, export, size).result()
                print(f"| {label} | {size:,} | {seconds:.1f} | {peak:,.0f} | {file:.1f} |")


if __name__ == "__main__":
    main()
