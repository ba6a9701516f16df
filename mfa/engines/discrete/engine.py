"""The entry points: check the request, choose a method, and word the outcome."""

from __future__ import annotations

import time
from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import frozen
from mfa.basics.errors import InputError
from mfa.engines.discrete.capacitated import solve_capacitated
from mfa.engines.discrete.exact import solve_exactly
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.large import is_large, solve_large
from mfa.engines.discrete.location import Location, Status
from mfa.engines.discrete.model import Scope
from mfa.engines.discrete.obstacles import find_obstacle, general_obstacle
from mfa.engines.discrete.pooled import solve_pooled
from mfa.engines.discrete.problem import Problem
from mfa.engines.discrete.promised import solve_promised
from mfa.engines.discrete.uncapacitated import solve_uncapacitated
from mfa.engines.watch import Watch


def locate(
    costs: ArrayLike,
    *,
    fixed_costs: ArrayLike | None = None,
    open_count: int | None = None,
    loads: ArrayLike | None = None,
    capacities: ArrayLike | None = None,
    time_limit: float = 60.0,
    gap: float = 1e-4,
) -> Location:
    """Choose which centers open, and one center for each branch, at the least total cost.

    `costs[center, branch]` is inf where a pair is forbidden. `open_count` opens exactly that many
    centers; without it, as many open as pay. The `loads` of a center's branches may not add up
    to more than its capacity. The search ends after `time_limit` seconds, or once no plan can be
    cheaper by more than the fraction `gap`.
    """
    watch = Watch.lasting(_non_negative("time_limit", time_limit, "a number of seconds"))
    problem = Problem(costs, fixed_costs, None, open_count, loads, capacities)
    return solve(problem, watch, gap=gap)


def solve(
    problem: Problem,
    watch: Watch,
    *,
    gap: float = 1e-4,
    seed: int = 0,
    start: Sequence[int] | None = None,
    full_model: bool = False,
) -> Location:
    """Find the cheapest plan and a bound, until the gap is met or `watch` expires.

    `start` lists centers to begin from, and may hold too few or too many. `full_model` has PuLP
    solve the unreduced model, with no search in front of it. With a pooling cost or a promise, a
    large problem also ends when its bound stalls.
    """
    began = time.monotonic()
    gap = min(_non_negative("gap", gap, "a fraction such as 0.0001"), 1.0)
    centers = problem.center_indices([] if start is None else list(start))
    incumbent = Incumbent(problem, watch, gap)
    scope = Scope.whole(problem) if full_model else None
    if obstacle := find_obstacle(problem):
        incumbent.raise_bound(np.inf)
    elif scope is not None:
        incumbent.report("Solving the full model")
        solve_exactly(incumbent, scope, np.inf, {"random_seed": seed})
    elif problem.far is not None:
        solve_promised(incumbent, centers, solve)
    else:
        incumbent.report()
        method = solve_capacitated if problem.capacitated else solve_uncapacitated
        method = solve_pooled if problem.pooled else method
        if is_large(problem):
            solve_large(incumbent, centers, np.random.default_rng(seed), solve)
        if not incumbent.has_plan:
            method(incumbent, centers, np.random.default_rng(seed))

    status: Status
    if incumbent.has_plan:
        status, reason = "optimal" if incumbent.proven or incumbent.within_gap else "feasible", None
    elif incumbent.proven:
        status, reason = "infeasible", obstacle or general_obstacle(problem)
    else:
        status, reason = "unknown", "No plan was found in the time allowed. One may still exist."
    return Location(
        tuple(incumbent.centers.tolist()),
        frozen(incumbent.assignment, np.int64),
        incumbent.cost if incumbent.has_plan else None,
        np.inf if status == "infeasible" else incumbent.bound,
        status,
        time.monotonic() - began,
        *incumbent.model_size,
        reason,
    )


def _non_negative(name: str, value: object, meaning: str) -> float:
    if not (isinstance(value, Real) and float(value) >= 0):
        raise InputError(f"{name} is {value!r}. Give {meaning}, zero or more.")
    return float(value)
