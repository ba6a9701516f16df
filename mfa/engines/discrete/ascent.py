"""A Lagrangian lower bound, raised by the volume algorithm.

Drop "each branch has one center" and pay a multiplier R_j for serving branch j. Each center then
takes the branches that it profits from, and has a value V_i = F_i + sum of (C_ij - R_j). For any
multipliers, sum of R_j plus the values of the best choice of centers is a true lower bound.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.problem import Problem
from mfa.engines.discrete.selection import CenterSelection

_STEPS_A_ROUND = 30
_FIRST_STEP = 0.15
_SMALLEST_STEP = 1e-4
_LARGEST_STEP = 2.0
_GROW = 1.2
_SHRINK = 0.7


class Relaxation(Protocol):
    """Solves the Lagrangian subproblem of every center."""

    def values(self, multipliers: Floats) -> Floats:
        """V for each center."""

    def times_served(self, centers: Ints) -> Floats:
        """How many of these centers take each branch, at the multipliers last valued."""


@dataclass(eq=False)
class VolumeAscent:
    """The best multipliers so far, which carry over when the set of centers shrinks.

    `scales` is how far each moves in a step: a city's must move further than a village's.
    """

    multipliers: Floats
    scales: Floats
    step: float = _FIRST_STEP
    direction: Floats | None = None
    failures: int = 0

    @property
    def stalled(self) -> bool:
        return self.step < _SMALLEST_STEP

    def afresh(self) -> VolumeAscent:
        return VolumeAscent(self.multipliers, self.scales)

    def add_pooling(self, problem: Problem, carried: Floats) -> None:
        """Each branch pays its part of the pooling cost of a center that carries that share."""
        parts = problem.pooling_cost * problem.shares / np.sqrt(np.maximum(carried, 1e-12))
        self.multipliers, self.scales = self.multipliers + parts, self.scales + 0.25 * parts

    def ascend(
        self, relaxation: Relaxation, selection: CenterSelection, incumbent: Incumbent
    ) -> LagrangianBound:
        """One round of steps, each sized by the distance to the best plan's cost."""
        cutoff = incumbent.cutoff
        # With many branches, hasty early steps leave noise in the multipliers that is slow to fade.
        most_weight = min(max(60 / len(self.multipliers), 0.1), 0.4)
        values = relaxation.values(self.multipliers)
        chosen = selection.best(values)
        bound = float(self.multipliers.sum() + values[chosen].sum())
        usage = np.zeros(len(values))
        usage[chosen] = 1.0
        unserved = 1.0 - relaxation.times_served(chosen)
        direction = unserved if self.direction is None else self.direction
        for number in range(_STEPS_A_ROUND):
            if not unserved.any():
                self.step = 0.0
            if bound >= cutoff or self.stalled or incumbent.watch.expired:
                break
            move = direction * self.scales
            target = incumbent.cost if incumbent.has_plan else bound + 0.3 * self.scales.sum()
            length = max(float(move @ direction), 1e-3 * float(self.scales[0]))
            trial = self.multipliers + move * (self.step * (target - bound) / length)
            trial_values = relaxation.values(trial)
            trial_chosen = selection.best(trial_values)
            trial_bound = float(trial.sum() + trial_values[trial_chosen].sum())
            trial_unserved = 1.0 - relaxation.times_served(trial_chosen)
            # Averaging stops the zigzag. The finer the steps, the longer the average runs.
            latest_weight = min(max(0.6 * self.step**0.5, 0.05), most_weight)
            self.failures += 1
            if trial_bound > bound:
                self.multipliers, bound, unserved = trial, trial_bound, trial_unserved
                values, chosen, self.failures = trial_values, trial_chosen, 0
                if trial_unserved @ move >= 0:
                    self.step = min(_GROW * self.step, _LARGEST_STEP)
            elif self.failures >= max(3, 0.7 / most_weight):
                self.step, self.failures = _SHRINK * self.step, 0
            direction = (1 - latest_weight) * direction + latest_weight * trial_unserved
            weight = max(1 / (number + 2), 0.08)
            usage *= 1 - weight
            usage[trial_chosen] += weight
        self.direction = direction
        if_open, if_closed = selection.penalties(values)
        return LagrangianBound(bound, chosen, usage, bound + if_open, bound + if_closed)


@dataclass(frozen=True, eq=False)
class LagrangianBound:
    """The bound after a round of ascent, and the centers that the relaxation chose.

    `usage` is how often each center was chosen lately, from 0 to 1. `if_open` and `if_closed`
    bound the plans in which a center is open, and closed.
    """

    bound: float
    chosen: Ints
    usage: Floats
    if_open: Floats
    if_closed: Floats


def first_ascent(costs: Floats, fixed_costs: Floats, centers: Ints) -> VolumeAscent:
    """Start each multiplier between the two cheapest open centers' costs, as at an optimum."""
    cheapest = costs.min(axis=0)
    dearest = np.max(costs, axis=0, where=costs < np.inf, initial=-np.inf)
    ranked = np.partition(np.vstack([np.minimum(costs[centers], dearest), dearest]), 1, axis=0)
    scales = ranked[1] - cheapest + np.abs(fixed_costs[centers]).sum() / len(cheapest) / 4
    scales += 0.01 * scales.mean() or 1.0
    return VolumeAscent(ranked[0] + 0.2 * (ranked[1] - ranked[0]), scales)
