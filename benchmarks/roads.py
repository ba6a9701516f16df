"""Distances by road: their errors on real tables, and their cost beside straight lines."""

from __future__ import annotations

import argparse
import statistics
import tempfile
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, sync_playwright

import mfa
from benchmarks import driving
from benchmarks.dragging import opened, timed
from benchmarks.lists import branch_frame, study_of
from benchmarks.markdown import header, row
from benchmarks.measuring import in_own_process, peak_megabytes
from mfa.basics.arrays import Floats
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.storage.store import Store

SHORT_KM = 50
ROUNDS = 7


def _errors(km: Floats, real: Floats) -> str:
    return "{:.1f} / {:.1f}%".format(*100 * np.quantile(np.abs(km / real - 1), [0.5, 0.9]))


def accuracy(folder: Path) -> None:
    print(header("Table", "Trips", "Straight × 1.25", "Best factor", "By road", "Its bias"))
    for file in sorted(folder.glob("*_places.csv")):
        name = file.name.removesuffix("_places.csv")
        places = pd.read_csv(file)[["latitude", "longitude"]].to_numpy()
        trips = pd.read_csv(folder / f"{name}_km.csv").query("km > 0")
        start, end, real = (trips[column].to_numpy() for column in ("from", "to", "km"))
        vectors = unit_vectors(*places.T)
        straight = great_circle_km(vectors[:, start], vectors[:, end])
        by_road = mfa.road_km(places, places)[start, end]
        subsets = {name: straight > 0, f"{name}, under {SHORT_KM} km": straight < SHORT_KM}
        for title, own in subsets.items():
            if own.sum() < 50:
                continue
            scaled = np.arange(1, 2, 0.005)[:, None] * straight[own]
            best = scaled[np.median(np.abs(scaled / real[own] - 1), axis=1).argmin()]
            errors = (_errors(km, real[own]) for km in (1.25 * straight[own], best, by_road[own]))
            bias = np.median(by_road[own] / real[own] - 1)
            print(row(title, f"{own.sum():,}", *errors, f"{bias:+.1%}"))


def _matrix() -> str:
    places = branch_frame(10_000)[["latitude", "longitude"]].to_numpy()
    wall, processor = time.perf_counter(), time.process_time()
    mfa.road_km(places[::10], places)
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    return row(
        "1,000 × 10,000", f"{wall:.1f} s", f"{processor:.1f} s", f"{peak_megabytes():.0f} MB"
    )


def matrix() -> None:
    print(header("US towns", "Time, with loading", "Processor time", "Peak memory"))
    print(in_own_process(_matrix))


def _drags(browser: Browser, study: mfa.Study, folder: Path) -> str:
    with closing(Store(folder / "studies.sqlite")) as store:
        store.save(name := study.assumptions.distances, study, 0)
    with driving.serve(folder) as server:
        started = time.perf_counter()
        opened(browser, server.url).close()
        first_page = time.perf_counter() - started
        page, drags, memory = opened(browser, f"{server.url}/?study={name}"), [], 0
        for turn in range(ROUNDS + 1):
            driving.await_estimates(page)
            # Never back to the same spot, whose legs would be remembered.
            hold = partial(
                driving.drag, page, "Center 2", -70 if turn % 2 else 70, -1, release=False
            )
            drags.append(timed(page, hold))
            memory = max(memory, server.memory())
        page.close()
    milliseconds = (f"{each:.0f} ms" for each in (statistics.median(drags[1:]), drags[0]))
    return row(name, *milliseconds, f"{memory / 1e6:.0f} MB", f"{first_page:.1f} s")


def dragging() -> None:
    print(header("5,000 US branches", "Drag, median", "First drag", "Memory", "Sample page"))
    study = study_of(5_000)
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        browser = driving.launch_chromium(playwright)
        for distances in ("straight", "roads"):
            print(_drags(browser, study.with_assumptions(distances=distances), Path(name)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="accuracy, matrix or dragging")
    parser.add_argument("--tables", type=Path, default=driving.ROOT.parent / "shared" / "roads")
    arguments = parser.parse_args()
    parts = {"accuracy": lambda: accuracy(arguments.tables), "matrix": matrix, "dragging": dragging}
    for part in arguments.parts or parts:
        parts[part]()
        print(flush=True)


if __name__ == "__main__":
    main()
