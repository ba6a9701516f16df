"""Tight capacities and fractional loads: quotas, the interior-point bound and the tree."""

import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from mfa.engines.discrete import Problem, solve
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.interior import InteriorPoint
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.selection import QuotaSelection
from mfa.engines.discrete.territories import Quota, Territories
from mfa.engines.discrete.territory_nodes import TerritoryNodeSolver
from mfa.engines.discrete.tree import BranchAndBound
from tests.engines.discrete.cases import (
    assert_keeps_the_rules,
    forever,
    plane_problem,
    random_problem,
)
from tests.engines.discrete.test_steps import incumbent_with_second_best, root_of

EVERY_SET = np.array(list(itertools.product([False, True], repeat=7)))


def by_scipy(problem, *, whole):
    """The textbook model, or its LP. The variables are each pair, then each center."""
    centers, branches = problem.costs.shape
    each = np.eye(centers)
    rows = [
        (np.tile(np.eye(branches), centers), np.zeros((branches, centers)), 1, 1),
        (np.eye(centers * branches), -each.repeat(branches, axis=0), -np.inf, 0),
        (np.kron(each, problem.loads), -each * problem.capacities, -np.inf, 0),
        (np.zeros((1, centers * branches)), np.ones((1, centers)), *[problem.open_count] * 2),
    ]
    return milp(
        np.r_[problem.costs.ravel(), problem.fixed_costs],
        constraints=[LinearConstraint(np.hstack([x, y]), low, high) for x, y, low, high in rows],
        bounds=Bounds(0, 1),
        integrality=whole,
        options={"mip_rel_gap": 0},
    ).fun


def node_solver_for(incumbent):
    everyone = np.arange(len(incumbent.problem.costs))
    return TerritoryNodeSolver(incumbent, np.random.default_rng(0), everyone)


@pytest.mark.parametrize("seed", range(40))
def test_choosing_under_nested_quotas_against_every_set(seed):
    rng = np.random.default_rng(seed)
    values, must_open, count = rng.normal(0, 2, 7), rng.random(7) < 0.15, (None, 3, 4)[seed % 3]
    quotas = [
        Quota(np.isin(np.arange(7), members), least := rng.integers(3), least + rng.integers(3))
        for members in ([0, 1, 2, 3], [0, 1], [4, 5], [0, 1])
        if rng.random() < 0.6
    ]
    allowed = (must_open <= EVERY_SET).all(axis=1) & EVERY_SET.any(axis=1)
    for members, least, most in [*quotas, (np.ones(7, bool), count or 1, count or 7)]:
        allowed &= np.isin(EVERY_SET[:, members].sum(axis=1), range(least, most + 1))
    selection = QuotaSelection(must_open, count, 1, quotas)
    assert selection.possible == allowed.any()
    if selection.possible:
        sets, totals = EVERY_SET[allowed], EVERY_SET[allowed] @ values
        best, (if_open, if_closed) = (
            values[selection.best(values)].sum(),
            selection.penalties(values),
        )
        assert best == pytest.approx(totals.min())
        assert best + if_open == pytest.approx([totals[s].min(initial=np.inf) for s in sets.T])
        assert best + if_closed == pytest.approx([totals[~s].min(initial=np.inf) for s in sets.T])


@pytest.mark.parametrize("seed", range(20))
def test_the_children_of_a_split_hold_each_set_of_centers_once(seed):
    rng, problem = np.random.default_rng(seed), plane_problem(seed, 7, 9, slack=2)
    territories, parent = Territories(problem.costs, np.arange(7)), root_of(problem)
    parent.must_open = np.arange(7) == seed
    usage = np.maximum(rng.random(7) ** 2, parent.must_open)

    def holds(node):
        sets = EVERY_SET[:, node.centers]
        held = (sets.sum(axis=1) == EVERY_SET.sum(axis=1)) & sets[:, node.must_open].all(axis=1)
        for members, least, most in node.quotas:
            held &= np.isin(EVERY_SET[:, members].sum(axis=1), range(least, most + 1))
        return held.astype(int)

    for children in (
        parent.split_on_quotas(*territories.most_doubtful(parent.centers, usage, ())),
        parent.split_around(usage > 0.3, territories.more_than),
    ):
        assert (sum(map(holds, children)) == holds(parent)).all()


