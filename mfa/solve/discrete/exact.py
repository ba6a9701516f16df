"""The exact step: PuLP and HiGHS on the plans in a scope."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfa.arrays import Floats
from mfa.solve.discrete.highs import Run, scale_into
from mfa.solve.discrete.model import Scope, build_model
from mfa.solve.discrete.record import Record


def solve_exactly(
    record: Record, scope: Scope, outside: float, options: Mapping[str, object]
) -> None:
    """`outside` bounds the plans that are neither in the scope nor dismissed."""
    problem, watch = record.problem, record.watch
    model = build_model(problem, scope, watch)
    if model is None:
        return
    record.model_size = len(model.variables), model.lp.numConstraints()
    costs, constant = _avoidable_costs(record, scope, model.costs)
    typical = record.cost - constant if record.has_plan else np.median(costs) * len(scope.settled)
    size = max(abs(typical), 1e-6 * np.abs(costs).max())
    scale = float(scale_into(np.array(size), 2.0**10, 2.0**20))
    tolerance = record.cost - record.cutoff if record.has_plan else 0.0
    gaps = {
        "mip_rel_gap": 0.0 if record.has_plan or constant < 0 else 0.9 * record.gap,
        "mip_abs_gap": 0.0 if record.cost == record.bound else _safe(record, tolerance) * scale,
    }

    # HiGHS lets a plan overfill a center by a millionth. If the audit refuses one, be stricter.
    for strictness in (1e-6, 1e-10):
        run = Run(
            model, costs * scale, {**gaps, "mip_feasibility_tolerance": strictness, **options}
        )

        def collect(run: Run = run) -> bool:
            bound, values = run.bound, run.values
            if values is not None:
                _offer(record, scope, values)
            record.raise_bound(min(bound / scale + constant, outside))
            record.report()
            return record.proven

        run.solve(watch, _starting_values(record, scope), collect)
        collect()
        if run.values is None or record.finished or watch.expired:
            return
        if record.cost <= costs @ run.values.round() + constant + abs(tolerance):
            return


def _safe(record: Record, tolerance: float) -> float:
    """The tolerance shrinks with the cost, so leave enough for the cheapest plan conceivable."""
    if not record.has_plan or record.bound <= 0:
        return 0.0
    return 0.99 * tolerance * record.bound / record.cost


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


def _offer(record: Record, scope: Scope, values: Floats) -> None:
    opens, serves = np.split(values > 0.5, [len(scope.must_open)])
    assignment = scope.settled.copy()
    assignment[scope.branches[serves]] = scope.centers[serves]
    record.offer(np.flatnonzero(opens), assignment if record.problem.capacitated else None)
