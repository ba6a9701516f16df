"""Groups of branches that rank the centers alike, and the problem in which each group is one."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Ints
from mfa.engines.discrete.problem import Problem

_LANDMARKS = 16


def alike_branches(problem: Problem, count: int, rng: np.random.Generator) -> Ints:
    """Each branch's group, of about `count`. Those tied to one center form a group of it.

    Costs from a few centers, less their mean and over their spread, place a branch whatever its
    size. Each joins the nearest of some seeds, and large branches are the likeliest seeds.
    """
    from scipy.spatial import KDTree  # Slow to load.

    allowed = np.isfinite(problem.costs).sum(axis=0)
    # Where pairs are forbidden, it takes more landmarks for each branch to see some.
    wanted = min(
        _LANDMARKS * len(problem.costs) / allowed.mean(), 6 * _LANDMARKS, len(problem.costs)
    )
    costs = problem.costs[rng.choice(len(problem.costs), int(wanted), replace=False)]
    dearest = np.maximum(
        np.max(costs, axis=0, where=costs < np.inf, initial=-np.inf), problem.cheapest
    )
    costs = np.minimum(costs, 2 * dearest - problem.cheapest)
    spreads = costs.std(axis=0)
    places = ((costs - costs.mean(axis=0)) / np.where(spreads > 0, spreads, 1.0)).T
    weights = spreads + (0.1 * spreads.mean() or 1.0)
    seeds = rng.choice(len(places), count, replace=False, p=weights / weights.sum())
    groups = KDTree(places[seeds]).query(places, eps=0.5)[1]
    groups[allowed == 1] = count + problem.costs[:, allowed == 1].argmin(axis=0)
    numbered: Ints = np.unique(groups, return_inverse=True)[1]
    return numbered


def merged(problem: Problem, groups: Ints) -> Problem:
    """Each of its plans is a plan of the problem, at the same cost."""
    return Problem(
        np.array([np.bincount(groups, row) for row in problem.costs]),
        problem.fixed_costs,
        problem.must_open,
        problem.open_count,
        np.bincount(groups, problem.loads),
        problem.capacities,
        pooling_cost=problem.pooling_cost,
    )
