"""Solve the published instances through the product's `solve`, and print Markdown tables."""

from __future__ import annotations

import argparse
import math
import time
from pathlib import Path
from statistics import fmean

import numpy as np

from benchmarks.markdown import header, row
from benchmarks.routing.instances import Case, cases
from benchmarks.routing.peer import locate_then_route
from mfa.basics.errors import NoPlanError
from mfa.engines.routing import Schedule, check, solve
from mfa.engines.watch import Watch

_FOLDER = Path(__file__).resolve().parents[3] / "shared" / "benchmarks"
_PEERS = {"pvrp": [], "lrp": ["Locate first: direct trips", "Locate first: load shares"]}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.routing", description=__doc__)
    parser.add_argument("family", choices=list(_PEERS))
    parser.add_argument("folder", nargs="?", type=Path, default=_FOLDER, help="holds optima.csv")
    parser.add_argument("--seconds", type=float, default=60.0, help="for each instance")
    parser.add_argument("--workers", type=int, help="processes; by default one for each core")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if not (options.folder / "optima.csv").is_file():
        parser.error(f"{options.folder} has no optima.csv. Name the folder of instances.")

    peers = _PEERS[options.family]
    print(header("Instance", "Branches", "Best known", "Best found", "Seconds", "Gap", *peers))
    gaps = [_measure(case, options) for case in cases(options.folder, options.family)]
    means = [_percent(fmean(column)) for column in zip(*gaps, strict=True)]
    feasible = sum(math.isfinite(ours) for ours, *_ in gaps)
    print(row(f"**Mean** ({feasible} of {len(gaps)} feasible)", "", "", "", "", *means), flush=True)


def _measure(case: Case, options: argparse.Namespace) -> list[float]:
    instance, began = case.instance, time.monotonic()
    try:
        watch = Watch.lasting(options.seconds)
        cost = _cost(case, solve(instance, watch, seed=options.seed, workers=options.workers))
    except NoPlanError:
        cost = math.inf
    seconds, costs = time.monotonic() - began, [cost]
    if _PEERS[options.family]:
        for shares in (np.ones_like(instance.loads), instance.loads / instance.vehicle_capacity):
            costs.append(_cost(case, locate_then_route(instance, shares, options.seconds)))
    gaps = [cost / case.best_known - 1 for cost in costs]
    figures = (f"{case.best_known:,.2f}", f"{cost:,.2f}", f"{seconds:.0f}")
    print(row(case.name, str(len(instance.loads)), *figures, *map(_percent, gaps)), flush=True)
    return gaps


def _cost(case: Case, schedule: Schedule) -> float:
    return math.inf if check(case.instance, schedule) else schedule.cost


def _percent(gap: float) -> str:
    return f"{gap:z.2%}" if math.isfinite(gap) else "not feasible"


if __name__ == "__main__":
    main()
