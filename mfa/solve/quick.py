"""The answer for the centers as they stand, fast enough for every drag."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mfa.basics.errors import InputError, NoPlanError
from mfa.costing.plan import broken_rule
from mfa.engines.discrete import allocate_quickly
from mfa.engines.watch import Watch
from mfa.investment.allocation import cheapest_center
from mfa.investment.appraisal import Result, priced, routed
from mfa.investment.objective import Objective
from mfa.solve.candidates import open_centers
from mfa.solve.choice import choose_centers
from mfa.solve.diagnosis import obvious_obstacle
from mfa.solve.phasing import phased
from mfa.solve.request import Request
from mfa.study import Study

_SECONDS_WHEN_TIGHT = 1.0


def appraise(study: Study) -> Result:
    """Price the study's solved plan, or else allocate the branches to its open centers.

    That allocation is optimal unless a capacity or the promise binds, or stock is pooled; then
    `optimise` may improve on it.
    Raises NoPlanError if the open centers cannot keep to the rules.
    """
    if study.routes and not study.routes.in_case:
        # Tours that were only looked at leave the case as it was, their allocation included.
        return replace(appraise(replace(study, solution=None, routes=None)), study=study)
    if study.solution:
        result = routed(study) if study.routes else priced(study, study.solution.assignment)
        if fault := broken_rule(study, result.plan):
            raise InputError(f"The solved plan breaks a rule: {fault}. Solve again.")
        result = result.solved(study.solution)
        return phased(result) if study.rollout and study.rollout.in_case else result
    if not Objective.of(study).pools_stock or len(study.open_indices) == 1:
        result = priced(study, cheapest_center(study, study.open_indices, ruled=True))
        if not broken_rule(study, result.plan):
            return replace(result, bound=result.present_cost, status="optimal")
    candidates = open_centers(study)
    if obstacle := obvious_obstacle(candidates):
        raise NoPlanError(obstacle)
    problem = candidates.problem()
    rows = allocate_quickly(problem, range(len(candidates.centers)))
    if rows is None:
        return choose_centers(
            study, Request(allocate_only=True), Watch.lasting(_SECONDS_WHEN_TIGHT)
        )
    # No plan beats each branch at its cheapest center, with all the stock in one place.
    bound = float(problem.cheapest.sum() + problem.fixed_costs.sum() + problem.pooling_cost)
    return replace(priced(study, np.take(study.open_indices, rows)), bound=bound)
