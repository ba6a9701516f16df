"""Allocation to fixed centers that keeps a promise: only so much load may be served from afar."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.problem import Problem

_BISECTIONS = 9


def keep_promise(problem: Problem, allocate: Callable[[Problem], Ints | None]) -> Ints | None:
    """Among all the problem's centers. `allocate` knows every rule but the promise."""
    assert problem.far is not None
    found = allocate(problem.with_far_priced(0.0))
    if found is None or problem.far_load(found) <= problem.far_room:
        return found
    near = np.where(problem.far, np.inf, problem.costs)
    if problem.loads[np.isinf(near.min(axis=0))].sum() > problem.far_room:
        return None
    if not (problem.capacitated or problem.pooled):
        return _bring_near(problem, near, found)
    # Raise the price of far load until the promise is kept, and then lower it as far as may be.
    best, low, high, price = None, 0.0, np.inf, problem.typical_far_price
    for _ in range(_BISECTIONS):
        found = allocate(problem.with_far_priced(price))
        if found is not None and problem.far_load(found) <= problem.far_room:
            best, high = found, price
        else:
            low = price
        price = 8 * low if high == np.inf else (low + high) / 2
    return best


def _bring_near(problem: Problem, near: Floats, assignment: Ints) -> Ints:
    """A knapsack: move those that lose least a unit, then the one that finishes most cheaply."""
    assert problem.far is not None
    branches, extra = np.arange(len(assignment)), near.min(axis=0) - problem.cheapest
    movable = problem.far[assignment, branches] & np.isfinite(extra) & (problem.loads > 0)
    order = branches[movable][np.argsort(extra[movable] / problem.loads[movable], kind="stable")]
    loads, extra = problem.loads[order], extra[order]
    excess = problem.far_load(assignment) - problem.far_room
    whole = min(int(np.searchsorted(loads.cumsum(), excess)), len(order) - 1)
    enough = loads[whole:] >= excess - loads[:whole].sum()
    moved = [*range(whole), whole + int(np.where(enough, extra[whole:], np.inf).argmin())]
    spare = loads[moved].sum() - excess
    assignment = assignment.copy()
    for position in sorted(moved, key=lambda position: -extra[position]):
        if loads[position] < spare:
            spare -= loads[position]
        else:
            assignment[order[position]] = near[:, order[position]].argmin()
    return assignment