def test_the_split_is_on_a_city_and_not_on_one_of_its_sites():
    places = np.array([0.0, 1, 2, 100, 101])
    territories = Territories(abs(places[:, None] - places), np.arange(5))
    more, fewer = territories.most_doubtful(np.arange(5), np.array([0.5, 0.5, 0.6, 1, 1]), ())
    assert (np.flatnonzero(more.members).tolist(), more.least, fewer.most) == ([0, 1, 2], 2, 1)


def test_every_draw_gives_each_city_its_count_however_thinly_that_is_spread():
    places = np.array([0.0, 100, 1, 101, 2, 102, 3, 103])
    territories = Territories(abs(places[:, None] - places), np.arange(8))
    usage, rng = np.array([0.25, 0.5] * 4), np.random.default_rng(0)
    draws = {tuple(territories.rounded(np.arange(8), usage, rng)) for _ in range(30)}
    assert len(draws) > 1
    assert {(len(draw), sum(places[list(draw)] < 50)) for draw in draws} == {(3, 1)}


@pytest.mark.parametrize("seed", range(4))
def test_one_round_reaches_the_bound_of_the_lp(seed):
    problem = plane_problem(seed, 15, 40, slack=1.05, open_count=4, fixed_costs=np.arange(15) % 3)
    lp, incumbent = by_scipy(problem, whole=0), Incumbent(problem, forever(), gap=0)
    (node_solver := node_solver_for(incumbent)).run_heuristic(root := root_of(problem))
    bound = node_solver.tighten(root)
    assert lp - 0.05 * (incumbent.cost - lp) <= bound <= lp * (1 + 1e-9)


@pytest.mark.parametrize("broken", [False, True], ids=["sound", "arithmetic broken down"])
@pytest.mark.parametrize("rules", [("fixed_costs", "forbidden"), ("open_count", "must_open")])
def test_the_tree_never_loses_the_optimum(rules, broken, monkeypatch):
    monkeypatch.setattr(TerritoryNodeSolver, "run_heuristic", lambda self, node: None)
    if broken:
        monkeypatch.setattr(InteriorPoint, "advance", lambda self: 0.0)
    for seed in range(8):
        problem = random_problem(seed, (*rules, "capacities"), centers=5, branches=6)
        incumbent, optimum = incumbent_with_second_best(problem)
        node_solver, root = node_solver_for(incumbent), root_of(problem)
        tree = BranchAndBound(incumbent, node_solver, root, dives=False)
        assert not tree.grow(1_000)
        assert incumbent.bound <= optimum + 1e-9
        if not incumbent.proven:
            ReducedModel(incumbent, root, node_solver.leaf_pair_bounds).solve()
        assert (incumbent.proven, incumbent.cost) == (True, pytest.approx(optimum))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_uneven_loads_with_little_room_match_an_independent_milp(seed):
    rng = np.random.default_rng(seed)
    points, loads = rng.random((24, 2)) ** 2, rng.lognormal(0, 0.7, 24)
    costs = np.linalg.norm(points[:12, None] - points, axis=2) * loads
    problem = Problem(costs, None, None, 4, loads, np.full(12, 1.08 * loads.sum() / 4))
    location, optimum = solve(problem, forever(), gap=1e-6), by_scipy(problem, whole=1)
    assert_keeps_the_rules(problem, location)
    assert (location.status, location.cost) == ("optimal", pytest.approx(optimum, rel=2e-6))
    assert location.bound <= optimum * (1 + 1e-9)
