"""Every combination of rules, in both modes, against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mfa.engines.discrete import Problem, locate, solve
from tests.engines.discrete.cases import (
    EVERY_COMBINATION,
    RULES,
    assert_optimal,
    brute_force,
    forever,
    plane_problem,
    random_problem,
)

BOTH_MODES = pytest.mark.parametrize("full_model", [False, True], ids=["default", "full"])


def repeatable(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


@BOTH_MODES
@pytest.mark.parametrize("rules", EVERY_COMBINATION, ids=lambda rules: "+".join(rules) or "none")
@repeatable(8)
@given(
    seed=st.integers(0, 10**6),
    centers=st.integers(1, 4),
    branches=st.integers(1, 6),
    unit=st.sampled_from([1.0, 1e-7, 1e12]),
)
def test_every_combination_of_rules(rules, full_model, seed, centers, branches, unit):
    problem = random_problem(seed, rules, 5 - centers, 7 - branches, unit)
    location = solve(problem, forever(), gap=0, full_model=full_model)
    assert_optimal(problem, location, brute_force(problem))


@BOTH_MODES
@repeatable(80)
@given(
    costs=arrays(float, (3, 4), elements=st.sampled_from([0, 1, 2.5, 7, -3, 1e13, 1e30, np.inf])),
    fixed_costs=arrays(float, 3, elements=st.sampled_from([0, 4, 1e12])),
    open_count=st.sampled_from([None, 1, 2, 3]),
    loads=arrays(float, 4, elements=st.sampled_from([0, 1, 2.5])),
    capacities=arrays(float, 3, elements=st.sampled_from([np.inf, 0, 2.5, 3.5 - 1e-8, 5])),
)
def test_ties_zeros_and_costs_of_every_size(
    full_model, costs, fixed_costs, open_count, loads, capacities
):
    problem = Problem(costs, fixed_costs, None, open_count, loads, capacities)
    location = solve(problem, forever(), gap=1e-8, full_model=full_model)
    assert_optimal(problem, location, brute_force(problem))


@pytest.mark.parametrize("seed", range(4))
def test_the_modes_agree_past_the_reach_of_brute_force(seed):
    problem = random_problem(seed, RULES, centers=8, branches=16)
    full = solve(problem, forever(), gap=0, full_model=True)
    optimum = np.inf if full.cost is None else full.cost
    assert_optimal(problem, solve(problem, forever(), gap=0), optimum)


@pytest.mark.parametrize("start", [[], [7], [0, 1, 2, 3, 4, 5], [2, 2]])
def test_a_start_of_any_size_leads_to_the_optimum(start):
    problem = plane_problem(0, 9, 30, open_count=3)
    assert_optimal(problem, solve(problem, forever(), gap=0, start=start), brute_force(problem))


def test_a_case_by_hand():
    # Center 0 alone costs 10 + 12, center 1 alone 3 + 14, and both 13 + 5.
    costs = [[1, 2, 9], [6, 6, 2]]
    alone = locate(costs, fixed_costs=[10, 3])
    assert (alone.open, alone.cost, alone.bound, alone.gap) == ((1,), 17, 17, 0)
    both = locate(costs, fixed_costs=[10, 3], loads=[1, 1, 1], capacities=[np.inf, 2])
    assert (both.open, both.assignment.tolist(), both.cost) == ((0, 1), [0, 0, 1], 18)


def test_centers_that_must_all_open_need_no_model():
    location = solve(Problem([[1, 5], [4, 2], [9, 9]], must_open=[True] * 3), forever())
    assert (location.open, location.cost, location.bound) == ((0, 1, 2), 3, 3)
    assert (location.variables, location.constraints) == (0, 0)


def test_decimal_loads_fill_a_capacity_exactly():
    assert locate([[1, 1], [5, 5]], loads=[0.1, 0.2], capacities=[0.3, 0.3]).cost == 2


def test_a_seed_gives_the_same_plan_again():
    problem = plane_problem(1, 40, 120, open_count=6)
    first, second = (solve(problem, forever(), gap=0.02, seed=5) for _ in range(2))
    assert (first.open, first.bound) == (second.open, second.bound)
