"""The answer to a problem, and the evaluator that audits every plan."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mfa.basics.arrays import Ints
from mfa.engines.discrete.problem import Problem

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, eq=False)
class Location:
    """The open centers and the allocation, with what is proven about them.

    `assignment[branch]` is a center's index. No plan costs less than `bound`.
    The status is "optimal" (proven within the gap asked for), "feasible", "infeasible" (proven,
    and the bound is inf) or "unknown" (no plan found in the time). Without a plan `cost` is None
    and `reason` says why. `variables` and `constraints` count the last PuLP model, if any.
    """

    open: tuple[int, ...]
    assignment: Ints
    cost: float | None
    bound: float
    status: Status
    seconds: float
    variables: int = 0
    constraints: int = 0
    reason: str | None = None

    @property
    def gap(self) -> float | None:
        """The most that a better plan could save, as a fraction of the cost."""
        if self.cost is None:
            return None
        return (self.cost - self.bound) / (abs(self.cost) or abs(self.bound) or 1.0)


def evaluate(problem: Problem, centers: Ints, assignment: Ints) -> float:
    """A plan's cost from the problem alone, or inf if it breaks any rule."""
    center_count, branch_count = problem.costs.shape
    is_open = np.zeros(center_count, dtype=bool)
    is_open[centers] = True
    carried = np.bincount(assignment, problem.loads, center_count)
    if (
        not is_open[assignment].all()
        or not is_open[problem.must_open].all()
        or problem.open_count not in (None, is_open.sum())
        or (carried > problem.room).any()
        or (problem.far is not None and problem.far_load(assignment) > problem.far_room)
    ):
        return np.inf
    serving = problem.costs[assignment, np.arange(branch_count)]
    pooling = problem.pooling_cost * np.sqrt(carried / carried.sum()).sum() if problem.pooled else 0
    return float(serving.sum() + problem.fixed_costs[is_open].sum() + pooling)
