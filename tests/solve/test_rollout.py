"""The best year for each change, against brute force and a ledger worked by the calendar."""

import json
from dataclasses import replace

import numpy as np
import pytest

import mfa
from mfa.cli import main
from mfa.engines.watch import Watch
from mfa.investment.risks import npv_with
from mfa.investment.simulation import drawn_ledger
from mfa.report.alternatives import beaten_by
from mfa.report.caveats import caveats
from mfa.report.rollout import network_in, rollout_notes
from mfa.solve import timing
from mfa.solve.phasing import phased
from mfa.solve.rollout import MOST_CHANGES, with_rollout
from mfa.study import Rollout
from tests.cases import KM_PER_DEGREE, growing, on_equator, with_everything
from tests.solve.rollout_by_hand import RolloutByHand


def timed(study):
    return phased(mfa.appraise(with_rollout(study, Watch.lasting(60))))


def times_of(result):
    index = {center.key: index for index, center in enumerate(result.study.centers)}
    return {index[key]: time for key, time in result.study.rollout.times}


def assert_best(study):
    result = timed(study)
    by_hand = RolloutByHand(study, result.baseline.assignment)
    close = {"abs": 1e-7 * result.baseline.annual_cost}
    assert result.study.rollout.proven
    assert by_hand.affordable(times_of(result))
    assert result.finance.npv == pytest.approx(by_hand.best_phased_npv(), **close)
    flows = by_hand.phased_flows(times_of(result))
    assert result.finance.ledger.net == pytest.approx(flows, **close)
    return result


@pytest.mark.parametrize("budget", [None, 200_000])
@pytest.mark.parametrize("seed", range(4))
def test_the_years_match_brute_force_as_demand_grows(seed, budget):
    assert_best(growing(seed, new=3, yearly_budget=budget))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_years_match_brute_force_with_stock_capacities_and_every_other_cost(seed):
    study = with_everything(seed, branches=4, opening_cost_per_unit=0, horizon_years=4)
    changes = {
        "build_months": (0, 11, 12, 17)[seed % 4],
        "yearly_budget": 9e4 if seed % 3 else None,
    }
    if seed % 2:
        changes["center_capacity"] = 0.5 * study.branches.annual_demand.sum()
    assert_best(study.with_assumptions(**changes))


def test_a_center_opens_in_the_first_year_whose_saving_covers_its_rent():
    """It saves 1,000 × 1.5^t a year, and costs 3,000 to run: so from t = 3."""
    study = on_equator(
        [1], [mfa.Center("New", 0, 1, running_cost=3_000)], demand=100, ordering="full-loads",
        vehicle_capacity=10, fuel_per_km=50 / KM_PER_DEGREE, wage_per_km=0, toll_per_km=0,
        opening_cost=0, demand_growth=0.5, growth_rate=0, discount_rate=0, horizon_years=5,
    )  # fmt: skip
    result = mfa.roll_out(study.with_center("Today", open=True))
    assert times_of(result) == {1: 3}
    assert result.finance.ledger.net == pytest.approx([0, 0, 0, 0, 375, 2_062.5])
    assert result.all_at_once.finance.npv == pytest.approx(13_187.5 - 15_000)
    assert [len(network_in(result, year).open) for year in range(6)] == [1, 1, 1, 1, 2, 2]


@pytest.mark.parametrize(("first_costs", "is_said"), [(500, True), (2_500, False)])
def test_a_break_even_before_a_later_step_says_what_is_still_to_pay(first_costs, is_said):
    """Each center saves 1,000 a year. The second is paid for after two years."""
    centers = [
        mfa.Center("East", 0, 1, opening_cost=first_costs),
        mfa.Center("West", 0, -1, opening_cost=700),
    ]
    study = on_equator(
        [1, -1], centers, demand=100, ordering="full-loads", vehicle_capacity=10,
        fuel_per_km=50 / KM_PER_DEGREE, wage_per_km=0, toll_per_km=0, growth_rate=0,
        discount_rate=0, horizon_years=5,
    ).with_center("Today", open=True)  # fmt: skip
    notes = caveats(set_by_hand(study, {1: 0, 2: 2}))
    assert any("$700 falls due after the break-even" in note for note in notes) == is_said


def set_by_hand(study, times):
    rolled = with_rollout(study, Watch.lasting(60))
    keyed = tuple((study.centers[index].key, time) for index, time in times.items())
    return mfa.appraise(rolled.rolled_out(Rollout(keyed, in_case=True)))


@pytest.mark.parametrize("seed", range(4))
def test_a_center_is_paid_for_by_the_most_that_it_ever_ships(seed):
    study = with_everything(seed, branches=12, horizon_years=6, build_months=0)
    result = set_by_hand(study, times := {0: 2, 2: 0, 3: 3})
    by_hand = RolloutByHand(study, result.baseline.assignment)
    served = {year: network_in(result, year).assignment for year in range(1, 7)}
    loads = [np.multiply(by_hand.loads(served[y]), by_hand.levels[y - 1]) for y in served]

    def cost_of(opened, year):
        return sum(by_hand.costs(opened, served[year], by_hand.levels[year - 1]).values())

    flows = by_hand.phased_flows(times, cost_of, np.max(loads, axis=0).tolist())
    assert result.finance.ledger.net == pytest.approx(flows, rel=1e-6)


