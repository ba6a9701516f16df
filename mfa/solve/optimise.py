"""From a study to the solver and back, with the answer audited."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from mfa import costs
from mfa.allocation import cheapest_center
from mfa.appraisal import Result, appraise
from mfa.errors import InputError
from mfa.finance import annuity_factor
from mfa.solve.milp import Network, solve_allocation
from mfa.study import Solution, Study

DEFAULT_TIME_LIMIT = 60.0
_PROOF_TOLERANCE = 1e-6


def optimise(study: Study, *, time_limit: float = DEFAULT_TIME_LIMIT) -> Result:
    """Minimise present cost with PuLP and HiGHS, opening the optional centers that pay.

    The result's `study` carries the solved plan. If time runs out, the plan is the best found,
    and never worse than the centers as they were given.
    """
    if not time_limit > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {time_limit:g}.")
    started = time.monotonic()
    indices = [i for i, center in enumerate(study.centers) if center.open or center.optional]
    centers = [study.centers[i] for i in indices]
    years = annuity_factor(study.assumptions)
    per_km = years * costs.yearly_cost_per_km(study)
    fixed = [costs.opening_cost(study, c) + years * costs.running_cost(study, c) for c in centers]
    answer = solve_allocation(
        np.array([per_km * costs.round_trip_km(study, center) for center in centers]),
        np.array(fixed),
        np.array([not center.optional for center in centers]),
        time_limit,
    )
    # Inventory costs the same in every plan, so the model leaves it out.
    bound = float(answer.bound + years * costs.ordering(study).cost.sum())

    def audited(network: Study, assignment: list[int]) -> Result:
        seconds = time.monotonic() - started
        size = answer.variables, answer.constraints
        solution = Solution(tuple(assignment), bound, False, seconds, *size)
        result = appraise(replace(network, solution=solution))
        # "Proven" rests on our own price for the plan, not on the solver's.
        if result.present_cost > bound + _PROOF_TOLERANCE * max(bound, 1):
            return result
        return replace(result, study=replace(network, solution=replace(solution, proven=True)))

    if answer.network is None:
        return audited(study, cheapest_center(study, study.open_indices).tolist())
    found = audited(*_applied(study, indices, answer.network))
    if found.status == "optimal":
        return found
    given = audited(study, cheapest_center(study, study.open_indices).tolist())
    return min(found, given, key=lambda result: result.present_cost)


def _applied(study: Study, indices: list[int], found: Network) -> tuple[Study, list[int]]:
    opened = [indices[i] for i in np.flatnonzero(found.open)]
    network = study.changed(
        centers=[replace(center, open=i in opened) for i, center in enumerate(study.centers)]
    )
    # A branch that costs nothing to serve could go anywhere; keep it with its nearest center.
    free = costs.yearly_cost_per_km(study) == 0
    assignment = np.where(free, cheapest_center(study, opened), np.take(indices, found.assignment))
    return network, assignment.tolist()
