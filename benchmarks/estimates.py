"""The estimate beside a held center, against the exact figure that a drop there gives."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.interpolate import RegularGridInterpolator

import mfa
from benchmarks.lists import company_of, study_of
from benchmarks.markdown import header, row
from mfa.basics.arrays import Floats
from mfa.engines.watch import Watch
from mfa.solve.zones.estimates import estimators
from mfa.solve.zones.grid import grid_over, grid_reach

POSITIONS = 100


def errors(study: mfa.Study, positions: int = POSITIONS) -> tuple[Floats, float]:
    """As shares of the plan's yearly cost; and the processor time for all the centers' grids.

    Half the positions are anywhere in the branches' box, and half beside a branch, where the cost
    bends most.
    """
    result, branches, random = mfa.appraise(study), study.branches, np.random.default_rng(0)
    started = time.process_time()
    reaches = grid_reach(study, Watch(math.inf))
    assert reaches
    costs = {index: each.over(reaches).cost for index, each in estimators(result, 100).items()}
    seconds = time.process_time() - started
    grid = grid_over(branches, study.assumptions.by_road)
    places = np.column_stack([branches.latitude, branches.longitude])
    found = []
    for turn in range(positions):
        index = random.choice(list(costs))
        beside = random.normal(random.choice(places), np.ptp(places, axis=0).max() / 150)
        north, east = beside if turn % 2 else random.uniform(places.min(axis=0), places.max(axis=0))
        moved = study.with_center(study.centers[index].key, latitude=north, longitude=east)
        table = costs[index].reshape(grid.latitudes.size, -1)
        estimate = RegularGridInterpolator((grid.latitudes, grid.longitudes), table)((north, east))
        found.append(abs(estimate / mfa.appraise(moved).plan.annual_cost - 1))
    return np.array(found), seconds


def _studies() -> Iterator[tuple[str, mfa.Study]]:
    sample, company = mfa.sample_study(), company_of(2_000)
    company = company.changed(centers=[replace(center, open=True) for center in company.centers])
    alone = sample.changed(centers=sample.centers[:2])
    cases = {
        "Sample": sample,
        "Sample, one center": alone,
        "2,000 US towns, every cost on": company,
    }
    yield from cases.items()
    yield "50,000 US towns", study_of(50_000)
    for name, study in cases.items():
        yield f"{name}, by road", study.with_assumptions(distances="roads")


def main() -> None:
    print(header("Study", "Within 0.5%", "Median error", "95th percentile", "First grids"))
    for name, study in _studies():
        found, seconds = errors(study)
        shares = (f"{each:.2%}" for each in np.quantile(found, [0.5, 0.95]))
        within = f"{(found <= 0.005).sum()} of {POSITIONS}"
        print(row(name, within, *shares, f"{seconds:.1f} s"), flush=True)


if __name__ == "__main__":
    main()
