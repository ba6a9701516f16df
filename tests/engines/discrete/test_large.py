"""Merging alike branches. The oracle is the engine without it, which brute force has checked."""

from dataclasses import replace

import numpy as np
import pytest

import mfa
from benchmarks.lists import study_of
from mfa.engines.discrete import Problem, large, solve
from mfa.engines.discrete.location import evaluate
from mfa.engines.discrete.merging import alike_branches, merged
from mfa.engines.watch import Watch
from tests.engines.discrete.cases import assert_keeps_the_rules, forever


def scattered(seed, rule):
    rng = np.random.default_rng(seed)
    points, loads = rng.random((400, 2)), rng.lognormal(0, 0.7, 400)
    km = np.linalg.norm(points[:16, None] - points, axis=2)
    plain = Problem(km * loads, open_count=4, loads=loads)
    pinned = np.where((np.arange(400) < 30) & (np.arange(16)[:, None] != 3), np.inf, plain.costs)
    changes = {
        "count": {},
        "rent": {"open_count": None, "fixed_costs": rng.uniform(5, 9, 16)},
        "distance limit": {"costs": np.where(km > 0.62, np.inf, plain.costs)},
        "pins": {"costs": pinned, "must_open": np.arange(16) == 7},
        "capacities": {"capacities": np.full(16, 0.28 * loads.sum())},
        "safety stock": {"pooling_cost": 12.0},
    }
    return replace(plain, **changes[rule])


def merge_into(groups, monkeypatch):
    monkeypatch.setattr(large, "_LARGE_PAIRS", 4_000)
    monkeypatch.setattr(large, "_BLOCK_PAIRS", 2_000)
    monkeypatch.setattr(large, "_GROUPS", groups)
    monkeypatch.setattr(large, "_GROUPS_FOR_THE_LP", groups)


@pytest.mark.parametrize(
    "rule", ["count", "rent", "distance limit", "pins", "capacities", "safety stock"]
)
@pytest.mark.parametrize(("groups", "widest_gap"), [(90, 0.02), (5, 1)], ids=["fine", "crude"])
def test_merging_may_weaken_the_bound_but_never_falsifies_it(rule, groups, widest_gap, monkeypatch):
    problem = scattered(groups, rule)
    best = solve(problem, forever(), gap=1e-3)
    merge_into(groups, monkeypatch)
    assert large.is_large(problem)
    found = solve(problem, Watch.lasting(60), gap=1e-3)
    assert_keeps_the_rules(problem, found)
    assert found.bound <= best.cost * (1 + 1e-9)
    assert found.gap <= widest_gap


def test_a_merged_plan_costs_what_its_branches_do():
    problem = scattered(0, "safety stock")
    groups, centers = alike_branches(problem, 40, np.random.default_rng(0)), np.arange(4)
    small, served_by = merged(problem, groups), np.arange(groups.max() + 1) % 4
    cost = evaluate(problem, centers, served_by[groups])
    assert evaluate(small, centers, served_by) == pytest.approx(cost)


def test_too_large_a_table_is_refused_before_it_is_read():
    with pytest.raises(mfa.InputError, match="the limit is 110,000,000"):
        mfa.locate(np.broadcast_to(1.0, (1_200, 100_000)))
    with pytest.raises(mfa.InputError, match="the limit is 40,000,000"):
        mfa.locate(np.broadcast_to(1.0, (7_000, 7_000)))


def test_a_study_holds_fewer_centers_by_road_or_with_a_promise():
    study = study_of(100_000)
    sites = [mfa.Center(f"Site {n}", 40, -100 + n / 100) for n in range(1_100)]
    with pytest.raises(mfa.InputError, match="at most 1,100 centers, not 1,107"):
        study.changed(centers=[*study.centers, *sites])
    study = study.changed(centers=[*study.centers, *sites[:1_000]])
    for change, cause in (({"distances": "roads"}, "road"), ({"service_km": 300}, "a promise")):
        with pytest.raises(mfa.InputError, match=f"and {cause}.* at most 200 centers"):
            study.with_assumptions(**change)
