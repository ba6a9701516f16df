"""Problems to test on, and brute force that shares no code with the engine."""

import itertools
import math

import numpy as np
import pytest

from mfa.engines.discrete import Problem
from mfa.engines.watch import Watch

RULES = ("fixed_costs", "must_open", "open_count", "capacities", "forbidden")
EVERY_COMBINATION = [
    rules for size in range(len(RULES) + 1) for rules in itertools.combinations(RULES, size)
]


def forever(report=lambda progress: None):
    return Watch(math.inf, report=report)


def stopping_after(checks):
    """A stop button that is pressed at a repeatable moment, which a clock cannot give."""
    counter = itertools.count()
    return Watch(math.inf, stopped=lambda: next(counter) >= checks)


def random_problem(seed, rules, centers=4, branches=6, unit=1.0):
    """Half have small whole numbers, which makes for ties, zero loads and exact fits."""
    rng = np.random.default_rng(seed)
    rounded = np.floor if seed % 2 else np.asarray
    costs = rounded(rng.uniform(0, 12, (centers, branches))) * unit
    given = {}
    if "forbidden" in rules:
        costs[rng.random(costs.shape) < 0.3] = np.inf
    if "fixed_costs" in rules:
        given["fixed_costs"] = rounded(rng.uniform(-1, 15, centers)) * unit
    if "must_open" in rules:
        given["must_open"] = rng.random(centers) < 1.2 / centers
    if "open_count" in rules:
        least = max(np.sum(given.get("must_open", 0)), 1)
        given["open_count"] = int(rng.integers(least, max(least, centers * 2 // 3) + 1))
    if "capacities" in rules:
        given["loads"] = rounded(rng.uniform(0, 9, branches))
        share = given["loads"].sum() / given.get("open_count", max(centers / 2, 1))
        capacities = rounded(share * rng.uniform(0.7, 1.5, centers))
        given["capacities"] = np.where(rng.random(centers) < 0.1, np.inf, capacities)
    if "pooling" in rules:
        given.setdefault("loads", rounded(rng.uniform(0, 9, branches)))
        given["pooling_cost"] = rng.choice([2, 15, 40, 200]) * unit
        given["fixed_costs"] = given.get("fixed_costs", np.zeros(centers)) - unit * (seed % 3) * 3
        costs -= unit * (seed % 5 == 0) * 8
    return Problem(costs, **given)


def plane_problem(seed, centers, branches, slack=None, **given):
    """Weighted distances between random points. `slack` is open capacity over total load."""
    rng = np.random.default_rng(seed)
    sites, points = rng.random((centers, 1, 2)), rng.random((branches, 2))
    loads = rng.uniform(1, 10, branches)
    if "pooling_cost" in given:
        given["loads"] = loads
    if slack is not None:
        each = slack * loads.sum() / given.get("open_count", centers)
        given |= {"loads": loads, "capacities": np.full(centers, each)}
    return Problem(np.linalg.norm(sites - points, axis=2) * loads, **given)


def open_sets(problem):
    centers = range(len(problem.costs))
    required = set(np.flatnonzero(problem.must_open))
    for size in [problem.open_count] if problem.open_count else range(1, len(centers) + 1):
        yield from (list(s) for s in itertools.combinations(centers, size) if required <= set(s))


def every_plan(problem):
    """For each set of open centers: the set, every assignment to it that fits, and their costs."""
    branches = np.arange(problem.costs.shape[1])
    for centers in open_sets(problem):
        plans = np.array(centers)[np.indices([len(centers)] * len(branches))]
        plans = plans.reshape(len(branches), -1).T
        for center in centers:
            plans = plans[(plans == center) @ problem.loads <= problem.capacities[center]]
        costs = problem.costs[plans, branches].sum(axis=1) + problem.fixed_costs[centers].sum()
        for center in centers if problem.loads.any() else ():
            share = (plans == center) @ problem.loads / problem.loads.sum()
            costs += problem.pooling_cost * np.sqrt(share)
        yield centers, plans, costs


def brute_force(problem):
    """The optimum, or inf if there is no plan."""
    if np.isinf(problem.capacities).all() and not problem.pooling_cost:
        return min(
            problem.costs[centers].min(axis=0).sum() + problem.fixed_costs[centers].sum()
            for centers in open_sets(problem)
        )
    return min(costs.min(initial=np.inf) for _, _, costs in every_plan(problem))


def pooling_of(problem, assignment):
    total = problem.loads.sum() or 1.0
    shares = [problem.loads[assignment == center].sum() / total for center in set(assignment)]
    return problem.pooling_cost * sum(map(math.sqrt, shares))


def assert_keeps_the_rules(problem, location):
    centers, assignment = list(location.open), location.assignment
    assert set(assignment) | set(np.flatnonzero(problem.must_open)) <= set(centers)
    assert problem.open_count in (None, len(set(centers)))
    for center in centers:
        assert problem.loads[assignment == center].sum() <= problem.capacities[center] * (1 + 1e-11)
    serving = sum(problem.costs[center, branch] for branch, center in enumerate(assignment))
    assert location.cost == pytest.approx(
        serving + problem.fixed_costs[centers].sum() + pooling_of(problem, assignment)
    )


def assert_optimal(problem, location, optimum):
    if optimum == np.inf:
        assert (location.status, location.cost, location.open) == ("infeasible", None, ())
        assert location.reason
        return
    assert location.status == "optimal"
    assert_keeps_the_rules(problem, location)
    assert location.cost == pytest.approx(optimum, rel=1e-7, abs=0)
    assert location.bound <= optimum + 1e-9 * abs(optimum)
