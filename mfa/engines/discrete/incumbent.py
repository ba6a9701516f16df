"""The best plan and the best bound so far, which every step of a solve reads and improves."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.engines.discrete.location import evaluate
from mfa.engines.discrete.problem import Problem
from mfa.engines.watch import Progress, Watch

# Sums of floats, and HiGHS, cannot tell smaller relative differences apart.
PRECISION = 1e-9
# With whole costs, a tolerance of so few units is cheap to give up for the exact optimum.
_FEW_UNITS = 5
_FINE_GAP = 1e-4


class Incumbent:
    """Keeps the cheapest audited plan and the lower bound, and decides what may be pruned."""

    def __init__(self, problem: Problem, watch: Watch, gap: float) -> None:
        self.problem = problem
        self.watch = watch
        self.gap = max(gap, PRECISION)
        self.centers: Ints = np.empty(0, dtype=np.int64)
        self.assignment: Ints = np.empty(0, dtype=np.int64)
        self.cost = math.inf
        self.model_size = (0, 0)
        self._stage = "Looking for a good plan"
        self._bound_of_rest = _simple_bound(problem)
        self._bound_of_pruned = math.inf

    @property
    def has_plan(self) -> bool:
        return self.cost < math.inf

    @property
    def bound(self) -> float:
        bound = min(self._bound_of_rest, self._bound_of_pruned, self.cost)
        if bound < self.cost and self._whole_costs:
            return float(math.ceil(bound - _noise(bound)))
        return bound

    @property
    def cutoff(self) -> float:
        """Plans that cost this much or more are not worth looking for."""
        if not self.has_plan:
            return self._above_every_plan
        tolerance = self.gap * abs(self.cost)
        few_units = _FEW_UNITS if self.gap <= _FINE_GAP else 1
        if tolerance < few_units and self._whole_costs:
            return self.cost - 1 + 2 * _noise(self.cost)
        # A hair inside the tolerance, so that rounding cannot undo a proof.
        return self.cost - 0.999 * tolerance

    @property
    def proven(self) -> bool:
        """Whether the plan is the best within the gap or, with no plan, whether none exists."""
        return self._bound_of_rest >= self.cost or self._bound_of_rest >= self.cutoff

    @property
    def within_gap(self) -> bool:
        """Whether the gap is met. With whole costs, `proven` may ask for more."""
        return self.has_plan and self.cost - self.bound <= self.gap * abs(self.cost)

    @property
    def finished(self) -> bool:
        return self.proven or self.watch.expired

    def offer(self, centers: Ints, assignment: Ints | None = None) -> bool:
        """Keep a plan if it passes the audit and is the cheapest yet.

        Without an assignment, each branch goes to its cheapest open center.
        """
        problem = self.problem
        centers = np.sort(centers)
        if assignment is None:
            assignment = centers[problem.costs[centers].argmin(axis=0)]
        if problem.open_count is None:
            # A center with a negative fixed cost pays even if it serves nobody.
            worth_opening = problem.must_open | (problem.fixed_costs < 0)
            worth_opening[assignment] = True
            centers = np.flatnonzero(worth_opening)
        cost = evaluate(problem, centers, assignment)
        if cost >= self.cost:
            return False
        self.centers, self.assignment, self.cost = centers, assignment, cost
        self.report()
        return True

    def raise_bound(self, bound: float) -> None:
        """Take note of a bound that holds for every plan that has not been pruned."""
        self._bound_of_rest = max(self._bound_of_rest, float(bound))

    def prune(self, bounds: Floats | float) -> Flags:
        """Which of these sets of plans can be ignored from now on, given a bound on each."""
        pruned = np.asarray(bounds >= self.cutoff)
        least = float(np.min(bounds, where=pruned, initial=math.inf))
        self._bound_of_pruned = min(self._bound_of_pruned, least)
        return pruned

    def report(self, stage: str | None = None) -> None:
        self._stage = stage or self._stage
        bound = self.bound
        self.watch.report(
            Progress(
                self._stage,
                self.cost if self.has_plan else None,
                bound if math.isfinite(bound) else None,
            )
        )

    @cached_property
    def _whole_costs(self) -> bool:
        """Whether a better plan must be better by 1 or more. Past 1e8, noise would hide that."""
        problem = self.problem
        if problem.pooled:
            return False
        rows = (problem.fixed_costs, *np.array_split(problem.costs, 8))
        small = np.abs(problem.cheapest).sum() + np.abs(problem.fixed_costs).sum() < 1e8
        return bool(small) and all((row == np.rint(row)).all() for row in rows)

    @cached_property
    def _above_every_plan(self) -> float:
        costs = self.problem.costs
        dearest = np.max(costs, axis=0, where=np.isfinite(costs), initial=0.0)
        pooling = self.problem.pooling_cost * math.sqrt(len(costs))
        return 2 * float(dearest.sum() + np.abs(self.problem.fixed_costs).sum() + pooling) or 1.0


def _noise(cost: float) -> float:
    return min(1e-4 + PRECISION * abs(cost), 0.5)


def _simple_bound(problem: Problem) -> float:
    """Each branch at its cheapest center, one pooled stock, and the least fixed costs."""
    optional = np.sort(problem.fixed_costs[~problem.must_open])
    if problem.open_count is None:
        opened = max(int((optional < 0).sum()), int(not problem.must_open.any()))
    else:
        opened = problem.open_count - int(problem.must_open.sum())
    fixed = problem.fixed_costs[problem.must_open].sum() + optional[:opened].sum()
    return float(problem.cheapest.sum() + fixed + problem.pooled * problem.pooling_cost)
