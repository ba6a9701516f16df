"""Free placement against best known values, and on long lists, beside a plain multi-start peer.

Run `python -m benchmarks.placing [FOLDER]`. benchmarks/README.md holds the results.
"""

from __future__ import annotations

import argparse
import math
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.markdown import header, row
from benchmarks.measuring import in_own_process, peak_megabytes
from mfa.basics.arrays import Floats
from mfa.basics.sphere import EARTH_RADIUS_KM, unit_vectors
from mfa.engines.continuous import place, place_around
from mfa.engines.watch import Watch
from mfa.geography.towns import towns

DEFAULT_FOLDER = Path(__file__).resolve().parents[2] / "shared" / "benchmarks"


@dataclass(frozen=True)
class Run:
    cost: float
    seconds: float
    peak_mb: float


def measure(points: Floats, weights: Floats, count: int, plane: bool) -> Run:
    """In a process of its own, so that the peak memory is this run's alone."""
    return in_own_process(_timed, points, weights, count, plane)


def _timed(points: Floats, weights: Floats, count: int, plane: bool) -> Run:
    began = time.perf_counter()
    cost = place(points, weights, count, plane=plane).cost
    seconds = time.perf_counter() - began
    return Run(cost, seconds, peak_megabytes())


def multi_start(points: Floats, weights: Floats, count: int, plane: bool, seconds: float) -> float:
    """The peer: Cooper's alternation with Weiszfeld steps from random points, until time is up.

    The descent under way is allowed to finish, so the peer has a little more time than `place`.
    """
    columns = points.T if plane else unit_vectors(*points.T)
    rng = np.random.default_rng(0)
    deadline = time.perf_counter() + seconds
    best = math.inf
    while time.perf_counter() < deadline:
        centers = columns[:, rng.choice(weights.size, count, replace=False)]
        previous = math.inf
        while True:
            owner = ((centers**2).sum(axis=0) - 2 * columns.T @ centers).argmin(axis=1)
            chord = np.linalg.norm(columns - centers[:, owner], axis=0)
            distance = chord if plane else 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))
            cost = float(weights @ distance)
            if cost >= previous * (1 - 1e-6):
                break
            # The first step goes to the centroid, as Weiszfeld's cannot leave a demand point.
            pull = weights / np.maximum(distance, 1e-9) if previous < math.inf else weights
            previous = cost
            sums = np.array([np.bincount(owner, pull * axis, count) for axis in columns])
            sizes = np.bincount(owner, pull, count) if plane else np.linalg.norm(sums, axis=0)
            centers = np.divide(sums, sizes, out=centers, where=sizes > 0)
        best = min(best, cost)
    return best


def weber_table(folder: Path) -> None:
    print(
        header("Instance", "Centers", "Best known", "Found", "Above", "Seconds", "MB", "Peer above")
    )
    known = pd.read_csv(folder / "optima.csv").query("family == 'weber'")
    for case in known.to_dict("records"):
        table = np.loadtxt(folder / case["file"])
        points, weights, count, value = table[:, :2], table[:, 2], int(case["p"]), case["value"]
        run = measure(points, weights, count, plane=True)
        peer = multi_start(points, weights, count, True, run.seconds)
        costs = f"{value:,.2f}", f"{run.cost:,.2f}", _above(run.cost, value)
        print(
            row(case["instance"], count, *costs, *_resources(run), _above(peer, value)), flush=True
        )


def scale_table() -> None:
    print(header("Branches", "Centers", "Found", "Seconds", "MB", "Peer above found"))
    for size in (10_000, 30_000, 100_000):
        points, weights = _town_branches(size)
        run = measure(points, weights, 20, plane=False)
        peer = multi_start(points, weights, 20, False, run.seconds)
        print(
            row(f"{size:,}", 20, f"{run.cost:,.0f}", *_resources(run), _above(peer, run.cost)),
            flush=True,
        )


def effort_table() -> None:
    print(header("Branches", "Centers", "Seconds at effort 0", "Seconds at effort 1", "0 above 1"))
    for size in (170, 3_000, 200_000):
        points, weights = _town_branches(size)
        costs, seconds = [], []
        for effort in (0, 1):
            began = time.perf_counter()
            found = place_around(
                points, weights, 6, pinned=(), watch=Watch(math.inf), effort=effort
            )
            seconds.append(f"{time.perf_counter() - began:.2f}")
            costs.append(found.cost)
        print(row(f"{size:,}", 6, *seconds, _above(*costs)), flush=True)


def _town_branches(size: int) -> tuple[Floats, Floats]:
    """Random towns worldwide. Trips grow with the square root of demand, and so do the weights."""
    drawn = towns().sample(size, replace=size > len(towns()), random_state=0)
    return drawn[["latitude", "longitude"]].to_numpy(), np.sqrt(
        1.0 + drawn["population"].to_numpy()
    )


def _above(cost: float, reference: float) -> str:
    return f"{cost / reference - 1:z.3%}"


def _resources(run: Run) -> tuple[str, str]:
    return f"{run.seconds:.1f}", f"{run.peak_mb:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DEFAULT_FOLDER)
    folder = parser.parse_args().folder
    if not (folder / "optima.csv").is_file():
        parser.error(f"{folder} has no optima.csv. Name the folder that holds the instances.")
    weber_table(folder)
    print()
    scale_table()
    print()
    effort_table()


if __name__ == "__main__":
    main()
