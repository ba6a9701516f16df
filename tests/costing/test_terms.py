"""Every cost term against an independent calculation, and in every breakdown."""

from dataclasses import replace

import pytest

import mfa
from mfa.costing.terms import TERMS, CenterTerm, DeliveryTerm, UnitTerm
from mfa.investment.bridge import calibrated, cost_bridge
from mfa.investment.sensitivity import swings
from mfa.study.assumptions import DECLARATIONS, MEASURES, REALITY, ROLLOUT, ROUTES, RULES
from tests.by_hand import ByHand
from tests.cases import KM_PER_DEGREE, on_equator, with_everything

SEEDS = range(16)


def test_the_seeded_studies_leave_no_price_at_its_default():
    assumed, usual = with_everything(3).assumptions, mfa.Assumptions()
    left = {name for name in DECLARATIONS if getattr(assumed, name) == getattr(usual, name)}
    no_prices = {RULES, MEASURES, ROUTES, REALITY, ROLLOUT}
    assert {DECLARATIONS[name].group for name in left} <= no_prices
    assert all(mfa.appraise(with_everything(3)).plan.costs.values())


@pytest.mark.parametrize("seed", SEEDS)
def test_each_cost_of_each_year_agrees_with_plain_loops(seed):
    result = mfa.appraise(with_everything(seed))
    by_hand = ByHand(result.study, result.baseline.assignment)
    for plan in (result.baseline, result.plan, result.nearest_neighbour):
        assert plan.costs == pytest.approx(by_hand.costs(plan.open, plan.assignment), rel=1e-6)
        assert plan.yearly_costs == pytest.approx(by_hand.yearly(plan.open, plan.assignment))


def assert_breakdowns_add_up(result):
    content, bridge = mfa.summary(result), cost_bridge(result)
    for network in ("baseline", "nearest_neighbour", "plan"):
        parts = [content[network][f"{term.key}_cost"] for term in TERMS]
        assert sum(parts) == pytest.approx(content[network]["annual_cost"])
    assert bridge.today + sum(bridge.steps.values()) == pytest.approx(result.plan.annual_cost)
    networks = mfa.table(result, "networks")
    by_term = networks.loc[:, "Centers":"Cost a year"].iloc[:, 1:-1]
    assert by_term.sum(axis=1).tolist() == pytest.approx(networks["Cost a year"].tolist())
    centers = mfa.table(result, "centers")
    assert centers.filter(like="cost a year").sum().sum() == pytest.approx(result.plan.annual_cost)
    opening = result.plan.investment - result.plan.outlay.closing
    assert centers["Investment"].sum() == pytest.approx(opening)
    flows = mfa.table(result, "cash_flows").loc[:, :"Cash flow"].iloc[:, 1:]
    assert flows.iloc[:, :-1].sum(axis=1).tolist() == pytest.approx(flows["Cash flow"].tolist())
    for row in content["finance"]["cash_flows"]:
        lines = [v for name, v in row.items() if name not in ("year", "net", "present_value")]
        assert sum(lines) == pytest.approx(row["net"])


@pytest.mark.parametrize("seed", range(8))
def test_every_breakdown_adds_up_to_its_total(seed):
    assert_breakdowns_add_up(mfa.appraise(with_everything(seed)))


@pytest.mark.parametrize(
    "term",
    [
        UnitTerm("extra", "Extra", "", lambda study, center: abs(center.latitude - 47)),
        CenterTerm("extra", "Extra", "", lambda study, center: 700 * center.longitude**2),
        DeliveryTerm("extra", "Extra", "", lambda s: s.ordering.deliveries * s.trips.out_km),
    ],
)
def test_a_new_term_needs_only_its_declaration(new_term, term):
    study = with_everything(0)
    before = mfa.appraise(study)
    new_term(term)
    # The solve fails its audit if the solver and the evaluator disagree.
    result = mfa.optimise(study, choose="centers")
    assert result.baseline.annual_cost > before.baseline.annual_cost
    assert mfa.summary(result)["plan"]["extra_cost"] == result.plan.extra_cost > 0
    assert "extra" in {swing.name for swing in swings(mfa.appraise(study))}
    assert_breakdowns_add_up(mfa.appraise(study))


@pytest.mark.parametrize(("minimum", "charge"), [(0, 600 + 60 * KM_PER_DEGREE), (9_000, 9_000)])
def test_a_carrier_charges_one_way_and_at_least_its_minimum(minimum, charge):
    tariff = {"rate_per_unit": 0.1, "rate_per_unit_km": 0.01, "minimum_charge": minimum}
    plan = mfa.appraise(on_equator([2], [1], freight="tariff", cost_per_hour=99, **tariff)).plan
    assert plan.transport_cost == pytest.approx(10 * charge)


def test_four_equal_centers_hold_twice_the_safety_stock():
    places = [0, 10, 20, 30]
    result = mfa.appraise(on_equator(places, places, safety_stock_weeks=13))
    assert result.baseline.safety_stock_cost == pytest.approx(0.1 * 240_000 / 4)
    assert result.plan.safety_stock_cost == pytest.approx(2 * 0.1 * 240_000 / 4)


def test_a_stated_frequency_serves_the_branches_that_have_none():
    study = on_equator([2, 2], [1])
    study = study.changed(branches=replace(study.branches, deliveries=[5, float("nan")]))
    with pytest.raises(mfa.InputError, match="1 of the branches lack"):
        study.with_assumptions(ordering="given")
    result = mfa.appraise(study.with_assumptions(ordering="given", deliveries_per_year=52))
    assert result.plan.service.ordering.deliveries.tolist() == [5, 52]


def test_a_capacity_holds_in_the_busiest_year():
    study = on_equator([1], [1], center_capacity=70_000, horizon_years=3)
    assert mfa.appraise(study.with_assumptions(demand_growth=0.08)).plan.loads[1] == 60_000
    with pytest.raises(mfa.NoPlanError, match="72,600 units in the busiest year"):
        mfa.appraise(study.with_assumptions(demand_growth=0.1))


def test_a_tariff_is_calibrated_to_the_bill():
    study = calibrated(with_everything(1, actual_freight=123_456))
    assert mfa.appraise(study).baseline.transport_cost == pytest.approx(123_456)
    assert study.assumptions.fuel_per_km == with_everything(1).assumptions.fuel_per_km
