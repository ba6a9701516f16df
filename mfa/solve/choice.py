"""Choose among candidates and allocate the branches, with the solver's answer audited."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mfa.basics.arrays import Ints
from mfa.basics.errors import NoPlanError, OutOfTimeError
from mfa.basics.text import unused
from mfa.costing.promise import is_promised
from mfa.engines import discrete
from mfa.engines.watch import Progress, Watch
from mfa.investment.allocation import cheapest_center
from mfa.investment.appraisal import Result, priced
from mfa.investment.objective import Objective
from mfa.solve.audit import audit
from mfa.solve.candidates import Candidates, candidates_for
from mfa.solve.diagnosis import explain_no_plan, obvious_obstacle
from mfa.solve.request import Request
from mfa.study import Center, Solution, Study

PROOF_GAP = 1e-6
# Packing thousands of branches into capacities cannot be proven closer in any useful time.
_PACKING_GAP = 1e-4
_SMALL_PAIRS = 500
_WHOLE_PAIRS = 30_000


def choose_centers(study: Study, request: Request, watch: Watch) -> Result:
    watch.report(Progress("Pricing every center and branch"))
    return choose_among(candidates_for(study, request), request, watch)


def choose_among(
    candidates: Candidates,
    request: Request,
    watch: Watch,
    begin: Sequence[Center] | None = None,
    gap: float | None = None,
) -> Result:
    """The search starts from the centers at the positions of `begin`, or else the open ones."""
    if obstacle := obvious_obstacle(candidates):
        raise NoPlanError(obstacle)
    problem = candidates.problem(watch)
    sites = {(c.latitude, c.longitude) for c in begin or candidates.centers if c.open}
    start = [row for row, c in enumerate(candidates.centers) if (c.latitude, c.longitude) in sites]
    solve = partial(discrete.solve, problem, watch, gap=gap or proof_gap(candidates))
    whole = solve(full_model=True) if request.full_model or _is_the_papers(candidates) else None
    if whole and (request.full_model or whole.status == "optimal"):
        found = whole
    else:
        found = solve(start=start if start and request.open_count in (None, len(start)) else None)
    if found.status == "infeasible":
        watch.report(Progress("No plan meets the rules. Finding out why"))
        raise NoPlanError(explain_no_plan(candidates, watch))
    if found.status == "unknown":
        raise OutOfTimeError(
            "No plan that meets the rules was found in the time. Allow more time, or loosen the "
            "capacities or the distance limit."
        )
    return audited(candidates, found)


def _is_the_papers(candidates: Candidates) -> bool:
    """Fixed centers without capacities. While that is quick, PuLP solves it as published."""
    pairs = len(candidates.centers) * len(candidates.study.branches)
    plain = not (candidates.capacities or Objective.of(candidates.study).pools_stock)
    plain = plain and not is_promised(candidates.study)
    return all(candidates.must_open) and plain and pairs <= _WHOLE_PAIRS


def proof_gap(candidates: Candidates) -> float:
    pairs = len(candidates.centers) * len(candidates.study.branches)
    packed = candidates.capacities or is_promised(candidates.study)
    return _PACKING_GAP if packed and pairs > _SMALL_PAIRS else PROOF_GAP


def audited(candidates: Candidates, found: discrete.Location) -> Result:
    """Our own evaluator prices the answer and checks its rules; the solver's word is not taken."""
    chosen = not all(candidates.must_open)
    needless = _opened_for_nothing(candidates, found)
    study, index_of_row = _with_choice(candidates, set(found.open) - needless.keys())
    result = priced(study, assignment := index_of_row[found.assignment])
    audit(result, (found.cost or 0.0) - sum(needless.values()))
    if (idle := study.branches.annual_demand == 0).any():
        nearest = cheapest_center(study, study.open_indices, ruled=True)
        result = priced(study, assignment := np.where(idle, nearest, assignment))
    bound = min(found.bound or 0.0, result.present_cost)
    solution = Solution(
        tuple(assignment.tolist()),
        decided="choice" if chosen else "allocation",
        bound=bound if math.isfinite(bound) else None,
        proven=found.status == "optimal",
        seconds=found.seconds,
        variables=found.variables,
        constraints=found.constraints,
        candidates=len(candidates.centers),
        open_count=candidates.open_count,
    )
    return result.solved(solution)


def _opened_for_nothing(candidates: Candidates, found: discrete.Location) -> dict[int, float]:
    """Optional centers that serve nobody, with their cost. One that is dearer to close stays."""
    if candidates.open_count is not None:
        return {}
    objective, centers = Objective.of(candidates.study), candidates.centers
    idle = set(found.open) - set(found.assignment.tolist())
    costs = {row: objective.fixed(centers[row]) for row in idle if centers[row].optional}
    return {row: cost for row, cost in costs.items() if cost >= 0}


def _with_choice(candidates: Candidates, rows: set[int]) -> tuple[Study, Ints]:
    """The study with the chosen centers open, and where each candidate is among its centers."""
    row_of = {c.key: row for row, c in enumerate(candidates.centers) if c.key >= 0}
    sites = [row for row, center in enumerate(candidates.centers) if center.key < 0]
    index_of_row = np.full(len(candidates.centers), -1)
    centers: list[Center] = []
    for center in candidates.study.centers:
        if center.key in row_of:
            row = row_of[center.key]
            index_of_row[row] = len(centers)
            optional = center.optional or candidates.centers[row].optional
            centers.append(replace(center, open=row in rows, optional=optional))
        elif not center.movable:
            centers.append(replace(center, open=False))
    pins = candidates.study.pins
    for row in sorted(rows.intersection(sites)):
        site, taken = candidates.centers[row], {center.name for center in centers}
        index_of_row[row] = len(centers)
        name = unused(site.name, taken)
        centers.append(replace(site, name=name, open=True, optional=False))
    return candidates.study.changed(centers=centers, pins=pins), index_of_row
