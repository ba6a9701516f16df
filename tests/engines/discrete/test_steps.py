"""The tree, the reduced model and the searches, each on cases that need it."""

import numpy as np
import pytest

from mfa.engines.discrete import Problem, reduced, solve, uncapacitated
from mfa.engines.discrete.ascent import first_ascent
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.knapsack_nodes import BinaryNodeSolver, FractionalNodeSolver
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.swaps import SwapSearch
from mfa.engines.discrete.tree import BranchAndBound
from tests.engines.discrete.cases import (
    assert_optimal,
    brute_force,
    every_plan,
    forever,
    open_sets,
    plane_problem,
    random_problem,
)


def patternless(seed, **rules):
    """Random costs have no geometry, and leave the Lagrangian bound well short."""
    return Problem(np.random.default_rng(seed).uniform(10, 20, (12, 40)), **rules)


def incumbent_with_second_best(problem):
    """So that the optimum must be found with the narrowest of margins."""
    incumbent, optimum = Incumbent(problem, forever(), gap=0), brute_force(problem)
    for centers, plans, costs in every_plan(problem):
        worse = np.where(costs > optimum + 1e-6, costs, np.inf)
        if worse.min(initial=np.inf) < np.inf:
            incumbent.offer(np.array(centers), plans[worse.argmin()])
    return incumbent, optimum


def root_of(problem):
    banned = np.isinf(problem.costs) | (problem.loads > problem.room[:, None])
    ascent = first_ascent(problem.costs, problem.fixed_costs, np.arange(2))
    return Node.root(problem.must_open, ascent, banned)


@pytest.fixture
def splits(monkeypatch):
    """The kinds of split that the tree made."""
    made = set()

    def spy_on(split):
        def spy(*arguments):
            made.add(split.__name__)
            return split(*arguments)

        monkeypatch.setattr(Node, split.__name__, spy)

    spy_on(Node.split_on_center)
    spy_on(Node.split_on_pair)
    return made


@pytest.mark.parametrize("rules", [{"open_count": 4}, {"fixed_costs": np.full(12, 18.0)}])
def test_the_tree_finds_the_optimum_without_local_search(rules, splits, monkeypatch):
    monkeypatch.setattr(SwapSearch, "improve", lambda self, centers, watch: centers)
    for seed in range(3):
        problem = patternless(seed, **rules)
        assert_optimal(problem, solve(problem, forever(), gap=0), brute_force(problem))
    assert splits == {"split_on_center"}


def test_highs_finishes_what_the_tree_leaves(monkeypatch):
    monkeypatch.setattr(SwapSearch, "improve", lambda self, centers, watch: centers)
    monkeypatch.setattr(uncapacitated, "_FIRST_NODES", 0)
    problem = patternless(1, open_count=4)
    location = solve(problem, forever(), gap=0)
    assert_optimal(problem, location, brute_force(problem))
    assert 0 < location.variables < problem.costs.size


@pytest.mark.parametrize("kind", [FractionalNodeSolver, BinaryNodeSolver])
def test_capacitated_trees_never_lose_the_optimum(kind, splits, monkeypatch):
    monkeypatch.setattr(kind, "run_heuristic", lambda self, node: None)
    ruled_out = 0
    for seed in range(1, 40, 2):
        problem = random_problem(seed, ("fixed_costs", "capacities"), centers=4, branches=7)
        incumbent, optimum = incumbent_with_second_best(problem)
        node_solver, root = kind(incumbent, np.random.default_rng(0)), root_of(problem)
        tree = BranchAndBound(incumbent, node_solver, root)
        tree.grow(10_000)
        assert incumbent.bound <= optimum
        if not incumbent.proven:
            assert kind is FractionalNodeSolver
            ruled_out += np.isinf(node_solver.leaf_pair_bounds).sum()
            ReducedModel(incumbent, root, node_solver.leaf_pair_bounds).solve()
        assert (incumbent.proven, incumbent.cost) == (True, optimum)
    assert "split_on_center" in splits
    assert ruled_out if kind is FractionalNodeSolver else "split_on_pair" in splits


@pytest.mark.parametrize("seed", range(4))
def test_the_reduced_model_grows_until_it_holds_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(reduced, "_FIRST_PAIRS", 1)
    problem = plane_problem(seed, 4, 7, slack=1.3, open_count=3)
    incumbent, bounds = Incumbent(problem, forever(), gap=0), np.zeros(problem.costs.shape)
    bounds += problem.cheapest.sum() + problem.costs - problem.cheapest
    ReducedModel(incumbent, root_of(problem), bounds).solve()
    assert incumbent.proven
    assert incumbent.cost == pytest.approx(brute_force(problem))


def test_a_district_is_reworked_and_the_rest_left_alone():
    # Four centers in a row, each with a branch at its door. Both pairs start crossed.
    places = np.array([0.0, 1, 50, 51])
    problem = Problem(abs(places[:, None] - places), None, [1] * 4, None, [1] * 4, [1] * 4)
    incumbent = Incumbent(problem, forever(), gap=0)
    incumbent.offer(np.arange(4), np.array([1, 0, 3, 2]))
    ReducedModel(incumbent, root_of(problem), np.zeros((4, 4))).rework_district(0, size=2)
    assert (incumbent.assignment.tolist(), incumbent.bound) == ([0, 1, 3, 2], 0)


@pytest.mark.parametrize("rules", [("open_count", "must_open"), ("fixed_costs", "must_open")])
@pytest.mark.parametrize("seed", range(5))
def test_no_single_move_improves_on_the_swap_search(seed, rules):
    problem = random_problem(seed, rules, centers=9, branches=25)
    search = SwapSearch(
        problem.costs,
        problem.fixed_costs,
        problem.must_open,
        problem.open_count,
        np.random.default_rng(seed),
    )
    found = set(search.improve(search.complete(np.arange(2 * seed)), forever()).tolist())

    def cost(centers):
        return problem.costs[centers].min(axis=0).sum() + problem.fixed_costs[centers].sum()

    near = [s for s in open_sets(problem) if len(found - set(s)) <= 1 >= len(set(s) - found)]
    assert sorted(found) in near
    assert cost(sorted(found)) == pytest.approx(min(map(cost, near)))


def test_distance_limits_that_local_search_cannot_meet(monkeypatch):
    monkeypatch.setattr(SwapSearch, "improve", lambda self, centers, watch: centers)
    outcomes = set()
    for seed in range(8):
        rng, reports = np.random.default_rng(seed), []
        costs = np.where(rng.random((12, 25)) < 0.4, rng.random((12, 25)), np.inf)
        problem = Problem(costs, open_count=3)
        location = solve(problem, forever(reports.append), gap=0)
        assert_optimal(problem, location, brute_force(problem))
        if any("reached" in report.stage for report in reports):
            outcomes.add(location.status)
    assert outcomes == {"optimal", "infeasible"}
