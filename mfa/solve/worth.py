"""What each center is worth: the cost of doing without it, the others staying where they are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfa.costing import costs
from mfa.engines.discrete import allocate_quickly
from mfa.investment.appraisal import Result
from mfa.investment.finance import annuity_factor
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
    """Exact without capacities. With them it rests on a quick repacking, and may run high."""
    study, plan = result.study, result.plan
    candidates = open_centers(study)
    if candidates.capacities and len(plan.open) ** 2 * len(study.branches) > _MOST_WORK:
        return []
    problem = candidates.problem()
    matrix, years = problem.costs, annuity_factor(study.assumptions)
    branches = np.arange(matrix.shape[1])
    rows = np.searchsorted(plan.open, plan.assignment)
    now = matrix[rows, branches]
    without_own = matrix.copy()
    without_own[rows, branches] = np.inf
    extra = np.bincount(rows, without_own.min(axis=0) - now, len(plan.open))
    worths = []
    for row, index in enumerate(plan.open):
        if candidates.capacities and np.isfinite(extra[row]) and len(plan.open) > 1:
            packed = allocate_quickly(problem, [r for r in range(len(plan.open)) if r != row])
            extra[row] = np.inf if packed is None else (matrix[packed, branches] - now).sum()
        if not np.isfinite(extra[row]):
            worths.append(Worth(index, None, None))
            continue
        center = study.centers[index]
        annual = float(extra[row]) / years - costs.running_cost(study, center)
        worths.append(Worth(index, annual, years * annual - costs.opening_cost(study, center)))
    return worths
