"""The verdict: whose figures it rests on, how sure it is, and what it asks a board to approve."""

from dataclasses import replace

import pytest

import mfa
from mfa import Center
from mfa.investment.simulation import simulation_of
from mfa.report.advice import actions
from mfa.report.doubts import doubts
from mfa.report.story import story
from mfa.study import scenarios
from mfa.study.assumptions import DEFAULTS, EXAMPLE, FARE
from tests.cases import in_france

LYON, TOULOUSE = Center("Lyon", 45.75, 4.85), Center("Center 2", 43.6, 1.44)


def planned(**changes):
    study = in_france(**changes).with_center("Brest", open=False)
    return study.changed(centers=[*study.centers, LYON, TOULOUSE])


def told(study):
    return mfa.summary(mfa.appraise(study))


def without(study, *names, **changes):
    usual = {name: DEFAULTS[name] for name in names}
    return study.assuming(study.assumptions.updated(usual | changes, EXAMPLE))


def test_the_plan_is_said_by_town():
    assert actions(mfa.appraise(planned())) == "Open Lyon and Toulouse, keep Paris, close Brest"
    assert [c["near"] for c in told(planned())["plan"]["centers"]] == ["Paris", "Lyon", "Toulouse"]


def test_a_site_in_open_country_comes_after_the_towns():
    study = in_france()
    study = study.changed(centers=[*study.centers, Center("Center 1", 44.6, 3.2), LYON, TOULOUSE])
    assert actions(mfa.appraise(study)).startswith("Open Lyon, Toulouse and a site near ")


def test_the_sample_is_the_papers_own_case(sample):
    assert (told(sample)["recommendation"], told(sample)["example_values"]) == ("go", [])


@pytest.mark.parametrize(
    ("names", "listed", "asked"),
    [
        (FARE, "wage_per_km", "your freight price"),
        (("vehicle_capacity", "ordering", "min_deliveries"), "holding_cost", "what a truck holds"),
        (("running_cost",), "running_cost", "yearly rent"),
        (("opening_cost",), "opening_cost", "cost of opening"),
        (("inbound_per_unit_km",), "inbound_per_unit_km", "bringing goods"),
    ],
)
def test_an_example_that_could_decide_makes_the_case_incomplete(names, listed, asked):
    assert told(planned())["recommendation"] == "go"
    assert listed not in told(planned())["example_values"]
    study = without(planned(), *names)
    content = told(study)
    assert content["recommendation"] == "incomplete"
    assert listed in content["example_values"]
    assert asked in content["notes"][0]
    sections = story(mfa.appraise(study))
    assert "Go ahead" not in repr(sections)
    assert "(an example)" in repr(sections[-1].listing)


def test_a_figure_that_equals_the_example_is_still_the_users():
    study = without(planned(), "inbound_per_unit_km")
    assert told(study.with_assumptions(inbound_per_unit_km=0))["recommendation"] == "go"
    assert told(planned(inbound_per_unit_km=0, opening_cost=50_000))["recommendation"] == "go"


def test_a_trucks_size_makes_order_and_holding_costs_irrelevant():
    assert (
        told(planned(ordering="eoq", min_deliveries=0, opening_cost=0))["recommendation"]
        != "incomplete"
    )


def test_go_needs_four_cases_in_five():
    npv = mfa.appraise(planned()).finance.npv
    decided = {}
    for left in (0.9, 0.05, -0.05):
        result = mfa.appraise(planned(opening_cost=600_000 + (1 - left) * npv / 2))
        decided[mfa.summary(result)["recommendation"]] = simulation_of(result).chance_npv_positive
    assert list(decided) == ["go", "close-call", "keep"]
    assert decided["go"] >= 0.8 > decided["close-call"]


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        (
            {"ordering": "given", "deliveries_per_year": 4, "min_deliveries": 0},
            "larger than the truck",
        ),
        ({"vehicle_capacity": 3_000}, "several stops"),
        ({"opening_cost": 900}, "too good to be true"),
        ({"actual_freight": 400_000}, "against a bill of $400k"),
        ({"rate_per_unit_km": 0.2}, "carrier's rate by distance"),
        ({"safety_stock_weeks": 2, "holding_cost": 0}, "safety stock has no effect"),
    ],
)
def test_the_absurd_is_noticed(change, doubt):
    assert doubts(mfa.appraise(planned())) == []
    assert doubt in " ".join(told(planned(**change))["notes"])


def test_an_inbound_rate_without_a_plant_says_that_it_does_nothing():
    content = told(planned().changed(plants=()))
    assert content["recommendation"] == "incomplete"
    assert any("inbound rate has no effect" in note for note in content["notes"])


def test_goods_that_come_from_a_closed_center_are_noticed():
    assert (
        "from “Paris”, which the plan closes"
        in doubts(mfa.appraise(planned().with_center("Paris", open=False)))[0]
    )


def test_the_deck_says_what_to_approve_and_admits_a_better_scenario():
    study = scenarios.kept(planned(), "Two new")
    study = scenarios.kept(study.with_assumptions(fuel_per_km=9), "Dear fuel")
    worse = study.with_assumptions(fuel_per_km=1.6).with_center("Lyon", latitude=47)
    sections = story(mfa.appraise(replace(worse, name="France 2027")))
    by_topic, first = {section.topic: section for section in sections}, sections[0]
    assert first.topic.startswith("France 2027 · ")
    assert first.title == "Open Lyon and Toulouse, keep Paris, close Brest"
    assert first.notes[0].startswith("The saved scenario “Two new” beats this plan by")
    decisions = {row[0]: row[2] for row in by_topic["The centers"].listing.rows}
    assert decisions == {"Paris": "Keep", "Lyon": "Open", "Center 2": "Open", "Brest": "Close"}
    values = {row[0]: row[-1] for row in by_topic["Alternatives"].listing.rows}
    assert values["Dear fuel"] == values["Two new"]
    assert "What would change the decision" in by_topic
    words = repr([replace(section, maps=()) for section in sections]).lower()
    assert [w for w in ("fare", "draws", "p10", "allocation", "eoq", "paper") if w in words] == []


def test_tours_that_were_only_looked_at_leave_the_case_alone():
    study = planned()
    routed = mfa.optimise(study, routes=True, time_limit=0.5).study
    looked_at = replace(routed, routes=replace(routed.routes, in_case=False))
    assert mfa.appraise(looked_at).finance.npv == mfa.appraise(study).finance.npv
