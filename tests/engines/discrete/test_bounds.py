"""Each bound and reduction alone. In a whole solve, a lucky first plan would hide their faults."""

import itertools

import numpy as np
import pytest

from mfa.engines.discrete import Problem
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.knapsacks import BinaryKnapsacks, FractionalKnapsacks
from mfa.engines.discrete.selection import CenterSelection
from mfa.engines.discrete.uncapacitated_relaxation import SparseRelaxation, UncapacitatedRelaxation
from tests.engines.discrete.cases import forever


@pytest.mark.parametrize(("open_count", "fewest"), [(None, 1), (None, 3), (1, 1), (3, 1), (5, 1)])
@pytest.mark.parametrize("seed", range(4))
def test_the_price_of_forcing_a_center_open_or_closed(seed, open_count, fewest):
    values = np.random.default_rng(seed).normal(seed - 1.5, 2, 5)
    must_open = np.array([seed % 2, 0, 0, 0, 0], dtype=bool)
    sets = np.array(list(itertools.product([False, True], repeat=5)))
    sizes = sets.sum(axis=1)
    sets = sets[
        (sets >= must_open).all(axis=1) & (sizes == open_count if open_count else sizes >= fewest)
    ]
    totals = sets @ values

    selection = CenterSelection(must_open, open_count, fewest)
    if_open, if_closed = selection.penalties(values)
    best = values[selection.best(values)].sum()
    assert best == pytest.approx(totals.min())
    assert best + if_open == pytest.approx([totals[s].min(initial=np.inf) for s in sets.T])
    assert best + if_closed == pytest.approx([totals[~s].min(initial=np.inf) for s in sets.T])


def test_listed_pairs_value_centers_as_the_formula_does_while_multipliers_drift():
    rng = np.random.default_rng(0)
    costs, fixed_costs, multipliers = rng.random((30, 2_000)), rng.random(30), np.full(2_000, 0.05)
    costs[3] = np.inf
    tables = (
        UncapacitatedRelaxation(costs, fixed_costs),
        SparseRelaxation(costs, fixed_costs, multipliers, multipliers / 2),
    )
    for _ in range(20):
        multipliers = multipliers + rng.normal(0.003, 0.01, 2_000)
        expected = fixed_costs + np.minimum(costs - multipliers, 0).sum(axis=1)
        for profits in tables:
            assert profits.values(multipliers) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(10))
def test_knapsacks_against_every_subset(seed):
    rng = np.random.default_rng(seed)
    costs, multipliers = rng.uniform(0, 9, (4, 8)), rng.uniform(3, 9, 8)
    loads, room = rng.integers(0, 8, 8).astype(float), rng.integers(7, 20, 4).astype(float)
    subsets = np.array(list(itertools.product([False, True], repeat=8)))
    totals = np.where(subsets @ loads <= room[:, None], (costs - multipliers) @ subsets.T, np.inf)
    if_taken = np.array([totals[:, taken].min(axis=1) for taken in subsets.T]).T

    whole, split = (
        kind(costs, np.zeros(4), loads, room) for kind in (BinaryKnapsacks, FractionalKnapsacks)
    )
    assert whole.values(multipliers) == pytest.approx(totals.min(axis=1))
    served = whole.served(np.arange(4))
    assert (served @ loads <= room).all()
    assert (served * (costs - multipliers)).sum(axis=1) == pytest.approx(totals.min(axis=1))
    for knapsacks in (whole, split):
        bounds = knapsacks.values(multipliers)[:, None] + knapsacks.pair_penalties(multipliers)
        assert (bounds <= if_taken + 1e-9).all()


def test_a_split_knapsack_by_hand():
    # Profits of 6, 4 and 1 for loads of 2, 4 and 2. Room for 4 takes the first and half the next.
    knapsack = FractionalKnapsacks(
        np.zeros((1, 3)), np.array([10.0]), np.array([2.0, 4, 2]), np.array([4.0])
    )
    assert knapsack.values(np.array([6.0, 4, 1])) == pytest.approx([10 - 6 - 2])
    assert knapsack.times_served(np.array([0])) == pytest.approx([1, 0.5, 0])


@pytest.mark.parametrize(("dearer", "bound"), [(20, 13), (20.5, 12.2)])
def test_a_bound_rounds_up_only_when_every_cost_is_whole(dearer, bound):
    incumbent = Incumbent(Problem([[dearer, 1], [1, 12]], open_count=1), forever(), gap=0)
    incumbent.raise_bound(12.2)
    assert incumbent.bound == bound


def test_plans_pruned_within_the_gap_still_count_in_the_bound():
    incumbent = Incumbent(Problem([[100.5, 0], [0, 99.5]], open_count=1), forever(), gap=0.05)
    incumbent.offer(np.array([0]))
    assert incumbent.prune(np.array([90.0, 99.5])).tolist() == [False, True]
    incumbent.raise_bound(np.inf)
    assert (incumbent.proven, incumbent.cost, incumbent.bound) == (True, 100.5, 99.5)


@pytest.mark.parametrize(
    ("centers", "assignment"),
    [([0, 1], [0, 2]), ([1, 2], [1, 2]), ([0, 1, 2], [0, 1]), ([0, 1], [1, 1]), ([0, 1], [1, 0])],
    ids=["closed center", "required center", "count", "capacity", "forbidden pair"],
)
def test_the_audit_refuses_a_plan_that_breaks_a_rule(centers, assignment):
    problem = Problem([[1, np.inf], [1, 1], [1, 1]], None, [1, 0, 0], 2, [1, 1], [1, 1, 1])
    incumbent = Incumbent(problem, forever(), gap=0)
    assert not incumbent.offer(np.array(centers), np.array(assignment))
    assert incumbent.offer(np.array([0, 1]), np.array([0, 1]))
