"""Choosing and placing centers under rules, from a study to its audited result."""

import itertools
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mfa
from mfa import Center, InputError, NoPlanError, Plant
from mfa.engines.watch import Watch
from mfa.geography.towns import towns
from mfa.report.wording import standing
from mfa.solve.curve import cost_by_count
from mfa.solve.job import Job
from mfa.solve.optimise import model_as_lp, solve_request
from mfa.solve.request import Request
from mfa.solve.worth import worth_of_centers
from tests.cases import KM_PER_DEGREE, on_equator, served_by

ONE_YEAR = {"horizon_years": 1, "discount_rate": 0}
A_DEGREE = 2 * 10 * KM_PER_DEGREE * 5.7


def brute_force(study, open_count):
    """Written from the formulas, for one year on the equator."""
    assumed, branches, pins = study.assumptions, study.branches, dict(study.pins)
    listed = [center for center in study.centers if center.open or center.optional]
    plant = study.plants[0].longitude

    def serving(center, j):
        km = abs(center.longitude - branches.longitude[j]) * KM_PER_DEGREE
        if km > (assumed.max_distance_km or math.inf):
            return math.inf
        if pins.get(branches.ids[j], center.key) != center.key:
            return math.inf
        demand, trip = branches.demand[j], 2 * km * 5.7
        lot = math.sqrt(2 * demand * (30 + trip * (assumed.ordering != "eoq")) / 0.1)
        inbound = demand * abs(center.longitude - plant) * KM_PER_DEGREE
        return (
            demand
            and demand / lot * (30 + trip) + 0.05 * lot + inbound * assumed.inbound_per_unit_km
        )

    best = math.inf
    for size in [open_count] if open_count else range(1, len(listed) + 1):
        for opened in itertools.combinations(listed, size):
            if any(center.pinned and center not in opened for center in listed):
                continue
            fixed = sum(center.opening_cost for center in opened) + size * assumed.running_cost
            for choice in itertools.product(opened, repeat=len(branches)):
                loads = [sum(branches.demand[[c is own for c in choice]]) for own in opened]
                if all(
                    load <= (c.capacity or math.inf) for c, load in zip(opened, loads, strict=True)
                ):
                    best = min(best, fixed + sum(map(serving, choice, range(len(branches)))))
    return best


@st.composite
def tiny_studies(draw):
    place = st.integers(0, 9)
    branches = draw(st.lists(place, min_size=2, max_size=4))
    demand = [60_000, *(draw(st.sampled_from([0, 15_000, 60_000])) for _ in branches[1:])]
    centers = [
        Center(
            f"C{i}", 0, draw(place), pinned=i == 0 and draw(st.booleans()),
            capacity=draw(st.sampled_from([None, 60_000, 80_000, 130_000])),
            opening_cost=draw(st.sampled_from([0, 5_000, 30_000])),
        )
        for i in range(3)
    ]  # fmt: skip
    study = on_equator(
        branches, centers, demand=demand, **ONE_YEAR,
        max_distance_km=draw(st.sampled_from([None, 350, 600])),
        ordering=draw(st.sampled_from(["eoq", "transport-aware"])),
        running_cost=draw(st.sampled_from([0, 2_000])),
        inbound_per_unit_km=draw(st.sampled_from([0, 0.0005])),
    ).changed(plants=[Plant("Plant", 0, draw(place))])  # fmt: skip
    return study.with_pin("b1", draw(st.sampled_from([None, None, "C1"])))


@settings(max_examples=150)
@given(tiny_studies(), st.sampled_from([None, 1, 2, 3]), st.booleans())
def test_every_combination_of_rules_matches_brute_force(study, open_count, full_model):
    best = brute_force(study, open_count)
    asked = {"choose": "centers", "open_count": open_count, "full_model": full_model}
    if best == math.inf:
        with pytest.raises(NoPlanError) as refusal:
            mfa.optimise(study, **asked)
        if limit := re.search(r"with a distance limit of ([\d,]+) km", str(refusal.value)):
            km = int(limit[1].replace(",", ""))
            assert brute_force(study.with_assumptions(max_distance_km=km), open_count) < math.inf
            assert brute_force(study.with_assumptions(max_distance_km=km - 1), open_count) == best
        return
    result = mfa.optimise(study, **asked)
    assert result.present_cost == pytest.approx(best, rel=1e-6)
    assert result.bound <= best * (1 + 1e-9)
    assert result.status == "optimal"


@given(tiny_studies())
def test_a_drags_quick_answer_is_honest(study):
    best = brute_force(study, 3)
    if best == math.inf:
        with pytest.raises(NoPlanError):
            mfa.appraise(study)
        return
    result = mfa.appraise(study)
    assert result.bound <= best * (1 + 1e-9) <= result.present_cost * (1 + 2e-9)
    assert result.status == "feasible" or result.present_cost == pytest.approx(best)


def test_three_loads_of_60_do_not_fit_two_centers_of_100():
    study = on_equator([0, 1, 2], [0, 2], demand=60, center_capacity=100)
    with pytest.raises(NoPlanError, match=r"capacities.*a capacity of 120\b"):
        mfa.optimise(study)


def test_a_branch_out_of_reach_is_named_with_the_smallest_limit():
    with pytest.raises(NoPlanError, match=r"“b1” is 445 km.*limit to 445 km"):
        mfa.appraise(on_equator([0, 5], [1], max_distance_km=200))


def test_too_few_centers_for_the_distance_limit():
    study = on_equator([0, 5, 10], [0, 5, 10], max_distance_km=100)
    with pytest.raises(NoPlanError, match="limit of 556 km or with 3 centers"):
        mfa.optimise(study, open_count=2)


