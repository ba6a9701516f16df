"""The steps of a solve under capacities."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Ints
from mfa.engines.discrete.ascent import first_ascent
from mfa.engines.discrete.covering import reach_every_branch
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.knapsack_nodes import BinaryNodeSolver, FractionalNodeSolver
from mfa.engines.discrete.knapsacks import BinaryKnapsacks
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.relocate import try_centers, with_enough_room
from mfa.engines.discrete.swaps import SwapSearch
from mfa.engines.discrete.territory_nodes import TerritoryNodeSolver
from mfa.engines.discrete.tree import BranchAndBound, solve_root

# Centers × centers × branches, up to which the LP of a node takes a second or two.
_QUICK_LP_WORK = 500_000_000
_FIRST_NODES = 40
_LATER_NODES = 3_000
_LARGE_MODEL = 30_000
_DISTRICT_BRANCHES = (30, 45, 60)


def solve_capacitated(incumbent: Incumbent, start: Ints, rng: np.random.Generator) -> None:
    problem = incumbent.problem
    root = _first_plan(incumbent, start, rng)
    if incumbent.finished:
        return
    incumbent.report("Ruling out poor choices")
    whole = BinaryKnapsacks.suit(problem)
    node_solver: FractionalNodeSolver = FractionalNodeSolver(incumbent, rng)
    soon_sharper = whole or len(problem.costs) * problem.costs.size <= _QUICK_LP_WORK
    solve_root(incumbent, node_solver, root, 0.3 if soon_sharper else 0.03)
    if not incumbent.finished:
        node_solver = (
            BinaryNodeSolver(incumbent, rng)
            if whole
            else TerritoryNodeSolver(incumbent, rng, root.centers)
        )
        solve_root(incumbent, node_solver, root, 0.05)
    if incumbent.finished:
        return

    incumbent.report("Improving the plan and its proof")
    reduced = ReducedModel(incumbent, root, node_solver.pair_bounds)
    tree = BranchAndBound(incumbent, node_solver, root, dives=whole)
    for turn, size in enumerate(_DISTRICT_BRANCHES):
        tree.grow(_FIRST_NODES * 4**turn)
        if not incumbent.has_plan:
            break
        if tree.exhausted:
            reduced.raise_bounds(node_solver.leaf_pair_bounds[root.centers])
        reduced.rework_districts(size, rng)
    # The tree goes on for as long as the model is too large for HiGHS.
    while incumbent.has_plan and tree.grow(_LATER_NODES) and reduced.count_choices() > _LARGE_MODEL:
        pass
    if tree.exhausted:
        reduced.raise_bounds(node_solver.leaf_pair_bounds[root.centers])
    reduced.solve()


def _first_plan(incumbent: Incumbent, start: Ints, rng: np.random.Generator) -> Node:
    """Offer a plan on the centers that would be best without capacities, and return the root."""
    problem = incumbent.problem
    banned = (problem.loads > problem.room[:, None]) | np.isinf(problem.costs)
    costs = np.where(banned, np.inf, problem.costs)
    centers = problem.settled_centers
    if centers is None:
        swaps = SwapSearch(costs, problem.fixed_costs, problem.must_open, problem.open_count, rng)
        centers = swaps.complete(start)
        if len(start):
            try_centers(incumbent, centers)
        centers = swaps.improve(centers, incumbent.watch.within(incumbent.watch.remaining / 3))
        centers = reach_every_branch(incumbent, swaps, ~banned, centers)
        spares = np.setdiff1d(np.flatnonzero(problem.room > 0), centers)
        spares = spares[np.argsort(problem.fixed_costs[spares] / problem.room[spares])]
        centers = with_enough_room(problem, np.r_[centers, spares], len(centers))
    prices = try_centers(incumbent, centers)
    ascent = first_ascent(costs, problem.fixed_costs, centers)
    if problem.settled_centers is not None:
        ascent.multipliers = (costs[centers] + prices[:, None] * problem.loads).min(axis=0)
        fixed = problem.fixed_costs[centers].sum()
        incumbent.raise_bound(
            float(ascent.multipliers.sum() - prices @ problem.room[centers] + fixed)
        )
    return Node.root(problem.must_open, ascent, banned)
