"""A seeded Monte Carlo over the study's ranges. Centers and allocation are held fixed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats
from mfa.investment.appraisal import Result
from mfa.investment.sensitivity import cash_flows, service_saving
from mfa.study.ranges import LABELS

DRAWS = 10_000
_GRID = 13


@dataclass(frozen=True, eq=False)
class Simulation:
    """Percentiles are P10, P50 and P90, on the first axis. Years run from 0 to T."""

    draws: int
    cumulative_savings: Floats
    npv: Floats
    chance_of_break_even: Floats
    chance_npv_positive: float


def draw_changes(result: Result, draws: int, seed: int) -> dict[str, Floats]:
    """Independent and triangular: the study's own value is the likeliest."""
    generator = np.random.default_rng(seed)
    ranges = {name: getattr(result.study.ranges, name) for name in LABELS}
    return {
        name: generator.triangular(low, 0, high, draws) if low < high else np.zeros(draws)
        for name, (low, high) in ranges.items()
    }


def simulate(result: Result, draws: int = DRAWS, seed: int = 0) -> Simulation:
    changes = draw_changes(result, draws, seed)
    saving = interpolated_savings(result, changes["fare"], changes["demand"])
    investment, savings, npv = cash_flows(result, saving, changes)
    cumulative = np.column_stack([np.zeros(draws), np.cumsum(savings, axis=1)])
    paid_back = (cumulative >= investment[:, None]) & (savings[:, :1] >= 0)
    return Simulation(
        draws,
        np.percentile(cumulative, (10, 50, 90), axis=0),
        np.percentile(npv, (10, 50, 90)),
        paid_back.mean(axis=0),
        float((npv > 0).mean()),
    )


def interpolated_savings(result: Result, fare: Floats, demand: Floats) -> Floats:
    """Priced on a grid, so that the work does not grow with draws × branches.

    The paper's saving is linear in the fare and in the root of demand, so for it this is exact.
    """
    linear = result.study.assumptions.ordering != "transport-aware"
    root = np.sqrt(1 + demand)
    fares = np.linspace(fare.min(), fare.max() + 1e-9, 2 if linear else _GRID)
    roots = np.linspace(root.min(), root.max() + 1e-9, _GRID)
    grid = [[service_saving(result, f, r**2 - 1) for r in roots] for f in fares]
    at_each_fare = np.array([np.interp(root, roots, row) for row in grid])
    weights = np.array([np.interp(fare, fares, unit) for unit in np.eye(len(fares))])
    savings: Floats = (at_each_fare * weights).sum(axis=0)
    return savings