def test_a_pin_to_a_closed_center_is_explained():
    study = on_equator([0, 5], [0, 5]).with_pin("b1", "C1").with_center("C1", open=False)
    with pytest.raises(NoPlanError, match="“b1” is pinned to “C1”"):
        mfa.appraise(study)


def test_names_that_pulp_would_merge_are_two_centers():
    study = on_equator([0, 5], [Center("DC-1", 0, 0), Center("DC 1", 0, 5)])
    assert served_by(mfa.optimise(study, full_model=True)) == ["DC-1", "DC 1"]
    assert "\\ center 1: DC 1" in model_as_lp(study, Request())


def test_branch_sites_replace_the_sketch_but_not_a_pinned_center():
    study = on_equator([0, 1, 2, 9], [4, Center("Kept", 0, 9, pinned=True)])
    result = mfa.optimise(study, choose="branches", open_count=2)
    assert served_by(result) == ["b1", "b1", "b1", "Kept"]
    assert [center.name for center in result.study.centers] == ["Today", "Kept", "b1"]
    assert standing(result) == "Proven best choice of 2 of 5 candidates."


def test_too_many_pairs_are_refused():
    study = on_equator([index / 100 for index in range(5_000)], [1])
    with pytest.raises(InputError, match="at most 4,000 candidates"):
        mfa.optimise(study, choose="branches")


def test_placement_goes_around_a_pinned_center():
    result = mfa.optimise(on_equator([0, 7, 8, 9], [Center("Kept", 0, 0, pinned=True), 1]), place=1)
    assert [center.longitude for center in result.study.centers[1:]] == pytest.approx(
        [0, 8], abs=1e-3
    )


def test_placement_stops_at_the_distance_limit():
    study = on_equator([0, 4], [1], demand=[600_000, 600], max_distance_km=3 * KM_PER_DEGREE)
    center = mfa.optimise(study, place=1).study.center("C0")
    assert (center.latitude, center.longitude) == pytest.approx((0, 1), abs=0.02)


def test_placement_that_cannot_reach_says_what_would():
    with pytest.raises(NoPlanError, match=r"raise the limit to 22[3-9] km"):
        mfa.optimise(on_equator([0, 4], [1], max_distance_km=100), place=1)


def test_placement_splits_a_cluster_that_is_over_capacity():
    study = on_equator([0, 0.1, 0.2, 9], [1, 2], center_capacity=120_000)
    assert mfa.optimise(study, place=2).plan.loads.tolist() == [0, 120_000, 120_000]


def test_a_plant_pulls_a_placed_center():
    study = on_equator([0], [1], inbound_per_unit_km=0.01).changed(plants=[Plant("P", 0, 3)])
    assert mfa.optimise(study, place=1).study.center("C0").longitude == pytest.approx(3, abs=1e-3)


def test_snapping_lands_on_towns_and_states_its_price(sample):
    free, snapped = (mfa.optimise(sample, place=3, snap=snap) for snap in (False, True))
    positions = set(zip(towns()["latitude"], towns()["longitude"], strict=True))
    assert all((c.latitude, c.longitude) in positions for c in snapped.study.centers if c.open)
    price = snapped.plan.annual_cost - free.plan.annual_cost
    assert snapped.study.solution.snap_cost == pytest.approx(price)


def test_the_curve_marks_the_best_count_or_is_still_falling():
    study = on_equator([0, 1, 9], [0, 1, 9], opening_cost=20_000, **ONE_YEAR)
    curve, short = (
        cost_by_count(study, Request(choose="centers"), most, Watch.lasting(60)) for most in (5, 2)
    )
    expected = [9 * A_DEGREE + 21_800, A_DEGREE + 41_800, 61_800]
    assert [point.present_cost for point in curve.points] == pytest.approx(expected)
    assert (curve.best.count, curve.still_falling, short.still_falling) == (2, False, True)


def test_what_each_center_is_worth():
    study = on_equator([0, 1, 9], [0, 1, 9], max_distance_km=200, running_cost=100, **ONE_YEAR)
    first, _, last = worth_of_centers(mfa.appraise(study))
    assert first.annual_cost == pytest.approx(A_DEGREE - 100)
    assert first.present_value == pytest.approx(A_DEGREE - 50_100)
    assert last.annual_cost is None


def test_a_job_returns_its_answer_or_its_refusal():
    study = on_equator([0, 5], [0, 5])
    answered = Job(solve_request, study, Request(), time_limit=60)
    refused = Job(
        solve_request, study.with_assumptions(center_capacity=1), Request(), time_limit=60
    )
    assert served_by(answered.result()) == ["C0", "C1"]
    with pytest.raises(NoPlanError, match="largest capacity is 1"):
        refused.result()


def test_a_stopped_job_keeps_the_best_so_far(sample):
    request = Request(choose="branches", open_count=12, time_limit=600)
    job = Job(
        solve_request, sample.with_assumptions(center_capacity=250_000), request, time_limit=600
    )
    while job.progress.cost is None and not job.wait(0.05):
        pass
    job.stop()
    result = job.result()
    assert result.plan.loads.max() <= 250_000
    assert result.status == "feasible"
    assert 0 < result.bound < result.present_cost
    assert "of the best possible" in standing(result)


def test_a_thousand_candidates_fit_beside_today_and_the_limit_is_named():
    sites = [index / 100 for index in range(1, 2_001)]
    result = mfa.optimise(on_equator([3, 4, 5], sites[:1_000]), open_count=1)
    assert served_by(result) == ["C399"] * 3
    with pytest.raises(InputError, match="at most 2,000 centers, not 2,001"):
        on_equator([3], sites)
