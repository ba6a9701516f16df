from dataclasses import replace

import pytest

import mfa
from mfa import InputError
from mfa.investment.bridge import calibrated, cost_bridge
from mfa.investment.comparison import baseline_differences, changing_branches, differing_assumptions
from mfa.investment.risks import figures_that_matter, labels, ledger_with, npv_with
from mfa.investment.sensitivity import swings
from mfa.investment.simulation import draw_changes, drawn_ledger, simulate
from mfa.study import Ranges, scenarios
from tests.by_hand import ByHand
from tests.cases import KM_PER_DEGREE, in_france, on_equator, with_everything

SAVING = 2 * 10 * KM_PER_DEGREE * 5.7
FLAT = {"growth_rate": 0, "discount_rate": 0, "horizon_years": 10}


def test_a_change_of_policy_is_its_own_step(sample):
    result = mfa.appraise(sample.with_assumptions(ordering="transport-aware", running_cost=10))
    bridge = cost_bridge(result)
    assert bridge.today == pytest.approx(6_056_844.51 + 54_864.16 + 10)
    assert list(bridge.steps) == ["Ordering policy", "Transport", "Inventory", "Running"]
    assert bridge.today + sum(bridge.steps.values()) == pytest.approx(bridge.plan)
    from_centers = sum(bridge.steps.values()) - bridge.steps["Ordering policy"]
    assert from_centers == pytest.approx(-result.finance.annual_saving)


def test_calibration_scales_the_fare_to_the_real_spend(sample):
    study = calibrated(sample.with_assumptions(actual_freight=3_028_422.255))
    assert study.assumptions.fuel_per_km == pytest.approx(1.75)
    timed = calibrated(sample.with_assumptions(actual_freight=5e6, cost_per_hour=20))
    assert mfa.appraise(timed).baseline.transport_cost == pytest.approx(5e6)
    with pytest.raises(InputError, match="cost of time"):
        calibrated(sample.with_assumptions(actual_freight=1_000, cost_per_hour=20))


def test_the_tornado_by_hand():
    found = {s.name: s for s in swings(mfa.appraise(on_equator([1, 50], [1, 50], **FLAT)))}
    total = 10 * 51 * SAVING
    assert found["fare"].npv_at_low == pytest.approx(0.8 * total - 100_000)
    assert found["demand"].npv_at_high == pytest.approx(1.2**0.5 * total - 100_000)
    assert found["fare"].zero_at == pytest.approx(100_000 / total - 1)
    assert found["demand"].zero_at == pytest.approx((100_000 / total) ** 2 - 1)
    assert found["investment"].zero_at == pytest.approx(total / 100_000 - 1)
    assert found["running"].zero_at == pytest.approx((total - 100_000) / 10)


def test_the_npv_is_zero_at_the_tipping_rates():
    study = on_equator([1], [1])
    found = {swing.name: swing.zero_at for swing in swings(mfa.appraise(study))}
    for changed in (
        {"growth_rate": 0.075 + found["growth"]},
        {"discount_rate": 0.1 + found["discount"]},
    ):
        assert mfa.appraise(study.with_assumptions(**changed)).finance.npv == pytest.approx(
            0, abs=0.01
        )


def test_the_simulation_matches_the_triangular_distribution():
    study = on_equator([1], [1], opening_cost=4 * SAVING, **FLAT)
    ranges = Ranges(**dict.fromkeys(labels(), (0, 0)) | {"fare": (-0.5, 0.5)})
    result = mfa.appraise(replace(study, ranges=ranges))
    simulation = simulate(result)
    p10 = 0.5 + 0.5 * 0.2**0.5
    by_year_10 = (simulation.running_total[:, 10] / SAVING + 4) / 10
    assert by_year_10 == pytest.approx([p10, 1, 2 - p10], abs=0.015)
    # By year 5 it needs 0.8 of the fare, and 18% of the triangle lies below that.
    assert simulation.chance_of_break_even[[2, 4, 5, 8]] == pytest.approx(
        [0, 0.5, 0.82, 1], abs=0.015
    )
    assert simulate(result).npv.tolist() == simulation.npv.tolist()


