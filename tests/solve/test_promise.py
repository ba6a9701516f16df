import re
from itertools import combinations, product

import pytest

import mfa
from mfa.engines.watch import Watch
from mfa.investment.allocation import as_today
from mfa.report.promise import service_chart
from mfa.solve.request import Request
from mfa.solve.service_curve import cost_by_share
from tests.by_hand import ByHand, km, position
from tests.cases import in_france, on_equator, served_by, with_everything


def share_by_hand(study, assignment):
    branches, a = study.branches, study.assumptions
    places = zip(branches.latitude, branches.longitude, strict=True)
    near = [
        km(position(study.centers[center]), place, a.detour_factor) <= a.service_km
        for center, place in zip(assignment, places, strict=True)
    ]
    return branches.annual_demand[near].sum() / branches.annual_demand.sum()


@pytest.mark.parametrize("seed", [0, 1, 4])
def test_choosing_matches_brute_force_with_every_cost_and_capacities(seed):
    study = with_everything(seed, 5, service_km=750, service_share=0.7, center_capacity=25_000)
    study = study.with_center("C0", optional=True)
    by_hand = ByHand(study, as_today(study))
    best = max(
        by_hand.npv(opened, assignment)
        for opened in combinations(range(4), 3)
        for assignment in product(opened, repeat=5)
        if by_hand.fits(assignment) and share_by_hand(study, assignment) >= 0.7
    )
    result = mfa.optimise(study, open_count=3)
    assert (result.status, result.finance.npv) == ("optimal", pytest.approx(best, rel=1e-6))


def test_a_drag_leaves_the_cheaper_center_for_as_few_branches_as_the_promise_needs():
    dear = mfa.Center("Dear", 0, 10, handling_cost=5)
    study = on_equator([0, 9, 10, 8.5], [0, dear], service_km=200)
    assert served_by(mfa.appraise(study)) == ["C0"] * 4
    result = mfa.appraise(study.with_assumptions(service_share=0.5))
    assert served_by(result) == ["C0", "C0", "Dear", "C0"]
    content = mfa.summary(result)
    assert (content["baseline"]["service_share"], content["plan"]["service_share"]) == (0.25, 0.5)


def test_a_drag_that_breaks_the_promise_says_what_is_reached_and_what_it_takes():
    study = on_equator([0, 10, 20, 30], [0], service_km=200, service_share=0.75)
    with pytest.raises(mfa.NoPlanError, match=r"at most 25%\..* 2 more"):
        mfa.appraise(study)


def test_too_few_centers_are_told_the_highest_share_and_the_count_that_would_do():
    study = on_equator([0, 10, 20, 30], [0, 10, 20, 30], demand=[4, 3, 2, 1], service_km=200)
    with pytest.raises(mfa.NoPlanError, match=r"2 centers can reach at most 70%\..* 3 centers"):
        mfa.optimise(study.with_assumptions(service_share=0.9), open_count=2)


def test_a_share_without_a_distance_is_said_to_bind_nothing():
    content = mfa.summary(mfa.appraise(on_equator([1], [1], service_share=0.9)))
    assert content["plan"]["service_share"] is None
    assert any("binds nothing" in note for note in content["notes"])


@pytest.mark.slow
@pytest.mark.parametrize("snap", [False, True])
def test_placing_keeps_a_promise_that_the_cheapest_placement_breaks(snap):
    study = in_france(service_km=220, inbound_per_unit_km=0)
    free = mfa.optimise(study, place=3, time_limit=5)
    wanted = share_by_hand(free.study, free.plan.assignment) + 0.02
    kept = mfa.optimise(study.with_assumptions(service_share=wanted), place=3, snap=snap)
    assert share_by_hand(kept.study, kept.plan.assignment) >= wanted


def test_a_promise_beyond_any_placement_says_what_was_reached():
    study = on_equator([0, 10, 20, 30], [5], service_km=100, service_share=0.9)
    with pytest.raises(mfa.NoPlanError, match="reaches 50%"):
        mfa.optimise(study, place=2, time_limit=3)


@pytest.mark.slow
def test_recommending_towns_keeps_the_promise_with_safety_stock():
    study = in_france(service_km=180, service_share=0.95, safety_stock_weeks=2, holding_cost=30)
    result = mfa.recommend(study)
    assert share_by_hand(result.study, result.plan.assignment) >= 0.95


def test_each_further_point_is_priced():
    """Each remote branch is a point of demand, and needs a center of its own at 50,000."""
    sites = [mfa.Center(f"C{east}", 0, east, optional=True) for east in (0, 10, 20)]
    free = dict.fromkeys(("fuel_per_km", "wage_per_km", "toll_per_km"), 0)
    study = on_equator([0, 10, 20], sites, demand=[98, 1, 1], service_km=100, **free)
    study = study.with_center("C0", optional=False)
    points = cost_by_share(study, Request(), Watch.lasting(30))
    assert [point.share for point in points] == pytest.approx([0.98, 0.99, 1])
    assert re.search(r"98% to 100% costs \$100.*\$50", service_chart(points, study).title)
