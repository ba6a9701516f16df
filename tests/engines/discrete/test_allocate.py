"""Allocation to fixed centers under capacities."""

import numpy as np
import pytest

from mfa.engines.discrete import Problem, allocate_quickly, solve
from tests.engines.discrete.cases import assert_keeps_the_rules, brute_force, forever, plane_problem


def cost_if_it_fits(problem, assignment):
    carried = np.bincount(assignment, problem.loads, len(problem.costs))
    assert (carried <= problem.capacities).all()
    return problem.costs[assignment, np.arange(len(assignment))].sum()


def test_tiny_cases_come_close_to_brute_force():
    ratios = []
    for seed in range(20):
        problem = plane_problem(seed, 3, 9, slack=1.1, must_open=[True] * 3)
        assignment = allocate_quickly(problem, [0, 1, 2])
        ratios.append(cost_if_it_fits(problem, assignment) / brute_force(problem))
    assert min(ratios) == pytest.approx(1)
    assert np.mean(ratios) < 1.02


def test_the_branch_that_loses_least_is_the_one_to_move():
    problem = Problem([[1, 1, 1], [0, 0, 0], [9, 2, 5]], loads=[1, 1, 1], capacities=[2, 9, 2])
    assert allocate_quickly(problem, [2, 0]).tolist() == [0, 2, 0]


@pytest.mark.parametrize(
    ("problem", "centers"),
    [
        (Problem(np.ones((2, 3)), loads=[60] * 3, capacities=[100, 100]), [0, 1]),
        (Problem(np.ones((2, 3)), loads=[60] * 3, capacities=[100, 200]), [0]),
        (Problem([[1, np.inf], [1, 1]]), [0]),
        (Problem([[1]]), []),
    ],
)
def test_none_when_nothing_fits(problem, centers):
    assert allocate_quickly(problem, centers) is None


def test_many_tied_branches_divide_between_centers():
    # Two like centers cost 1 and hold 4,000. The other 1,000 loads must go to the third, at 3.
    costs = np.array([[1.0], [1], [3]]).repeat(5_100, axis=1)
    loads = np.r_[np.ones(5_000), np.zeros(100)]
    problem = Problem(costs, loads=loads, capacities=[1_500, 2_500, np.inf])
    assert cost_if_it_fits(problem, allocate_quickly(problem, range(3))) == 4_100 + 3 * 1_000


def test_a_line_of_branches_by_hand():
    # Centers at both ends of a line. The left one holds 300, so it takes the 300 nearest.
    places = np.arange(1_000.0)
    problem = Problem([places, 999 - places], None, [1, 1], None, np.ones(1_000), [300, 1_000])
    location = solve(problem, forever(), gap=0)
    assert (location.status, location.cost) == ("optimal", sum(range(300)) + sum(range(700)))


def test_many_branches_get_the_same_plan_again_and_a_tight_bound():
    problem = plane_problem(0, 7, 20_000, slack=1.01, must_open=[True] * 7)
    assignment = allocate_quickly(problem, range(7))
    assert (assignment == allocate_quickly(problem, range(7))).all()
    location = solve(problem, forever())
    assert_keeps_the_rules(problem, location)
    assert location.status == "optimal"
    assert location.bound <= cost_if_it_fits(problem, assignment) <= 1.001 * location.bound
