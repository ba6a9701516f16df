"""What a manager types at Start, and what is derived from it."""

from dataclasses import replace

import pytest

import mfa
from mfa.investment.bridge import calibrated
from mfa.reading import answers
from mfa.reading.typed_towns import split_towns
from mfa.solve.starting import starting_study
from tests.cases import in_france


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Bentonville, Reno, Harrisburg", ["Bentonville", "Reno", "Harrisburg"]),
        ("Bentonville, AR, Reno, Nevada and Buffalo, New York",
         ["Bentonville, AR", "Reno, Nevada", "Buffalo, New York"]),
        ("Berlin, Hamburg; Brest, France", ["Berlin", "Hamburg", "Brest, France"]),
        ("Portland, New York", ["Portland", "New York"]),
    ],
)  # fmt: skip
def test_several_towns_in_one_line(text, names):
    assert split_towns(text) == names


@pytest.fixture(scope="module")
def uploaded():
    study = answers.localised(starting_study(in_france().branches, mfa.Assumptions()))
    return answers.with_derived(answers.with_today_in(study, "Paris and Brest")[0])


def answered(study, **values):
    for name, value in values.items():
        study = answers.with_answer(study, name, value)
    return study


def test_todays_centers_stay_open_and_supply_the_goods(uploaded):
    assert [(c.name, c.today, c.open) for c in uploaded.centers] == [
        ("Paris", True, True),
        ("Brest", True, True),
    ]
    assert uploaded.center("Brest").longitude == pytest.approx(-4.49, abs=0.02)
    assert [plant.name for plant in uploaded.plants] == ["Paris", "Brest"]
    assert uploaded.with_center("Brest", latitude=48).plants[1].latitude == 48
    assert [p.name for p in answers.with_plants_in(uploaded, "Le Havre")[0].plants] == ["Le Havre"]
    assert (uploaded.assumptions.currency, uploaded.assumptions.distance_unit) == ("€", "km")


def test_five_answers_leave_no_example_that_could_decide(uploaded):
    study = answered(
        uploaded, truck_price=1.65, vehicle_capacity=33, running_cost=1, opening_cost=9
    )
    assert mfa.summary(mfa.appraise(study))["recommendation"] == "keep"
    assumed = study.assumptions
    assert (assumed.ordering, assumed.fare_per_km) == ("full-loads", 1.65)
    assert assumed.inbound_per_unit_km == pytest.approx(0.1)
    assert assumed.source_of("inbound_per_unit_km") == "derived"
    assert mfa.appraise(study).baseline.inventory_cost == 0


def test_a_derived_rate_follows_its_price_until_the_user_sets_it(uploaded):
    study = answered(uploaded, truck_price=1.65, vehicle_capacity=33)
    assert study.with_assumptions(fuel_per_km=3.3).assumptions.inbound_per_unit_km == pytest.approx(
        0.2
    )
    bill = 2 * mfa.appraise(study).baseline.transport_cost
    matched = calibrated(study.with_assumptions(actual_freight=bill)).assumptions
    assert matched.inbound_per_unit_km == pytest.approx(0.2)
    own = answered(study, inbound_per_unit_km=0.01, truck_price=9)
    assert own.assumptions.inbound_per_unit_km == 0.01


@pytest.mark.parametrize(
    ("values", "deliveries"),
    [
        ({"frequency": 52}, 52),
        ({"frequency": 52, "vehicle_capacity": 33}, 52),
        ({"vehicle_capacity": 4, "frequency": 52}, 100),
        ({"frequency": 52, "vehicle_capacity": 40, "opening_cost": 1}, 52),
    ],
)
def test_frequency_and_truck_together_never_overfill_a_truck(uploaded, values, deliveries):
    ordering = mfa.appraise(answered(uploaded, **values)).baseline.service.ordering
    assert set(ordering.deliveries.tolist()) == {deliveries}


def test_a_files_own_deliveries_are_used(uploaded):
    study = uploaded.changed(branches=replace(uploaded.branches, deliveries=[20] * 80))
    assert answered(study, vehicle_capacity=33).assumptions.ordering == "given"


def test_an_answer_can_be_taken_back(uploaded):
    study = answered(uploaded, truck_price=2, vehicle_capacity=33)
    back = answered(study, vehicle_capacity=None, truck_price=None).assumptions
    assert back == uploaded.assumptions
    taken_back = ("fuel_per_km", "ordering", "holding_cost", "inbound_per_unit_km")
    assert set(map(back.source_of, taken_back)) == {"example"}
