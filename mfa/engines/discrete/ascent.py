"""A Lagrangian lower bound, raised by the volume algorithm.

Drop "each branch has one center" and pay a reward R_j for serving branch j. Each center then
takes the branches that it profits from, and has a value V_i = F_i + sum of (C_ij - R_j). For any
rewards, sum of R_j plus the values of the best choice of centers is a true lower bound.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.choice import Choice
from mfa.engines.discrete.record import Record

_STEPS_A_ROUND = 30
_FIRST_STEP = 0.15
_SMALLEST_STEP = 1e-4
_LARGEST_STEP = 2.0
_GROW = 1.2
_SHRINK = 0.7


class Relaxation(Protocol):
    def values(self, rewards: Floats) -> Floats:
        """V for each center."""

    def times_served(self, centers: Ints) -> Floats:
        """How many of these centers take each branch, at the rewards last valued."""


@dataclass(eq=False)
class Ascent:
    """The best rewards so far, which carry over when the set of centers shrinks.

    `scales` is how far each reward moves in a step: a city's must move further than a village's.
    """

    rewards: Floats
    scales: Floats
    step: float = _FIRST_STEP
    direction: Floats | None = None
    failures: int = 0

    @property
    def stalled(self) -> bool:
        return self.step < _SMALLEST_STEP

    def afresh(self) -> Ascent:
        return Ascent(self.rewards, self.scales)

    def climb(self, relaxation: Relaxation, choice: Choice, record: Record) -> Summit:
        """One round of steps, each sized by the distance to the best plan's cost."""
        cutoff = record.cutoff
        # With many branches, hasty early steps leave noise in the rewards that is slow to fade.
        most_news = min(max(60 / len(self.rewards), 0.1), 0.4)
        values = relaxation.values(self.rewards)
        chosen = choice.best(values)
        bound = float(self.rewards.sum() + values[chosen].sum())
        usage = np.zeros(len(values))
        usage[chosen] = 1.0
        unserved = 1.0 - relaxation.times_served(chosen)
        direction = unserved if self.direction is None else self.direction
        for number in range(_STEPS_A_ROUND):
            if not unserved.any():
                self.step = 0.0
            if bound >= cutoff or self.stalled or record.watch.expired:
                break
            move = direction * self.scales
            target = record.cost if record.has_plan else bound + 0.3 * self.scales.sum()
            length = max(float(move @ direction), 1e-3 * float(self.scales[0]))
            trial = self.rewards + move * (self.step * (target - bound) / length)
            trial_values = relaxation.values(trial)
            trial_chosen = choice.best(trial_values)
            trial_bound = float(trial.sum() + trial_values[trial_chosen].sum())
            trial_unserved = 1.0 - relaxation.times_served(trial_chosen)
            # Averaging stops the zigzag. The finer the steps, the longer the average runs.
            news = min(max(0.6 * self.step**0.5, 0.05), most_news)
            self.failures += 1
            if trial_bound > bound:
                self.rewards, bound, unserved = trial, trial_bound, trial_unserved
                values, chosen, self.failures = trial_values, trial_chosen, 0
                if trial_unserved @ move >= 0:
                    self.step = min(_GROW * self.step, _LARGEST_STEP)
            elif self.failures >= max(3, 0.7 / most_news):
                self.step, self.failures = _SHRINK * self.step, 0
            direction = (1 - news) * direction + news * trial_unserved
            weight = max(1 / (number + 2), 0.08)
            usage *= 1 - weight
            usage[trial_chosen] += weight
        self.direction = direction
        if_open, if_closed = choice.penalties(values)
        return Summit(bound, chosen, usage, bound + if_open, bound + if_closed)


@dataclass(frozen=True, eq=False)
class Summit:
    """`usage` is how often each center was chosen lately, from 0 to 1.

    `if_open` and `if_closed` bound the plans in which a center is open, and closed.
    """

    bound: float
    chosen: Ints
    usage: Floats
    if_open: Floats
    if_closed: Floats


def first_ascent(costs: Floats, fixed_costs: Floats, centers: Ints) -> Ascent:
    """At a proven optimum, each reward lies between the two cheapest open centers' costs."""
    cheapest = costs.min(axis=0)
    dearest = np.max(costs, axis=0, where=costs < np.inf, initial=-np.inf)
    ranked = np.partition(np.vstack([np.minimum(costs[centers], dearest), dearest]), 1, axis=0)
    scales = ranked[1] - cheapest + np.abs(fixed_costs[centers]).sum() / len(cheapest) / 4
    scales += 0.01 * scales.mean() or 1.0
    return Ascent(ranked[0] + 0.2 * (ranked[1] - ranked[0]), scales)
