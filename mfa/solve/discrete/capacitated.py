"""Choosing centers and allocating branches under capacities."""

from __future__ import annotations

import numpy as np

from mfa.arrays import Ints
from mfa.solve.discrete.allocate import allocate
from mfa.solve.discrete.exact import solve_exactly
from mfa.solve.discrete.model import MAX_MODEL_PAIRS, Scope
from mfa.solve.discrete.record import Record
from mfa.solve.discrete.swaps import SwapSearch


def solve_capacitated(record: Record, start: Ints, rng: np.random.Generator) -> None:
    problem = record.problem
    search = SwapSearch(problem.costs, problem.fixed_costs, problem.must_open, problem.open_count)
    centers = search.improve(search.complete(start, rng), record.watch)
    assignment = allocate(problem, centers, record.watch).assignment
    if assignment is not None:
        record.offer(centers, assignment)
    if not record.finished and problem.costs.size <= MAX_MODEL_PAIRS:
        solve_exactly(record, Scope.whole(problem), record.watch, np.inf, {})
