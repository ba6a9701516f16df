"""The exact step: PuLP and HiGHS on the plans in a scope."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.discrete.highs import Run, scale_into
from mfa.engines.discrete.location import evaluate
from mfa.engines.discrete.model import Scope, build_model
from mfa.engines.discrete.record import Record

# In HiGHS's units, where a plan costs between a thousand and a million.
_NOISE = 1e-7
_DEAREST = 2.0**26


def solve_exactly(
    record: Record, scope: Scope, outside: float, options: Mapping[str, object]
) -> None:
    """`outside` bounds the plans that are neither in the scope nor dismissed."""
    model = build_model(record.problem, scope, record.watch)
    if model is None:
        return
    record.model_size = len(model.variables), model.lp.numConstraints()
    costs, constant = _avoidable_costs(record, scope, model.costs)
    strict = refused = False

    def collect() -> bool:
        nonlocal refused
        bound, values = run.bound, run.values
        if values is not None:
            refused = not _offer(record, scope, values)
        # A model that holds a known plan is called infeasible only through rounding.
        if start is None or bound < np.inf:
            record.raise_bound(min((bound - _NOISE) / scale + constant, outside))
        record.report()
        return record.proven

    while True:
        refused, scale = False, _scale(record, costs, constant)
        settings = {**_gaps(record, scale, constant), **options}
        if strict:
            settings["mip_feasibility_tolerance"] = 1e-10
        # Lowering a prohibitive cost keeps the bound true, and the arithmetic sound.
        run = Run(model, np.minimum(costs * scale, _DEAREST), settings)
        start = _starting_values(record, scope)
        run.solve(record.watch, start, collect)
        collect()
        # HiGHS lets a plan overfill a center by a millionth, and the scale may have been a poor
        # guess. Either is worth another run.
        if record.finished:
            return
        if refused and not strict:
            strict = True
        elif 1 / 16 < _scale(record, costs, constant) / scale < 16:
            return


def _scale(record: Record, costs: Floats, constant: float) -> float:
    if record.has_plan:
        size = max(abs(record.cost - constant), 1e-3 * abs(record.cost), -costs.min())
    else:
        size = max(np.median(costs) * record.problem.costs.shape[1], -costs.min())
    return float(scale_into(np.array(size or costs.max()), 2.0**10, 2.0**20))


def _gaps(record: Record, scale: float, constant: float) -> dict[str, object]:
    """A little tighter than the record asks, since HiGHS sees only part of the cost."""
    if record.has_plan and record.bound > 0:
        # The tolerance shrinks with the cost, so allow for the cheapest plan conceivable.
        tolerance = (record.cost - record.cutoff) * record.bound / record.cost
        return {"mip_rel_gap": 0.0, "mip_abs_gap": 0.85 * tolerance * scale}
    relative = 0.85 * record.gap if constant >= 0 and record.bound >= constant else 0.0
    return {"mip_rel_gap": relative, "mip_abs_gap": 0.0}


def _avoidable_costs(record: Record, scope: Scope, costs: Floats) -> tuple[Floats, float]:
    """Take out what every plan pays, which would otherwise drown the differences between them."""
    problem = record.problem
    fixed, serving = np.split(costs, [len(problem.costs)])
    settled = np.flatnonzero(scope.settled >= 0)
    constant = (
        problem.costs[scope.settled[settled], settled].sum()
        + problem.cheapest[scope.settled < 0].sum()
        + fixed[scope.must_open].sum()
    )
    avoidable = np.r_[
        np.where(scope.may_open & ~scope.must_open, fixed, 0.0),
        serving - problem.cheapest[scope.branches],
    ]
    return avoidable, float(constant)


def _starting_values(record: Record, scope: Scope) -> Floats | None:
    """The best plan so far, if it lies in the scope."""
    if not record.has_plan:
        return None
    opens = np.zeros(len(scope.must_open), dtype=bool)
    opens[record.centers] = True
    serves = record.assignment[scope.branches] == scope.centers
    covered = serves.sum() + (record.assignment == scope.settled).sum() == len(scope.settled)
    if covered and (scope.must_open <= opens).all() and (opens <= scope.may_open).all():
        return np.concatenate([opens, serves]).astype(float)
    return None


def _offer(record: Record, scope: Scope, values: Floats) -> bool:
    """Whether HiGHS's plan passes the audit."""
    problem = record.problem
    opens, serves = np.split(values > 0.5, [len(scope.must_open)])
    centers, assignment = np.flatnonzero(opens), scope.settled.copy()
    assignment[scope.branches[serves]] = scope.centers[serves]
    record.offer(centers, assignment if problem.capacitated else None)
    return evaluate(problem, centers, assignment) < np.inf