@pytest.mark.parametrize("seed", [None, *range(8)])
def test_the_grid_matches_pricing_each_draw(sample, seed):
    result = mfa.appraise(sample if seed is None else with_everything(seed, branches=40))
    changes = draw_changes(result, 12, 1)
    draws = [{name: values[i] for name, values in changes.items()} for i in range(12)]
    exact = [ledger_with(result, draw).npv[0] for draw in draws]
    error = (1e-9 if seed is None else 2e-3) * result.present_cost
    assert drawn_ledger(result, changes, 12).npv == pytest.approx(exact, abs=error)


def test_risk_varies_what_matters_in_this_study(sample):
    papers = {"fare", "demand", "holding", "order", "investment", "growth", "discount"}
    assert set(figures_that_matter(mfa.appraise(sample))) == papers
    weekly = mfa.appraise(sample.with_assumptions(ordering="given", deliveries_per_year=52))
    assert set(figures_that_matter(weekly)) == papers - {"holding", "order"}
    assert figures_that_matter(mfa.appraise(with_everything(0))) == list(labels())


@pytest.mark.parametrize(
    ("name", "assumption"),
    [
        ("holding", "holding_cost"), ("order", "order_cost"), ("inbound", "inbound_per_unit_km"),
        ("safety_stock", "safety_stock_weeks"), ("working_capital", "working_capital"),
        ("build", "build_months"), ("residual", "residual_share"),
    ],
)  # fmt: skip
def test_a_varied_figure_gives_the_npv_of_the_changed_study(name, assumption):
    result = mfa.appraise(study := with_everything(3))
    changed = study.with_assumptions(**{assumption: 1.3 * getattr(study.assumptions, assumption)})
    by_hand = ByHand(changed, result.baseline.assignment)
    expected = by_hand.npv(result.plan.open, result.plan.assignment)
    assert npv_with(result, name, 0.3) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_the_npv_is_zero_at_every_tipping_point(seed):
    result = mfa.appraise(with_everything(seed))
    tipping = [s for s in swings(result) if s.zero_at is not None and s.name != "running"]
    values = [npv_with(result, swing.name, swing.zero_at) for swing in tipping]
    assert values
    assert values == pytest.approx([0] * len(values), abs=1)


def test_what_differs_between_scenarios():
    study = on_equator([0, 4, 9], [0, 9])
    first, moved = mfa.appraise(study), mfa.appraise(study.with_center("C1", longitude=6))
    dearer = mfa.appraise(study.with_assumptions(fuel_per_km=4))
    assert changing_branches({"A": first, "B": moved}).to_dict("index") == {
        "b1": {"A": "C0", "B": "C1"}
    }
    assert baseline_differences([first, moved]) == []
    assert baseline_differences([first, dearer]) == ["today's cost differs"]
    assert differing_assumptions([first, moved, dearer]) == ["fuel_per_km"]


def test_keep_rename_load_and_delete_a_scenario():
    study = scenarios.kept(on_equator([0], [1]), "First").with_center("C0", longitude=2)
    study = scenarios.renamed(scenarios.kept(study, "Second"), "First", "Old")
    assert scenarios.loaded(study, "Old").center("C0").longitude == 1
    assert [each.name for each in scenarios.without(study, "Old").scenarios] == ["Second"]
    with pytest.raises(InputError, match="already called"):
        scenarios.renamed(study, "Old", "Second")


def test_the_freight_price_moves_an_inbound_rate_that_was_derived_from_it():
    study = in_france().with_center("Brest", open=False)
    derived = {"inbound_per_unit_km": study.assumptions.full_truck_rate}
    study = study.assuming(study.assumptions.updated(derived, "derived"))
    dearer = mfa.appraise(study.with_assumptions(fuel_per_km=1.6 * 1.2))
    assert npv_with(mfa.appraise(study), "fare", 0.2) == pytest.approx(dearer.finance.npv)
