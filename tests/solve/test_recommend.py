"""Keep or close today's centers, and open as many as pay."""

from dataclasses import replace

import pytest

import mfa
from mfa import Center
from mfa.engines.watch import Watch
from mfa.geography.towns import towns
from mfa.solve.curve import solve_each, taken
from mfa.solve.naming import with_town_names
from mfa.solve.optimise import solve_request
from mfa.solve.request import Request
from mfa.solve.starting import with_another_center
from tests.by_hand import ByHand
from tests.cases import in_france, on_equator, with_everything


@pytest.fixture(scope="module")
def french():
    return mfa.recommend(in_france())


def open_names(result):
    return {center.name for center in result.study.centers if center.open}


def test_it_keeps_closes_and_opens_in_real_towns(french):
    new = [center for center in french.study.centers if not center.today]
    assert (french.study.center("Paris").open, french.study.center("Brest").open) == (True, False)
    assert new
    known = towns().query("country == 'FR'")[["name", "latitude", "longitude"]]
    sites = set(known.itertuples(index=False, name=None))
    assert {(c.name, c.latitude, c.longitude) for c in new} <= sites
    assert (french.status, french.bound) == ("feasible", None)
    assert mfa.appraise(french.study).finance.npv == pytest.approx(french.finance.npv)


def test_it_is_within_half_a_percent_of_free_placement(french):
    free = mfa.optimise(french.study, place=sum(c.movable for c in french.study.centers))
    assert french.present_cost <= 1.005 * free.present_cost


def test_each_alternative_can_be_taken_and_none_is_better(french):
    study = french.study
    assert len(study.alternatives) >= 2
    for alternative in study.alternatives:
        study = taken(study, alternative)
        result = mfa.appraise(study)
        assert len(result.plan.open) == alternative.count
        assert result.finance.npv == pytest.approx(alternative.npv)
        assert alternative.npv <= french.finance.npv + 0.01


def test_alternatives_outlive_a_drag_but_not_a_new_cost(french):
    new = next(center for center in french.study.centers if center.movable)
    assert french.study.with_center(new.key, latitude=45).alternatives
    assert not french.study.with_assumptions(running_cost=1).alternatives
    assert not french.study.with_center("Paris", latitude=45).alternatives


@pytest.mark.parametrize("seed", range(4))
def test_among_candidates_it_agrees_with_brute_force(seed):
    result = mfa.recommend(study := with_everything(seed, branches=5))
    best = ByHand(study, result.baseline.assignment).best_npv([1, 2, 3, 4])
    assert result.finance.npv == pytest.approx(max(best, 0), abs=2e-6 * result.present_cost)
    assert result.status == "optimal"


def test_when_nothing_pays_the_answer_is_today():
    study = in_france(opening_cost=1e9, closing_cost=1e9).with_center("Brest", open=False)
    result = mfa.recommend(study)
    assert (open_names(result), result.finance.npv) == ({"Paris", "Brest"}, 0)
    assert mfa.summary(result)["recommendation"] == "keep"


def test_a_rule_that_today_breaks_is_kept_and_its_price_is_told():
    result = mfa.recommend(in_france(opening_cost=1e9, max_distance_km=500))
    assert result.plan.service.trips.out_km.max() <= 500
    assert any("breaks your rules" in note for note in mfa.summary(result)["notes"])


@pytest.mark.parametrize(
    "asked", [{"place": 1}, {"choose": "centers"}, {"choose": "branches"}, {"allocate_only": True}]
)
def test_every_way_of_solving_may_keep_todays_centers(asked):
    far_off = Center("Useless", 0, -60, today=True, open=False)
    study = on_equator([0, 0, 30], [30, far_off], running_cost=10)
    result = solve_request(study, Request(**asked, keep_today=True), Watch.lasting(20))
    assert "Today" in open_names(result)
    assert "Useless" not in open_names(result)
    assert result.plan.transport_cost == pytest.approx(0, abs=1)


def test_a_proposed_center_is_called_by_its_town_until_the_user_names_it():
    study = with_another_center(in_france())
    key = study.centers[-1].key
    in_lyon = with_town_names(study.with_center(key, latitude=45.75, longitude=4.85))
    assert in_lyon.center(key).name == "Lyon"
    assert (
        with_town_names(in_lyon.with_center(key, latitude=48.85, longitude=2.35)).center(key).name
        == "Paris 2"
    )
    named = in_lyon.with_center(key, name="South").with_center(key, latitude=43.6)
    assert with_town_names(named).center(key).name == "South"
    sample = with_another_center(mfa.sample_study())
    assert with_town_names(sample).centers[-1].name == "Center 7"
    assert replace(sample, name="Q1: <plan>/2").file_name(".pptx") == "Q1 plan 2.pptx"


def test_counts_are_left_out_rather_than_rushed():
    def given(_, share):
        return share.remaining

    assert min(solve_each(given, range(50), Watch.lasting(100), 30).values()) > 25
    assert list(solve_each(given, range(50), Watch.lasting(10), 30)) == [0]
