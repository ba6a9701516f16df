"""The paper's equations (4) to (7) in PuLP, solved by HiGHS. Costs in, allocation out.

    minimise    sum C_ij X_ij + sum F_i O_i      (4)
    subject to  sum over i of X_ij = 1           (5)
                X_ij <= O_i                      the link that the paper leaves out
                X_ij and O_i binary              (6), (7)
"""

from __future__ import annotations

import time
from dataclasses import dataclass

import highspy
import numpy as np
import pulp

from mfa.arrays import Flags, Floats, Ints
from mfa.errors import InputError

# Up to this many center-branch pairs the model is built whole, as the paper writes it.
WHOLE_MODEL_PAIRS = 30_000
MAX_MODEL_PAIRS = 200_000


@dataclass(frozen=True, eq=False)
class Network:
    open: Flags
    assignment: Ints


@dataclass(frozen=True, eq=False)
class Answer:
    """`network` is None if time ran out before HiGHS found any plan."""

    network: Network | None
    bound: float
    variables: int
    constraints: int


def solve_allocation(
    costs: Floats, fixed_costs: Floats, must_open: Flags, time_limit: float
) -> Answer:
    """`costs[center, branch]` is C, and `fixed_costs[center]` is F."""
    deadline = time.monotonic() + time_limit
    pairs = _pairs_to_model(costs, must_open)
    modelled = pairs.any(axis=0)
    assignment = costs.argmin(axis=0)
    cheapest = costs.min(axis=0)

    # Variables are named by index: PuLP would turn "DC-1" and "DC 1" into one name.
    problem = pulp.LpProblem("allocation", pulp.LpMinimize)
    opens = [
        problem.add_variable(f"O_{i}", int(required), 1, pulp.LpInteger)
        for i, required in enumerate(must_open)
    ]
    serves = {
        (i, j): problem.add_variable(f"X_{i}_{j}", 0, 1, pulp.LpInteger)
        for i, j in np.argwhere(pairs).tolist()
    }
    # HiGHS works to absolute tolerances, so bring money of any size to a like scale.
    scale = 1e6 / (cheapest.sum() + fixed_costs.sum() or 1.0)
    problem += pulp.LpAffineExpression(
        [(variable, costs[pair] * scale) for pair, variable in serves.items()]
        + list(zip(opens, fixed_costs * scale, strict=True))
    )
    for j in np.flatnonzero(modelled).tolist():
        problem += pulp.lpSum(serves[i, j] for i in np.flatnonzero(pairs[:, j]).tolist()) == 1
    for (i, _), variable in serves.items():
        problem += variable <= opens[i]

    problem.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=max(deadline - time.monotonic(), 0)))

    # PuLP calls a solve that ran out of time "Optimal", so ask HiGHS itself.
    info = problem.solverModel.getInfo()
    bound = float(cheapest.sum() + fixed_costs[must_open].sum())
    size = len(opens) + len(serves), problem.numConstraints()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Answer(None, bound, *size)
    for (i, j), variable in serves.items():
        if variable.varValue > 0.5:
            assignment[j] = i
    bound = max(bound, info.mip_dual_bound / scale + float(cheapest[~modelled].sum()))
    opened = np.array([variable.varValue > 0.5 for variable in opens])
    return Answer(Network(opened, assignment), bound, *size)


def _pairs_to_model(costs: Floats, must_open: Flags) -> Flags:
    """In a large model, leave out what no optimum needs.

    No branch goes to a center dearer than one that must open anyway. A branch left with that
    center alone is settled, and needs no variable.
    """
    pairs = np.ones(costs.shape, dtype=bool)
    if costs.size > WHOLE_MODEL_PAIRS and must_open.any():
        pairs = costs <= costs[must_open].min(axis=0)
        pairs[:, pairs.sum(axis=0) == 1] = False
    if pairs.sum() > MAX_MODEL_PAIRS:
        raise InputError(
            f"Choosing among these centers means weighing {pairs.sum():,} center-branch pairs, "
            f"and the limit is {MAX_MODEL_PAIRS:,}. Make fewer centers optional, or merge "
            "nearby branches."
        )
    return pairs
