"""Choosing centers when no capacity can bind."""

from __future__ import annotations

import numpy as np

from mfa.arrays import Ints
from mfa.solve.discrete.exact import solve_exactly
from mfa.solve.discrete.model import MAX_MODEL_PAIRS, Scope
from mfa.solve.discrete.record import Record
from mfa.solve.discrete.swaps import SwapSearch


def solve_uncapacitated(record: Record, start: Ints, rng: np.random.Generator) -> None:
    problem = record.problem
    if problem.settled_centers is not None:
        record.offer(problem.settled_centers)
        record.raise_bound(record.cost)
        return
    search = SwapSearch(problem.costs, problem.fixed_costs, problem.must_open, problem.open_count)
    record.offer(search.improve(search.complete(start, rng), record.watch))
    if not record.finished and problem.costs.size <= MAX_MODEL_PAIRS:
        solve_exactly(record, Scope.whole(problem), record.watch, np.inf, {})
