"""Whether any choice of centers reaches every branch, when pairs are forbidden.

    find O with  sum over the centers allowed for j of O_i >= 1  and  sum O_i <= N

This model has no X, so HiGHS settles it far sooner than the full one. It starts with the branches
that are hardest to reach, and gains others only when its answer misses them.
"""

from __future__ import annotations

import numpy as np
import pulp

from mfa.basics.arrays import Flags, Ints
from mfa.engines.discrete.highs import HighsSolver
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.model import Model
from mfa.engines.discrete.swaps import SwapSearch

_BRANCHES_A_ROUND = 40


def reach_every_branch(
    incumbent: Incumbent, swaps: SwapSearch, allowed: Flags, centers: Ints
) -> Ints:
    """Centers that leave no branch out, unless the solve finishes first.

    If there are none, the incumbent is told that no plan exists.
    """
    problem = incumbent.problem
    if problem.open_count is None or allowed[centers].any(axis=0).all():
        return centers
    incumbent.report("Checking that every branch can be reached")
    lp = pulp.LpProblem("reach", pulp.LpMinimize)
    opens = [
        lp.add_variable(f"O_{i}", int(required), 1, pulp.LpInteger)
        for i, required in enumerate(problem.must_open)
    ]
    lp.setObjective(pulp.lpSum(opens))
    lp += pulp.lpSum(opens) <= problem.open_count
    model = Model(lp, opens, np.ones(len(opens)))
    hardest_first = np.argsort(allowed.sum(axis=0), kind="stable")
    proposed = centers
    while not (incumbent.finished or allowed[centers].any(axis=0).all()):
        missed = hardest_first[~allowed[np.ix_(proposed, hardest_first)].any(axis=0)]
        for branch in _unlike(allowed, missed):
            lp += pulp.lpSum(-opens[i] for i in np.flatnonzero(allowed[:, branch])) <= -1
        incumbent.model_size = len(opens), lp.numConstraints()
        solver = HighsSolver(model, model.costs, {"mip_max_improving_sols": 1})
        solver.run(incumbent.watch, None, lambda: False)
        if solver.values is None:
            if solver.bound == np.inf:
                incumbent.raise_bound(np.inf)
            break
        proposed = np.flatnonzero(solver.values > 0.5)
        centers = swaps.improve(swaps.complete(proposed), incumbent.watch)
    return centers


def _unlike(allowed: Flags, branches: Ints) -> list[int]:
    """Skip a branch that is sure to be reached whenever an earlier one is."""
    picked: list[int] = []
    while len(branches) and len(picked) < _BRANCHES_A_ROUND:
        picked.append(int(branches[0]))
        reaching = np.flatnonzero(allowed[:, picked[-1]])
        branches = branches[~allowed[reaching[:, None], branches].all(axis=0)]
    return picked
