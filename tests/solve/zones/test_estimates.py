"""The oracle throughout is the evaluator, with the center really moved."""

import math
from dataclasses import replace

import numpy as np
import pytest

import mfa
from benchmarks.estimates import errors
from benchmarks.lists import company_of
from mfa import Assumptions, Branches, Center, Study
from mfa.engines.watch import Watch
from mfa.solve.zones.estimates import Reach, estimators, why_no_estimates
from mfa.solve.zones.grid import grid_over, grid_reach
from tests.roads.cases import by_road


def tried(study, name, count=30):
    """The estimate at each of some branches, and the result of a drop there, if there is one."""
    index = study.centers.index(study.center(name))
    estimator, branches = estimators(mfa.appraise(study), 99)[index], study.branches
    for row in np.random.default_rng(0).choice(len(branches), count, replace=False):
        estimate = estimator.at(Reach.of(study, branches.vectors[:, [row]]))
        there = {"latitude": branches.latitude[row], "longitude": branches.longitude[row]}
        try:
            yield estimator, estimate, mfa.appraise(study.with_center(name, **there))
        except mfa.NoPlanError:
            yield estimator, estimate, None


def with_today_kept(study):
    return study.changed(centers=[replace(center, open=True) for center in study.centers])


@pytest.mark.parametrize(
    "assumed",
    [
        {},
        {"detour_factor": 1.4, "cost_per_hour": 90, "stop_minutes": 45, "running_cost": 2e5},
        {"ordering": "transport-aware", "min_deliveries": 4, "demand_growth": 0.08},
        {"freight": "tariff", "rate_per_unit_km": 0.002, "minimum_charge": 2_500},
        {"safety_stock_weeks": 8, "holding_cost": 2, "handling_cost": 0.3},
        {"inbound_per_unit_km": 0.002, "opening_cost_per_unit": 3},
        {"fuel_per_km": 0, "wage_per_km": 0, "toll_per_km": 0},
    ],
)
def test_the_grid_is_within_half_a_percent_under_each_cost_term(sample, assumed):
    study = with_today_kept(sample).with_center("Center 3", handling_cost=0.4)
    study = study.changed(plants=[study.centers[0].as_plant()]).with_assumptions(**assumed)
    assert np.quantile(errors(study, 40)[0], 0.95) < 0.005


@pytest.mark.slow
def test_grouped_branches_with_every_cost_on():
    assert errors(with_today_kept(company_of(1_500)), 30)[0].max() < 0.005


def test_a_few_large_branches_among_many_small_ones():
    random = np.random.default_rng(1)
    cities = random.uniform((37, -8), (43, 2), (7, 2))
    places = random.normal(cities[random.integers(7, size=900)], 0.12)
    branches = Branches(range(900), *places.T, random.lognormal(8, 2.2, 900))
    centers = [Center(f"{n}", *city, today=not n) for n, city in enumerate(cities[:4])]
    assumed = Assumptions(freight="tariff", rate_per_unit_km=0.01)
    assert np.quantile(errors(Study(branches, centers, assumed), 60)[0], 0.95) < 0.005


@pytest.mark.slow
def test_by_road_the_grid_goes_round_the_lake():
    study = by_road(centers=["Madison", "Grand Rapids"], inbound_per_unit_km=0.0005)
    study = study.changed(plants=[study.center("Detroit").as_plant()])
    assert grid_reach(study, Watch.lasting(0)) is None
    assert np.quantile(errors(study, 40)[0], 0.8) < 0.005


def test_the_grid_spans_the_antimeridian_and_a_single_branch():
    grid = grid_over(Branches("ab", [-17, -16], [179, -179.5], [1, 1]), False)
    assert np.ptp(grid.longitudes) < 15
    alone = Study(
        Branches("a", [5], [5], [1e4]), [Center("T", 6, 6, today=True), Center("N", 5, 5)]
    )
    (estimator,) = estimators(result := mfa.appraise(alone), 1).values()
    costs = estimator.over(grid_reach(alone, Watch(math.inf))).cost
    assert (
        result.plan.annual_cost <= costs.min() < costs.max() <= result.baseline.annual_cost * 1.001
    )


@pytest.mark.parametrize(
    "rule",
    [
        {"center_capacity": 800_000},
        {"max_distance_km": 1_150},
        {"service_km": 300, "service_share": 0.64},
    ],
)
def test_an_estimate_is_right_or_is_marked_as_ruled(sample, rule):
    name = "Center 1" if "max_distance_km" in rule else "Center 6"
    cases = list(tried(sample.with_assumptions(**rule), name, 60))
    assert {bool(estimate.ruled[0]) for _, estimate, _ in cases} == {False, True}
    for _, estimate, exact in cases:
        assert estimate.ruled or estimate.cost == pytest.approx(exact.plan.annual_cost, rel=0.001)


def test_a_center_pays_where_it_raises_the_npv(sample):
    dear = {"opening_cost": 1e6, "running_cost": 5e4, "opening_cost_per_unit": 1, "tax_rate": 0.3}
    study = with_today_kept(sample).with_assumptions(**dear)
    without, verdicts = mfa.appraise(study.with_center("Center 2", open=False)).finance.npv, set()
    for estimator, estimate, exact in tried(study, "Center 2"):
        pays = estimate.cost[0] < estimator.paying_below(estimate.new_share[0])
        assert pays == (exact.finance.npv > without)
        verdicts.add(pays)
    assert verdicts == {False, True}


def test_a_table_or_a_router_leaves_no_estimates(monkeypatch):
    study = by_road(["Chicago", "Milwaukee"])
    table = mfa.read_distances(b"from,to,km\nMadison,Chicago,777\nMadison,Milwaukee,555", study)
    assert why_no_estimates(study) is None
    assert "table" in why_no_estimates(study.changed(roads=table.value))
    monkeypatch.setenv("MFA_ROUTER", "http://localhost:5000")
    assert "router" in why_no_estimates(study)
