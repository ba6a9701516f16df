"""A scenario's network on the study's current data and costs."""

from dataclasses import replace

import pytest

import mfa
from mfa import Center
from mfa.investment.comparison import baseline_differences
from mfa.report.loading import data_replaced
from mfa.study import scenarios
from tests.cases import on_equator


def network(study):
    return {center.name: (center.longitude, center.today, center.open) for center in study.centers}


def today_at(name, longitude, **options):
    return Center(name, 0, longitude, today=True, **options)


def with_centers(*centers):
    return on_equator([1, 5, 9], [5]).changed(centers=centers)


def test_it_is_worth_what_the_same_network_built_afresh_is():
    old = on_equator([1, 9], [8])
    new = on_equator([1, 9, 12], [3, 11], fuel_per_km=7, opening_cost=9, discount_rate=0.2)
    afresh = on_equator([1, 9, 12], [8], fuel_per_km=7, opening_cost=9, discount_rate=0.2)
    result = mfa.appraise(scenarios.repriced(old, new))
    assert result.finance.npv == pytest.approx(mfa.appraise(afresh).finance.npv)
    assert baseline_differences([result, mfa.appraise(new)]) == []
    assert baseline_differences([result, mfa.appraise(old)])


def test_a_solved_plan_stands_only_while_its_inputs_do():
    solved = mfa.optimise(on_equator([1, 9], [8])).study
    moved = solved.with_center("C0", longitude=3)
    assert scenarios.repriced(solved, moved) == solved
    assert scenarios.repriced(solved, moved.with_assumptions(currency="€")).solution
    assert scenarios.repriced(solved, moved.with_assumptions(fuel_per_km=9)).solution is None


def test_todays_centers_are_the_studys_and_their_fate_is_the_scenarios():
    old = with_centers(today_at("A", 1), today_at("B", 5, open=False), today_at("C", 7, open=False))
    new = with_centers(
        today_at("Renamed", 5), today_at("C", 7.5), today_at("A", 1, open=False), today_at("D", 9)
    )
    assert network(scenarios.repriced(old, new)) == {
        "Renamed": (5, True, False), "C": (7.5, True, False), "A": (1, True, True),
        "D": (9, True, True),
    }  # fmt: skip


def test_a_center_built_since_is_not_paid_for_again_but_a_rebuild_is():
    old = with_centers(today_at("A", 1, open=False), Center("New", 0, 9), Center("Rebuilt", 0, 1))
    new = with_centers(today_at("A", 1), today_at("Built", 9))
    assert network(scenarios.repriced(old, new)) == {
        "A": (1, True, False), "Built": (9, True, True), "Rebuilt": (1, False, True),
    }  # fmt: skip


def test_pins_follow_their_center_though_its_key_and_name_are_taken():
    old = with_centers(today_at("A", 1), Center("X", 0, 9)).with_pin("b0", "X").with_pin("b2", "X")
    new = on_equator([1, 5], [5]).changed(centers=[today_at("A", 1), today_at("X", 4)])
    study = scenarios.repriced(old, new)
    assert [(branch, study.center(key).name) for branch, key in study.pins] == [("b0", "X 2")]


def test_a_cheaper_center_is_another_basis_though_today_costs_the_same():
    study = on_equator([1, 9], [8])
    results = [mfa.appraise(each) for each in (study, study.with_assumptions(opening_cost=1))]
    assert baseline_differences(results) == ["the costs differ"]


def test_loading_keeps_the_data_unless_asked_and_says_what_would_come_back():
    old = scenarios.kept(on_equator([1, 9], [8]), "Old")
    study = replace(on_equator([1, 9, 12], [3], fuel_per_km=7), scenarios=old.scenarios)
    loaded = scenarios.loaded(study, "Old")
    assert (loaded.branches, loaded.assumptions) == (study.branches, study.assumptions)
    assert loaded.center("C0").longitude == 8
    assert scenarios.loaded(study, "Old", as_kept=True) == old
    said = data_replaced(study, old.scenarios[0].study)
    assert "its branch list (2 branches)" in said
    assert "Fuel ($3.50 a km, now $7 a km)" in said
    assert data_replaced(old, old.scenarios[0].study) == ""