def test_everything_now_is_the_plan_all_at_once():
    result = set_by_hand(growing(1), dict.fromkeys([0, 2, 3, 4, 5], 0))
    for figure in ("npv", "investment", "irr", "break_even_years", "discounted_payback_years"):
        assert getattr(result.finance, figure) == pytest.approx(
            getattr(result.all_at_once.finance, figure)
        )


def test_waiting_and_the_risks_follow_the_steps():
    study, times = growing(1), {0: 1, 2: 0, 3: 2, 4: 2, 5: 5}
    result = set_by_hand(study, times)

    def npv(study, times):
        return RolloutByHand(study, result.baseline.assignment).phased_npv(times)

    later = npv(study, {0: 2, 2: 1, 3: 3, 4: 3, 5: None})
    assert result.finance.cost_of_delay(1) == pytest.approx(npv(study, times) - later)
    dearer = study.with_assumptions(fuel_per_km=4.2, wage_per_km=1.44, toll_per_km=1.2)
    assert npv_with(result, "fare", 0.2) == pytest.approx(npv(dearer, times))
    drawn = drawn_ledger(result, {"fare": np.array([0.0, 0.2])}, 2)
    assert drawn.npv == pytest.approx([npv(study, times), npv(dearer, times)], rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_past_the_exact_limit_the_years_are_called_best_found(monkeypatch, seed):
    study = growing(seed, new=8, yearly_budget=250_000)
    best = timed(study)
    monkeypatch.setattr(timing, "MOST_EXACT", 8)
    found = timed(study)
    assert rollout_notes(found) == ["Best timing found."]
    assert 0.97 * best.finance.npv <= found.finance.npv <= best.finance.npv * (1 + 1e-9)


def test_adopting_drops_what_is_never_done_and_survives_saving(tmp_path):
    study = growing(0)
    proposed, result = timed(study), mfa.roll_out(study)
    never = [index for index, time in times_of(proposed).items() if time is None]
    assert never
    assert result.is_phased
    assert all(result.study.centers[i].open == study.centers[i].today for i in never)
    assert result.finance.npv == pytest.approx(proposed.finance.npv)
    mfa.save_study(result.study, tmp_path / "phased.mfa")
    opened = mfa.appraise(mfa.load_study(tmp_path / "phased.mfa"))
    assert opened.finance.ledger.net == pytest.approx(result.finance.ledger.net)


def test_a_budgeted_plan_is_not_beaten_by_itself_without_the_budget(sample):
    recommended = mfa.recommend(sample.with_assumptions(yearly_budget=100_000), among="centers")
    result = mfa.roll_out(recommended.study)
    assert result.study.alternatives
    assert result.finance.npv < 0.999 * recommended.finance.npv
    assert beaten_by(result, {"At once": recommended}) == []


@pytest.mark.parametrize("change", [{"yearly_budget": 1e5}, {"tax_rate": 0}, {"horizon_years": 2}])
def test_a_roll_out_goes_when_what_it_was_timed_for_changes(change):
    assert mfa.roll_out(growing(0)).study.with_assumptions(**change).rollout is None


def test_a_roll_out_ends_in_a_network_that_keeps_the_promise():
    study = on_equator([0, 9], [9], running_cost=1e6, service_km=100, service_share=1)
    result = timed(study.with_center("Today", open=True))
    assert times_of(result) == {1: 14}
    assert "falls short of the promise" in rollout_notes(result)[1]
    with pytest.raises(mfa.NoPlanError, match="yearly_budget"):
        timed(result.study.with_assumptions(yearly_budget=10))


def test_too_many_changes_are_refused():
    with pytest.raises(mfa.InputError, match=f"at most {MOST_CHANGES} changes"):
        mfa.roll_out(growing(0, new=MOST_CHANGES))


def test_the_command_line_reports_the_years_and_adopts_them_only_if_asked(tmp_path, capsys):
    study, file = growing(0, new=3), tmp_path / "study.mfa"
    mfa.save_study(replace(study, name="Growing"), file)

    def solved(*flags):
        assert main(["solve", str(file), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    by_hand = RolloutByHand(study, mfa.appraise(study).baseline.assignment)
    report = solved("--rollout")
    assert report["rollout"]["npv"] == pytest.approx(by_hand.best_phased_npv())
    assert report["rollout"]["all_at_once_npv"] == pytest.approx(report["finance"]["npv"])
    assert report["rollout"]["years"].keys() == {"C0", "C2", "C3", "C4"}
    for flags in (["--adopt-rollout", "--save", str(file)], []):
        assert solved(*flags)["finance"]["npv"] == pytest.approx(report["rollout"]["npv"])
