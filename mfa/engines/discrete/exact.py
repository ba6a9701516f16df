"""The exact step: PuLP and HiGHS on the plans in a scope."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.chords import Chords
from mfa.engines.discrete.highs import HighsSolver, scale_into
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.location import evaluate
from mfa.engines.discrete.model import Scope, build_model

# In HiGHS's units, where a plan costs between a thousand and a million.
_NOISE = 1e-7
_DEAREST = 2.0**26
_STRICT: dict[str, object] = {"mip_feasibility_tolerance": 1e-10}
# A run with a limit on its nodes is not repeated once it leaves this much of the gap.
_STALLED = 0.7


def solve_exactly(
    incumbent: Incumbent, scope: Scope, outside: float, options: Mapping[str, object]
) -> None:
    """Solve the model of a scope, and pass its plans and its bound to the incumbent.

    `outside` bounds the plans that are neither in the scope nor pruned.
    """
    problem = incumbent.problem
    if not problem.pooled:
        _solve_model(incumbent, scope, outside, options, None)
        return
    chords = Chords(problem, *scope.load_range(problem.shares))
    if incumbent.has_plan:
        chords.refine(incumbent.assignment)
    # Chords price a plan too low until they bend at its loads, so solve again with those.
    strict: dict[str, object] = {}
    while True:
        gap = incumbent.cost - incumbent.bound
        found = _solve_model(incumbent, scope, outside, {**options, **strict}, chords)
        stalled = "mip_max_nodes" in options and incumbent.cost - incumbent.bound > _STALLED * gap
        if found is None or incumbent.finished or stalled or incumbent.bound >= outside:
            return
        if not chords.refine(found):
            if strict:
                return
            strict = _STRICT


def _solve_model(
    incumbent: Incumbent,
    scope: Scope,
    outside: float,
    options: Mapping[str, object],
    chords: Chords | None,
) -> Ints | None:
    """Build and solve one model. Returns the allocation that HiGHS ended with, if any."""
    model = build_model(incumbent.problem, scope, incumbent.watch, chords)
    if model is None:
        return None
    incumbent.model_size = len(model.variables), model.lp.numConstraints()
    costs, constant = _avoidable_costs(incumbent, scope, model.costs)
    strict = refused = False

    def collect() -> bool:
        nonlocal refused
        bound, values = solver.bound, solver.values
        if values is not None:
            refused = not _offer(incumbent, scope, values)
        # A model that holds a known plan is called infeasible only through rounding.
        if start is None or bound < np.inf:
            incumbent.raise_bound(min((bound - _NOISE) / scale + constant, outside))
        incumbent.report()
        return incumbent.proven

    while True:
        refused, scale = False, _scale(incumbent, costs, constant)
        settings = {**_gaps(incumbent, scale, constant), **options, **(_STRICT if strict else {})}
        # Lowering a prohibitive cost keeps the bound true, and the arithmetic sound.
        solver = HighsSolver(model, np.minimum(costs * scale, _DEAREST), settings)
        start = _starting_values(incumbent, scope, chords)
        solver.run(incumbent.watch, start, collect)
        collect()
        # HiGHS lets a plan overfill a center by a millionth, and the scale may have been a poor
        # guess. Either is worth another run.
        if refused and not strict and not incumbent.finished:
            strict = True
        elif incumbent.finished or 1 / 16 < _scale(incumbent, costs, constant) / scale < 16:
            return None if solver.values is None else _read_plan(scope, solver.values)[1]


def _scale(incumbent: Incumbent, costs: Floats, constant: float) -> float:
    if incumbent.has_plan:
        size = max(abs(incumbent.cost - constant), 1e-3 * abs(incumbent.cost), -costs.min())
    else:
        size = max(np.median(costs) * incumbent.problem.costs.shape[1], -costs.min())
    return float(scale_into(np.array(size or costs.max()), 2.0**10, 2.0**20))


def _gaps(incumbent: Incumbent, scale: float, constant: float) -> dict[str, object]:
    """HiGHS's gap options: a little tighter than ours, since it sees only part of the cost."""
    if incumbent.has_plan and incumbent.bound > 0:
        # The tolerance shrinks with the cost, so allow for the cheapest plan conceivable.
        tolerance = (incumbent.cost - incumbent.cutoff) * incumbent.bound / incumbent.cost
        return {"mip_rel_gap": 0.0, "mip_abs_gap": 0.85 * tolerance * scale}
    relative = 0.85 * incumbent.gap if constant >= 0 and incumbent.bound >= constant else 0.0
    return {"mip_rel_gap": relative, "mip_abs_gap": 0.0}


def _avoidable_costs(incumbent: Incumbent, scope: Scope, costs: Floats) -> tuple[Floats, float]:
    """Take out what every plan pays, which would otherwise drown the differences between them."""
    problem = incumbent.problem
    fixed, serving, pooling = np.split(costs, np.cumsum([len(problem.costs), len(scope.centers)]))
    settled = np.flatnonzero(scope.settled >= 0)
    constant = (
        problem.costs[scope.settled[settled], settled].sum()
        + problem.cheapest[scope.settled < 0].sum()
        + fixed[scope.must_open].sum()
    )
    avoidable = np.r_[
        np.where(scope.may_open & ~scope.must_open, fixed, 0.0),
        serving - problem.cheapest[scope.branches],
        pooling,
    ]
    return avoidable, float(constant)


def _starting_values(incumbent: Incumbent, scope: Scope, chords: Chords | None) -> Floats | None:
    """The best plan so far, if it lies in the scope."""
    if not incumbent.has_plan:
        return None
    opens = np.zeros(len(scope.must_open), dtype=bool)
    opens[incumbent.centers] = True
    serves = incumbent.assignment[scope.branches] == scope.centers
    covered = serves.sum() + (incumbent.assignment == scope.settled).sum() == len(scope.settled)
    if covered and (scope.must_open <= opens).all() and (opens <= scope.may_open).all():
        pooling = chords.values(incumbent.centers, incumbent.assignment) if chords else np.empty(0)
        return np.concatenate([opens, serves, pooling])
    return None


def _offer(incumbent: Incumbent, scope: Scope, values: Floats) -> bool:
    """Offer HiGHS's plan to the incumbent. Returns whether it passes the audit."""
    problem = incumbent.problem
    centers, assignment = _read_plan(scope, values)
    ruled = problem.capacitated or problem.pooled or problem.far is not None
    incumbent.offer(centers, assignment if ruled else None)
    return evaluate(problem, centers, assignment) < np.inf


def _read_plan(scope: Scope, values: Floats) -> tuple[Ints, Ints]:
    """The open centers and the assignment."""
    opens, serves, _ = np.split(values > 0.5, np.cumsum([len(scope.must_open), len(scope.centers)]))
    assignment = scope.settled.copy()
    assignment[scope.branches[serves]] = scope.centers[serves]
    return np.flatnonzero(opens), assignment
