"""Every solver maximises the ledger's NPV, with every cost switched on."""

from dataclasses import replace

import pytest

import mfa
from mfa.investment.objective import Objective
from mfa.solve.worth import worth_of_centers
from tests.by_hand import ByHand
from tests.cases import on_equator, with_everything


def all_optional(study):
    return study.changed(centers=[replace(c, optional=True) for c in study.centers])


@pytest.mark.parametrize("seed", range(12))
def test_choosing_agrees_with_brute_force(seed):
    study = all_optional(with_everything(seed, branches=5))
    if seed % 3 == 0:
        study = study.with_assumptions(center_capacity=0.9 * study.branches.annual_demand.sum())
    count = 2 if seed % 4 == 1 else None
    result = mfa.optimise(study, open_count=count)
    best = ByHand(study, result.baseline.assignment).best_npv([count] if count else [1, 2, 3, 4])
    assert result.status == "optimal"
    assert result.finance.npv == pytest.approx(best, abs=2e-6 * abs(result.present_cost))


@pytest.mark.parametrize("seed", range(6))
def test_a_drag_claims_no_more_than_it_knows(seed):
    study = with_everything(seed, branches=30)
    quick, solved = mfa.appraise(study), mfa.optimise(study)
    assert quick.status == "feasible"
    assert quick.bound <= solved.bound * (1 + 1e-9)
    assert solved.present_cost <= quick.present_cost * (1 + 1e-9)


def test_a_center_that_is_dearer_to_close_stays_open_and_idle():
    study = all_optional(on_equator([9], [9], closing_cost=1e6, running_cost=10))
    result = mfa.optimise(study)
    assert (result.plan.open, result.plan.loads.tolist()) == ((0, 1), [0, 60_000])
    assert mfa.optimise(study.with_assumptions(closing_cost=0)).plan.open == (1,)


@pytest.mark.parametrize("seed", range(4))
def test_no_small_move_improves_a_placement(seed):
    study = with_everything(seed, branches=12, centers=3)
    result = mfa.optimise(study, place=1, time_limit=20)
    (placed,) = (center for center in result.study.centers if center.movable)
    for north, east in ((0.2, 0), (-0.2, 0), (0, 0.3), (0, -0.3)):
        site = {"latitude": placed.latitude + north, "longitude": placed.longitude + east}
        by_hand = ByHand(result.study.with_center(placed.key, **site), result.baseline.assignment)
        moved = by_hand.npv(result.plan.open, result.plan.assignment)
        assert moved <= result.finance.npv + 2e-4 * result.present_cost


@pytest.mark.parametrize("seed", [0, 4])
def test_routing_passes_its_audit_with_every_cost(seed):
    result = mfa.optimise(all_optional(with_everything(seed)), routes=True, time_limit=1)
    assert result.on_tours
    assert all(result.plan.costs.values())


@pytest.mark.parametrize("routes", [False, True])
@pytest.mark.parametrize("forgotten", ["fixed", "per_unit", "pooling"])
def test_a_cost_that_a_solver_forgets_fails_the_audit(monkeypatch, forgotten, routes):
    study = with_everything(0)
    direct = mfa.optimise(study)
    monkeypatch.setattr(Objective, forgotten, lambda *_: 0.0)
    if routes:
        monkeypatch.setattr("mfa.solve.optimise.choose_centers", lambda *_: direct)
    with pytest.raises(RuntimeError, match="failed its audit"):
        mfa.optimise(study, routes=routes, time_limit=0.4)


def test_tours_are_refused_under_a_tariff():
    with pytest.raises(mfa.InputError, match="own trucks"):
        mfa.optimise(with_everything(1), routes=True)


def test_a_centers_worth_is_what_the_npv_loses_without_it():
    result = mfa.appraise(with_everything(2, branches=20, safety_stock_weeks=0))
    for worth in worth_of_centers(result):
        key = result.study.centers[worth.center].key
        without = mfa.appraise(result.study.with_center(key, open=False))
        assert worth.present_value == pytest.approx(result.finance.npv - without.finance.npv)
        assert worth.annual_cost == pytest.approx(
            without.plan.annual_cost - result.plan.annual_cost
        )
