"""The parts of the search whose faults would show only as a slightly dearer answer."""

import math
from itertools import combinations

import numpy as np
import pytest

from mfa.engines.continuous.budget import WorkBudget
from mfa.engines.continuous.coarsening import merged, sampled
from mfa.engines.continuous.demand_points import DemandPoints, PricedLayout
from mfa.engines.continuous.jumps import JumpSearch
from mfa.engines.continuous.recombination import distinct_sites, recombinations
from mfa.engines.continuous.space import Plane
from mfa.engines.watch import Watch


def on_plane(points, weights):
    return DemandPoints(Plane(), points, weights, np.full(weights.size, np.inf))


def priced(demand, centers):
    return PricedLayout(centers, demand.weights @ demand.beside(centers).ceiling)


def unlimited():
    return WorkBudget(math.inf, Watch(math.inf))


def test_a_jump_takes_a_center_from_a_crowded_area_to_an_unserved_one():
    demand = on_plane(np.array([[0.0, 1, 100, 101, 200, 201], [0] * 6]), np.ones(6))
    stuck = priced(demand, np.array([[0.0, 1, 150], [0] * 3]))
    jumps = JumpSearch(demand, 3, np.random.default_rng(0), unlimited())
    assert jumps.improve(stuck).cost == pytest.approx(3)


@pytest.mark.parametrize("seed", range(3))
def test_recombination_finds_the_best_choice_among_its_sites(seed):
    rng = np.random.default_rng(seed)
    demand = on_plane(rng.random((2, 80)), rng.uniform(1, 3, 80))
    first = priced(demand, demand.points[:, :4])
    sites = distinct_sites(demand, first, demand.points[:, 4:12])
    choices = combinations(range(sites.shape[1]), 4)
    least = min(priced(demand, sites[:, choice]).cost for choice in choices)
    found = recombinations(demand, first, sites, rng, unlimited())
    assert min(priced(demand, centers).cost for centers in found) == pytest.approx(least)


def test_stand_ins_keep_the_weight_and_merging_keeps_its_middle():
    rng = np.random.default_rng(0)
    demand = on_plane(rng.random((2, 2_000)), rng.lognormal(size=2_000))
    cells, sample = merged(demand, 100), sampled(demand, 100, rng)
    assert len(sample) <= len(cells) == 100
    assert [cells.weights.sum(), sample.weights.sum()] == pytest.approx([demand.weights.sum()] * 2)
    assert cells.points @ cells.weights == pytest.approx(demand.points @ demand.weights)


def test_repeated_points_merge_into_one_cell_each():
    demand = on_plane(np.tile([[0.1, 0.7, 0.3], [0.2, 0.2, 0.9]], 500), np.ones(1_500))
    assert merged(demand, 100).weights.tolist() == [500, 500, 500]
