"""Reading a clean branch list, beside pandas reading the same file as text."""

from __future__ import annotations

import tempfile
import timeit
from pathlib import Path

import pandas as pd

import mfa
from benchmarks.lists import branch_frame
from benchmarks.measuring import in_own_process, peak_megabytes


def _row(path: Path, size: int) -> str:
    is_csv = path.suffix == ".csv"

    def with_pandas() -> pd.DataFrame:
        if is_csv:
            return pd.read_csv(path, dtype=str)
        return pd.read_excel(path, dtype=str, engine="calamine")

    repeats = 7 if is_csv else 2
    ours = min(timeit.repeat(lambda: mfa.read_branches(path), number=1, repeat=repeats))
    memory = peak_megabytes()
    peer = min(timeit.repeat(with_pandas, number=1, repeat=repeats))
    return (
        f"| {path.suffix} | {size:,} | {ours:.3f} s | {peer:.3f} s | {ours / peer:.1f}× "
        f"| {memory:.0f} MB |"
    )


def main() -> None:
    print("| File | Rows | mfa | pandas | Ratio | Peak memory |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in (".csv", ".xlsx"):
            for size in (20_000, 200_000):
                frame, path = branch_frame(size), Path(folder, f"list{suffix}")
                if suffix == ".csv":
                    frame.to_csv(path, index=False)
                else:
                    frame.to_excel(path, index=False)
                print(in_own_process(_row, path, size), flush=True)


if __name__ == "__main__":
    main()
