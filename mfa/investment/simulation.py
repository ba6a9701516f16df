"""A seeded Monte Carlo over the study's ranges. Centers and allocation are held fixed."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.plan import Plan
from mfa.investment.appraisal import Result
from mfa.investment.ledger import Ledger
from mfa.investment.risks import (
    Changes,
    figures_that_matter,
    outlay_with,
    outlook_with,
    term_factors,
    term_savings,
)

DRAWS = 10_000
# For each price: the power of it in which the paper's saving is linear, and the points priced.
_AXES = {"fare": (1.0, 3), "holding": (0.5, 5), "order": (-0.5, 3)}
_LEVELS = 13


@dataclass(frozen=True, eq=False)
class Simulation:
    """Percentiles are the 10th, 50th and 90th, on the first axis. Years run from 0 to T."""

    draws: int
    figures: tuple[str, ...]
    running_total: Floats
    npv: Floats
    chance_of_break_even: Floats
    chance_npv_positive: float


def draw_changes(result: Result, draws: int, seed: int) -> dict[str, Floats]:
    """Independent and triangular: the study's own value is the likeliest."""
    generator = np.random.default_rng(seed)
    ranges = {name: result.study.ranges.of(name) for name in figures_that_matter(result)}
    return {
        name: generator.triangular(low, 0, high, draws)
        for name, (low, high) in ranges.items()
        if low < high
    }


_SIMULATED: WeakKeyDictionary[Result, Simulation] = WeakKeyDictionary()


def simulation_of(result: Result) -> Simulation:
    """One for each result, so that the verdict and the charts cannot disagree."""
    if result not in _SIMULATED:
        _SIMULATED[result] = simulate(result)
    return _SIMULATED[result]


def simulate(result: Result, draws: int = DRAWS, seed: int = 0) -> Simulation:
    changes = draw_changes(result, draws, seed)
    ledger = drawn_ledger(result, changes, draws)
    totals, npv = np.cumsum(ledger.net, axis=1), ledger.npv
    # What comes back at the horizon cannot make up for a fall below zero before it.
    lowest = np.insert(totals, -1, totals[:, -1] - ledger.returned, axis=1)
    stays_above = np.minimum.accumulate(lowest[:, ::-1], axis=1)[:, ::-1] >= 0
    return Simulation(
        draws,
        tuple(changes),
        np.percentile(totals, (10, 50, 90), axis=0),
        np.percentile(npv, (10, 50, 90)),
        np.delete(stays_above, -2, axis=1).mean(axis=0),
        float((npv > 0).mean()),
    )


def drawn_ledger(result: Result, changes: Changes, draws: int) -> Ledger:
    """Branches are priced on a grid, so that the work does not grow with draws × branches."""
    outlook = outlook_with(result, changes, draws)
    levels = np.geomspace(max(outlook.demand.min(), 1e-9), outlook.demand.max() * 1.001, _LEVELS)
    weights, axes = np.ones((draws, 1)), {}
    for name in filter(changes.__contains__, _AXES):
        axes[name], shares = _axis(changes[name], *_AXES[name])
        weights = (weights[:, :, None] * shares[:, None, :]).reshape(draws, -1)
    corners = [dict(zip(axes, corner, strict=True)) for corner in product(*axes.values())]

    def savings_of(network: Plan) -> Floats:
        grid = np.array([term_savings(result, network, prices, levels) for prices in corners])
        by_term = np.tensordot(weights, grid, 1)
        by_level = np.einsum("dlt,dt->dl", by_term, term_factors(result, changes, draws))
        return _between_levels(np.sqrt(levels), by_level, np.sqrt(outlook.demand))

    return result.ledger_from(savings_of, partial(outlay_with, changes), outlook)


def _axis(changes: Floats, power: float, points: int) -> tuple[list[float], Floats]:
    """The changes to price, and each draw's weight on each of them."""
    positions = (1 + changes) ** power
    nodes = np.linspace(positions.min(), positions.max() + 1e-9, points)
    weights = np.transpose([np.interp(positions, nodes, unit) for unit in np.eye(points)])
    return (nodes ** (1 / power) - 1).tolist(), weights


def _between_levels(nodes: Floats, values: Floats, at: Floats) -> Floats:
    """By parabolas in the root of demand: exact for costs that are fixed, or that go with demand
    or with its root."""
    middle = np.clip(np.searchsorted(nodes, at), 1, nodes.size - 2)
    total = np.zeros(at.shape)
    for own in (-1, 0, 1):
        part = np.take_along_axis(values, middle + own, axis=1)
        for other in {-1, 0, 1} - {own}:
            part *= (at - nodes[middle + other]) / (nodes[middle + own] - nodes[middle + other])
        total += part
    return total
