"""Safety stock by the square-root law, against brute force over every assignment."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from mfa.basics.errors import InputError
from mfa.engines.discrete import Problem, allocate_quickly, lp_text, solve
from mfa.engines.discrete.pooled_relaxation import PooledRelaxation
from tests.engines.discrete.cases import (
    EVERY_COMBINATION,
    RULES,
    assert_keeps_the_rules,
    assert_optimal,
    brute_force,
    forever,
    plane_problem,
    pooling_of,
    random_problem,
    stopping_after,
)


@pytest.mark.parametrize("full_model", [False, True], ids=["default", "full"])
@pytest.mark.parametrize("rules", EVERY_COMBINATION, ids=lambda rules: "+".join(rules) or "none")
def test_every_combination_of_rules(rules, full_model):
    first = 3 * EVERY_COMBINATION.index(rules)
    for seed, unit in zip(range(first, first + 3), (1.0, 1e-7, 1e12), strict=True):
        problem = random_problem(seed, (*rules, "pooling"), 4 - (seed % 7 == 0), 6, unit)
        location = solve(problem, forever(), gap=1e-8, full_model=full_model)
        assert_optimal(problem, location, brute_force(problem))


def test_one_stock_split_over_four_equal_centers_doubles():
    own_branch_only = np.where(np.eye(4), 0, np.inf)
    assert solve(Problem(own_branch_only, loads=[5] * 4, pooling_cost=10), forever()).cost == 20


def test_a_branch_leaves_its_cheapest_center_and_the_idle_one_stays_open():
    # Apart: 1 + 1 + 10 x (0.8 + 0.6) = 16. Together at center 0: 1 + 4 + 10 = 15.
    problem = Problem([[1, 4], [9, 1]], [0, -2], loads=[64, 36], pooling_cost=10)
    location = solve(problem, forever(), gap=0)
    assert (location.open, location.assignment.tolist()) == ((0, 1), [0, 0])
    assert (location.cost, location.status) == (15 - 2, "optimal")
    assert allocate_quickly(problem, [0, 1]).tolist() == [0, 0]
    assert solve(replace(problem, pooling_cost=5), forever()).cost == pytest.approx(2 + 7 - 2)


def test_without_any_load_there_is_no_stock():
    assert solve(Problem([[1, 2]], loads=[0, 0], pooling_cost=9), forever()).cost == 3


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_is_true_wherever_the_solve_stops(seed):
    problem = random_problem(seed, (*RULES[seed % 3 :: 1 + seed // 3], "pooling"), 4, 8)
    optimum = brute_force(problem)
    for checks in (0, 3, 20, 50, 120, 300):
        location = solve(problem, stopping_after(checks), gap=1e-7)
        assert location.bound <= optimum + 1e-9 * abs(optimum)
        if location.cost is not None:
            assert_keeps_the_rules(problem, location)
            assert (location.status == "optimal") == (location.gap <= 1e-7)


@pytest.mark.parametrize("room", [1.0, 0.45])
@pytest.mark.parametrize("seed", range(10))
def test_the_relaxation_bounds_every_set_of_branches(seed, room):
    rng = np.random.default_rng(seed)
    costs, multipliers = rng.uniform(0, 6, (3, 8)), rng.uniform(2, 7, 8)
    loads = rng.integers(0, 6, 8)
    shares, sets = loads / loads.sum(), np.array(list(itertools.product([0, 1], repeat=8)))
    sets = sets[sets @ loads <= room * loads.sum()]
    true = (costs - multipliers) @ sets.T + 9 * np.sqrt(sets @ shares)
    relaxation = PooledRelaxation(costs, np.zeros(3), shares, np.full(3, room), 9)
    values = relaxation.values(multipliers)
    assert (values <= true.min(axis=1) + 1e-9).all()
    assert room < 1 or values == pytest.approx(true.min(axis=1))
    if_taken = np.where(sets.T, true[:, None], np.inf).min(axis=2)
    for slack in (0.1, 1.0, 10.0):
        penalties = relaxation.pair_penalties(multipliers, np.full(3, slack))
        assert (values[:, None] + penalties <= if_taken + 1e-9).all()
        assert penalties.any()


@pytest.mark.parametrize("slack", [None, 1.3])
def test_the_modes_agree_past_the_reach_of_brute_force(slack):
    problem = plane_problem(1, 5, 20, slack, open_count=3, pooling_cost=20)
    full = solve(problem, forever(), gap=1e-8, full_model=True)
    assert_optimal(problem, solve(problem, forever(), gap=1e-8), full.cost)


@pytest.mark.parametrize("slack", [None, 1.2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_a_quick_allocation_beats_one_that_ignores_pooling(seed, slack):
    problem = plane_problem(seed, 7, 400, slack, pooling_cost=300)

    def cost(assignment):
        return problem.costs[assignment, range(400)].sum() + pooling_of(problem, assignment)

    pooled = allocate_quickly(problem, range(7))
    assert (np.bincount(pooled, problem.loads, 7) <= problem.capacities).all()
    assert cost(pooled) < cost(allocate_quickly(replace(problem, pooling_cost=0), range(7)))


@pytest.mark.parametrize("value", [-1, np.nan, np.inf, "3", None])
def test_a_pooling_cost_must_be_a_number_from_zero(value):
    with pytest.raises(InputError, match="pooling_cost is"):
        Problem([[1]], loads=[1], pooling_cost=value)


def test_pooling_needs_loads_and_has_no_lp_file():
    with pytest.raises(InputError, match="without loads"):
        Problem([[1]], pooling_cost=1)
    with pytest.raises(InputError, match="square root"):
        lp_text(Problem([[1]], loads=[1], pooling_cost=1))
