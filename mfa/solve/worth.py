"""What each center is worth: the cost of doing without it, the others staying where they are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Ints
from mfa.costing.plan import root_shares
from mfa.engines.discrete import Problem, allocate_quickly
from mfa.investment.appraisal import Result
from mfa.investment.objective import FIRST_YEAR, Objective
from mfa.solve.candidates import open_centers

# Past this many centers × centers × branches, repacking for each center would hold up the page.
_MOST_WORK = 30_000_000


@dataclass(frozen=True)
class Worth:
    """The figures are None if the other centers could not be made to keep to the rules."""

    center: int
    annual_cost: float | None
    # Over the horizon, less the investment that would be spared.
    present_value: float | None


def worth_of_centers(result: Result) -> list[Worth]:
    """Exact unless capacities or pooled stock call for a quick repacking, which may run high."""
    study, plan = result.study, result.plan
    candidates = open_centers(study)
    if candidates.capacities and len(plan.open) ** 2 * len(study.branches) > _MOST_WORK:
        return []
    problem = candidates.problem()
    first_year = candidates.problem(objective=Objective(study, FIRST_YEAR))
    rows = np.searchsorted(plan.open, plan.assignment)
    without_own = problem.costs.copy()
    without_own[rows, np.arange(rows.size)] = np.inf
    second_best, stranded = without_own.argmin(axis=0), np.isinf(without_own.min(axis=0))
    worths = []
    for row, index in enumerate(plan.open):
        others = [other for other in range(len(plan.open)) if other != row]
        moved: Ints | None = np.where(rows == row, second_best, rows)
        if stranded[rows == row].any():
            moved = None
        elif candidates.capacities or problem.far is not None:
            moved = allocate_quickly(problem, others)
        if moved is None:
            worths.append(Worth(index, None, None))
        else:
            extra = (_extra(each, rows, moved, row) for each in (first_year, problem))
            worths.append(Worth(index, *extra))
    return worths


def _extra(problem: Problem, before: Ints, after: Ints, closed: int) -> float:
    changed = np.flatnonzero(before != after)
    extra = (problem.costs[after[changed], changed] - problem.costs[before[changed], changed]).sum()
    if problem.pooling_cost:
        was, now = (
            root_shares(np.bincount(rows, problem.loads).astype(float)) for rows in (before, after)
        )
        extra += problem.pooling_cost * (now.sum() - was.sum())
    return float(extra - problem.fixed_costs[closed])
