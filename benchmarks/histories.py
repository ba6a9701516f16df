"""Reading a long order history, beside DuckDB's own group-by on the same file.

`python -m benchmarks.histories [LINES ...]`. Needs benchmarks/requirements.txt, and 2 GB of disk.
"""

from __future__ import annotations

import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from benchmarks.lists import branch_frame
from benchmarks.measuring import in_own_process, peak_megabytes
from mfa.reading.readers import read_branches

_CUSTOMERS = 20_000
_DAYS = 731
_PIECE = 250_000
_QUERY = """
    SELECT "Customer ID", Latitude, Longitude, SUM(Quantity), COUNT(DISTINCT "Order Date"),
           MIN("Order Date"), MAX("Order Date"), SUM("Freight Cost")
    FROM '{}' GROUP BY ALL
"""


def _lines(start: int, stop: int, total: int, customers: pa.Table) -> pa.Table:
    """Two years of orders in order of date, about 200 bytes a line."""
    generator, numbers = np.random.default_rng(start), np.arange(start, stop)
    days = np.datetime64("2023-01-01") + numbers * _DAYS // total
    who = customers.take(generator.integers(0, len(customers), len(numbers)))

    def labelled(label: str, values: object) -> pa.Array:
        return pc.binary_join_element_wise(label, pa.array(values).cast(pa.string()), "")

    products = generator.integers(10_000, 15_000, len(numbers))
    return pa.table({
        "Row ID": numbers + 1,
        "Order ID": labelled("SO-", 10_000_000 + numbers // 3),
        "Order Date": days,
        "Ship Date": days + 2,
        "Customer ID": labelled("C", who["id"]),
        "Customer Name": labelled("Market of ", who["name"]),
        "City": who["name"],
        "Latitude": who["latitude"],
        "Longitude": who["longitude"],
        "Product ID": labelled("SKU-", products),
        "Product Name": labelled("Shelving unit, galvanised, five tiers, model ", products),
        "Quantity": generator.integers(1, 50, len(numbers)),
        "Sales": generator.uniform(5, 5_000, len(numbers)).round(2),
        "Freight Cost": generator.uniform(1, 90, len(numbers)).round(2),
    })  # fmt: skip


def write_history(folder: Path, lines: int) -> list[Path]:
    customers = pa.Table.from_pandas(branch_frame(_CUSTOMERS))
    text, zipped, columnar = (folder / f"orders.{kind}" for kind in ("csv", "zip", "parquet"))
    schema = _lines(0, 1, 1, customers).schema
    with pyarrow.csv.CSVWriter(text, schema) as rows, pq.ParquetWriter(columnar, schema) as columns:
        for start in range(0, lines, _PIECE):
            piece = _lines(start, min(start + _PIECE, lines), lines, customers)
            rows.write_table(piece)
            columns.write_table(piece)
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(text, text.name)
    return [text, zipped, columnar]


def _by_mfa(path: Path) -> tuple[int, float]:
    branches = read_branches(path).value
    return len(branches), float(branches.annual_demand.sum())


def _by_duckdb(path: Path) -> tuple[int, float]:
    import duckdb

    rows = duckdb.sql(_QUERY.format(path)).fetchall()
    return len(rows), sum(row[3] for row in rows) / 2


def _timed(
    read: Callable[[Path], tuple[int, float]], path: Path
) -> tuple[tuple[int, float], float, float, float]:
    clock, processor = time.perf_counter(), time.process_time()
    answer = read(path)
    return answer, time.perf_counter() - clock, time.process_time() - processor, peak_megabytes()


def main(sizes: list[int]) -> None:
    print("| File | Lines | Size | mfa | DuckDB | Ratio | Ratio of CPU time | Peak memory |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for lines in sizes:
        with tempfile.TemporaryDirectory() as folder:
            for path in in_own_process(write_history, Path(folder), lines):
                answer, seconds, cpu, memory = in_own_process(_timed, _by_mfa, path)
                # DuckDB reads no zip, so its time for the unpacked file stands.
                if path.suffix != ".zip":
                    expected, peer, peer_cpu, _ = in_own_process(_timed, _by_duckdb, path)
                if not np.allclose(answer, expected):
                    raise SystemExit(f"mfa found {answer}, and DuckDB {expected}.")
                print(
                    f"| {path.suffix} | {lines:,} | {path.stat().st_size / 1e6:,.0f} MB "
                    f"| {seconds:.1f} s | {peer:.1f} s | {seconds / peer:.1f}× "
                    f"| {cpu / peer_cpu:.1f}× | {memory:,.0f} MB |",
                    flush=True,
                )


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or [1_000_000, 5_000_000])
