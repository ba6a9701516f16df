"""Each cost, on a case small enough to work by hand."""

import math
from dataclasses import replace

import pytest

import mfa
from mfa import Center, InputError, Plant
from mfa.report.caveats import caveats
from tests.cases import KM_PER_DEGREE, on_equator, served_by


def plan_for(*arguments, **assumed):
    return mfa.appraise(on_equator(*arguments, **assumed)).plan


def test_equation_1():
    plan = plan_for([2], [1])
    assert plan.transport_cost == pytest.approx(2 * 10 * KM_PER_DEGREE * 5.7)
    assert plan.inventory_cost == pytest.approx(10 * 30 + 0.1 * 6_000 / 2)


def test_the_antimeridian_is_no_wall():
    assert plan_for([179], [-179]).service.trips.out_km == pytest.approx([2 * KM_PER_DEGREE])


def test_detour_and_time():
    plan = plan_for([2], [1], detour_factor=1.5, cost_per_hour=40, speed_kmh=50, stop_minutes=30)
    km = 3 * KM_PER_DEGREE
    assert plan.transport_cost == pytest.approx(10 * (km * 5.7 + (km / 50 + 0.5) * 40))


def test_inbound_comes_from_the_nearest_plant_for_today_too():
    study = on_equator([2], [1], inbound_per_unit_km=0.001)
    result = mfa.appraise(study.changed(plants=[Plant("Far", 0, 50), Plant("Near", 0, 4)]))
    assert result.plan.inbound_cost == pytest.approx(60 * 3 * KM_PER_DEGREE)
    assert result.baseline.inbound_cost == pytest.approx(60 * 4 * KM_PER_DEGREE)


def test_inbound_can_outweigh_the_nearer_center():
    study = on_equator([3], [0, 4], inbound_per_unit_km=0.01).changed(plants=[Plant("P", 0, 0)])
    assert served_by(mfa.appraise(study)) == ["C0"]


@pytest.mark.parametrize(
    ("assumed", "lot"),
    [
        ({}, 6_000),
        ({"vehicle_capacity": 4_000}, 4_000),
        ({"min_deliveries": 20}, 3_000),
        ({"ordering": "transport-aware"}, math.sqrt(1.2e6 * (30 + 2 * KM_PER_DEGREE * 5.7))),
        ({"ordering": "transport-aware", "min_deliveries": 4}, 15_000),
    ],
)
def test_lot_sizes(assumed, lot):
    assert plan_for([2], [1], **assumed).service.ordering.lot_size == pytest.approx([lot])


def test_given_deliveries_need_their_column():
    study = on_equator([2], [1])
    with pytest.raises(InputError, match="column of deliveries"):
        study.with_assumptions(ordering="given")
    study = study.changed(branches=replace(study.branches, deliveries=[52]))
    plan = mfa.appraise(study.with_assumptions(ordering="given", vehicle_capacity=1)).plan
    assert plan.transport_cost == pytest.approx(2 * 52 * KM_PER_DEGREE * 5.7)


def test_a_directional_table_and_a_moved_center():
    study = on_equator([2], [1], cost_per_hour=60)
    table = b"from,to,km,minutes\nC0,b0,100,90\nb0,C0,140,150\nToday,b0,300,200\n"
    study = study.changed(roads=mfa.read_distances(table, study).value)
    result = mfa.appraise(study.with_center("C0", name="Renamed"))
    assert result.plan.transport_cost == pytest.approx(10 * (240 * 5.7 + 240))
    assert result.baseline.transport_cost == pytest.approx(10 * (600 * 5.7 + 400))
    moved = mfa.appraise(study.with_center("C0", longitude=1.5))
    assert moved.plan.service.trips.round_trip_km == pytest.approx([KM_PER_DEGREE])
    assert any("“C0” are estimates" in note for note in caveats(moved))


def test_todays_center_is_kept_at_no_opening_cost():
    study = on_equator([0, 5], [Center("New", 0, 5, running_cost=7)], running_cost=100)
    result = mfa.appraise(study.with_center("Today", open=True))
    assert (result.plan.investment, result.plan.running_cost) == (50_000, 107)
    assert (result.baseline.investment, result.baseline.running_cost) == (0, 100)


def test_the_listed_allocation_is_the_baseline():
    study = on_equator([0, 5], [Center("East", 0, 5, today=True)])
    study = study.changed(branches=replace(study.branches, served_by=["East", "East"]))
    result = mfa.appraise(study)
    assert result.baseline.transport_cost == pytest.approx(2 * 10 * 5 * KM_PER_DEGREE * 5.7)
    assert any("Reassigning branches" in note for note in caveats(result))


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"holding_cost": 0}, "holding_cost"),
        ({"growth_rate": 7.5}, "growth_rate.*750%"),
        ({"horizon_years": 2.5}, "whole number"),
        ({"fuel_per_km": math.nan}, "fuel_per_km"),
        ({"ordering": "weekly"}, "eoq, transport-aware, full-loads or given"),
        ({"fuel": 3}, "no assumption called"),
    ],
)
def test_a_bad_assumption_is_named(sample, values, named):
    with pytest.raises(InputError, match=named):
        sample.with_assumptions(**values)


def test_a_change_drops_the_solved_plan_but_a_currency_does_not():
    solved = mfa.optimise(on_equator([2], [1])).study
    assert solved.with_assumptions(currency="€").solution == solved.solution
    assert solved.with_assumptions(fuel_per_km=4).solution is None
    assert solved.with_center("C0", longitude=3).solution is None
