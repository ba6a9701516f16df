"""A solve that is cut short keeps its best plan, a true bound and an honest status."""

import math
import threading

import numpy as np
import pytest

from mfa.engines.discrete import Problem, locate, solve
from mfa.engines.watch import Watch
from tests.engines.discrete.cases import (
    RULES,
    assert_keeps_the_rules,
    brute_force,
    forever,
    plane_problem,
    random_problem,
    stopping_after,
)

CASES = {
    "uncapacitated": Problem(np.random.default_rng(1).uniform(10, 20, (12, 40)), open_count=4),
    "fractional loads": plane_problem(2, 5, 8, slack=1.1, open_count=3),
    "whole loads": random_problem(3, ("fixed_costs", "capacities"), 4, 8),
    "fixed centers": plane_problem(0, 3, 9, slack=1.05, must_open=[True] * 3),
    "every rule": random_problem(5, RULES, 5, 7),
}


@pytest.mark.parametrize("full_model", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_the_bound_is_true_wherever_the_solve_stops(name, full_model):
    problem = CASES[name]
    optimum = brute_force(problem)
    for checks in (0, 3, 9) if full_model else (0, 1, 3, 8, 20, 50, 120, 300, 700):
        location = solve(problem, stopping_after(checks), gap=1e-7, full_model=full_model)
        assert location.bound <= optimum * (1 + 1e-9)
        if location.cost is None:
            assert location.status == "unknown" or optimum == np.inf
        else:
            assert_keeps_the_rules(problem, location)
            assert (location.status == "optimal") == (location.gap <= 1e-7)


@pytest.mark.parametrize("name", CASES)
def test_progress_holds_only_true_figures(name):
    reports, optimum = [], brute_force(CASES[name])
    solve(CASES[name], forever(reports.append), gap=0.01)
    costs = [report.cost for report in reports if report.cost is not None]
    assert costs == sorted(costs, reverse=True)
    assert all(cost >= optimum * (1 - 1e-9) for cost in costs)
    assert all(report.bound is None or report.bound <= optimum * (1 + 1e-9) for report in reports)


@pytest.mark.parametrize("full_model", [False, True])
def test_a_tight_case_stopped_early_is_never_optimal(full_model):
    # The cheap centers are best filled to the brim: a plan comes soon, and a proof very late.
    rng = np.random.default_rng(0)
    loads = rng.uniform(50, 100, 60)
    costs = rng.uniform(0, 1, (6, 60)) + np.arange(6)[:, None] * loads
    problem = Problem(costs, loads=loads, capacities=np.full(6, loads.sum() / 5.7))
    plans, threads = [], set()

    def report(progress):
        plans.append(progress.cost)
        threads.add(threading.current_thread())

    location = solve(
        problem, Watch(math.inf, lambda: any(plans), report), gap=0, full_model=full_model
    )
    assert location.status == "feasible"
    assert location.gap > 0
    assert_keeps_the_rules(problem, location)
    assert threads == {threading.current_thread()}


def test_no_time_at_all_still_gives_a_plan_without_capacities():
    problem = plane_problem(0, 30, 100)
    assert locate(problem.costs, open_count=4, time_limit=0).status == "feasible"


def test_no_time_for_the_full_model_is_unknown_and_not_infeasible():
    location = solve(plane_problem(0, 5, 9), Watch.lasting(0), full_model=True)
    assert (location.status, location.cost, location.gap) == ("unknown", None, None)
    assert (location.open, len(location.assignment)) == ((), 0)
    assert "time" in location.reason
