"""A promise against enumeration, and against a model written afresh for PuLP's own solver."""

from itertools import product

import numpy as np
import pulp
import pytest

from mfa.engines import discrete
from mfa.engines.watch import Watch


def promised(seed, centers, branches, *, capacities=False, pooling=False, count=None):
    random = np.random.default_rng(seed)
    sites, places = random.random((centers, 1, 2)), random.random((branches, 2))
    km, loads = np.linalg.norm(sites - places, axis=2), random.lognormal(0, 0.8, branches)
    # A dear center makes a branch's nearest center differ from its cheapest.
    costs = km * np.sqrt(loads) + random.random((centers, 1)) * 0.3 * loads
    sizes = random.uniform(0.4, 0.8, centers) * loads.sum() if capacities else None
    return discrete.Problem(
        costs, random.uniform(0.05, 0.2, centers) * branches, None, count, loads, sizes,
        pooling_cost=2.0 * pooling, far=km > 0.42 - 0.005 * centers,
        far_share=random.choice([0.0, 0.1, 0.2, 0.35]),
    )  # fmt: skip


def by_enumeration(problem):
    centers, branches = problem.costs.shape
    plans = np.array(list(product(range(centers), repeat=branches)))
    carried = (plans[:, :, None] == np.arange(centers)).transpose(0, 2, 1) @ problem.loads
    fits = (carried <= problem.capacities).all(axis=1)
    far = problem.far[plans, np.arange(branches)] @ problem.loads
    fits &= far <= problem.far_share * problem.loads.sum()
    costs = problem.costs[plans, np.arange(branches)].sum(axis=1)
    costs += problem.pooling_cost * np.sqrt(carried / problem.loads.sum()).sum(axis=1)
    return min(
        costs[fits & (carried[:, ~opened] == 0).all(axis=1)].min(initial=np.inf)
        + problem.fixed_costs[opened].sum()
        for opened in np.array(list(product([False, True], repeat=centers)))
        if problem.open_count in (None, opened.sum())
    )


def by_milp(problem):
    rows, columns = map(range, problem.costs.shape)
    lp = pulp.LpProblem("promise")
    y = [lp.add_variable(f"y{i}", 0, 1, "Integer") for i in rows]
    x = {(i, j): lp.add_variable(f"x{i}_{j}", 0, 1, "Integer") for i in rows for j in columns}
    lp += pulp.lpDot(problem.fixed_costs, y) + pulp.lpSum(problem.costs[k] * x[k] for k in x)
    for j in columns:
        lp += pulp.lpSum(x[i, j] for i in rows) == 1
    for i, j in x:
        lp += x[i, j] <= y[i]
    if problem.open_count:
        lp += pulp.lpSum(y) == problem.open_count
    near = pulp.lpSum(problem.loads[j] * x[i, j] for i, j in x if not problem.far[i, j])
    lp += near >= (1 - problem.far_share) * problem.loads.sum() - 1e-9
    lp.solve(pulp.HiGHS(msg=False, gapRel=0))
    return lp.objective.value() if lp.status == pulp.LpStatusOptimal else np.inf


def check(problem, best, **options):
    found = discrete.solve(problem, Watch.lasting(60), gap=1e-7, **options)
    if best == np.inf:
        assert found.status == "infeasible"
    else:
        assert (found.status, found.cost) == ("optimal", pytest.approx(best, rel=1e-6))
        assert found.bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(32))
def test_small_problems_match_enumeration(seed):
    count = (None, 3)[seed // 4 % 2]
    problem = promised(seed, 5, 6, capacities=seed % 2, pooling=seed // 2 % 2, count=count)
    check(problem, by_enumeration(problem))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_larger_problems_match_an_independent_milp(seed):
    problem = promised(seed, 16, 45, count=(None, 4)[seed % 2])
    check(problem, best := by_milp(problem))
    check(problem, best, full_model=True)


def test_the_quick_allocation_keeps_the_promise_whenever_it_can_be_kept():
    for seed in range(30):
        problem = promised(seed, 5, 6, count=5)
        found = discrete.allocate_quickly(problem, range(5))
        assert (found is None) == (by_enumeration(problem) == np.inf)
        assert found is None or problem.far_load(found) <= problem.far_room
