"""Pinned centers, a first layout, the watch and the effort."""

import math
from itertools import count as counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mfa.basics.errors import InputError
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.engines.continuous import place_around
from mfa.engines.watch import Watch

UNHURRIED, EXPIRED = Watch(math.inf), Watch(-math.inf)
KM_PER_DEGREE = 6371 * np.pi / 180


def worldwide(size):
    rng = np.random.default_rng(size)
    return rng.uniform((-90, -180), (90, 180), (size, 2)), rng.lognormal(size=size)


def distances(centers, points):
    vectors = unit_vectors(*np.transpose(points))
    return np.array([great_circle_km(unit_vectors(*center), vectors) for center in centers])


def assert_priced_truly(found, points, weights):
    km = distances(found.points, points)
    assert km[found.assignment, np.arange(len(points))] == pytest.approx(km.min(axis=0), abs=1e-3)
    assert found.cost == pytest.approx(km.min(axis=0) @ weights, abs=1e-3)
    assert (np.abs(found.points) <= (90, 180)).all()


def test_the_new_center_goes_where_the_pinned_one_does_not_reach():
    points = [(0, 0), (0, 2), (0, 50), (0, 53)]
    found = place_around(points, [9, 9, 2, 1], 1, pinned=[(0, 1)], watch=UNHURRIED)
    assert found.points[0].tolist() == [0, 1]
    assert found.points[1] == pytest.approx([0, 50], abs=1e-9)
    assert found.assignment.tolist() == [0, 0, 1, 1]
    assert found.cost == pytest.approx(21 * KM_PER_DEGREE)


def test_with_none_to_place_the_pinned_are_priced():
    found = place_around([(0, 0)], [2], 0, pinned=[(0, 363)], watch=UNHURRIED)
    assert found.points.tolist() == [[0, 3]]
    assert found.cost == pytest.approx(6 * KM_PER_DEGREE)


places = st.tuples(
    st.sampled_from([-90, 0, 90]) | st.floats(-90, 90),
    st.sampled_from([-180, 0, 180]) | st.floats(-180, 180),
)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(
    st.lists(st.tuples(places, st.floats(0, 1e3)), min_size=1, max_size=20),
    st.lists(places, max_size=2),
    st.lists(places, min_size=1, max_size=14),
    st.sampled_from([(EXPIRED, 1), (UNHURRIED, 0), (UNHURRIED, 0.03)]),
)
def test_any_answer_is_valid_and_no_worse_than_its_start(rows, pinned, start, pace):
    points, weights = zip(*rows, strict=True)
    watch, effort = pace
    found = place_around(
        points, weights, len(start), pinned=pinned, start=start, watch=watch, effort=effort
    )
    assert len(found.points) == len(pinned) + len(start)
    assert [tuple(row) for row in found.points[: len(pinned)]] == pinned
    assert_priced_truly(found, points, weights)
    assert found.cost <= distances(pinned + start, points).min(axis=0) @ weights + 1e-3


@pytest.mark.parametrize(("watch", "effort"), [(EXPIRED, 1), (UNHURRIED, 0), (UNHURRIED, 0.05)])
def test_a_long_list_is_priced_in_full(watch, effort):
    points, weights = worldwide(8_000)
    found = place_around(points, weights, 4, pinned=[(0, 0)], watch=watch, effort=effort)
    assert_priced_truly(found, points, weights)


def test_a_seed_repeats_its_answer_and_the_search_beats_the_sketch():
    points, weights = worldwide(200)
    sketch, first, second = (
        place_around(points, weights, 20, pinned=[(5, 5)], seed=3, watch=UNHURRIED, effort=effort)
        for effort in (0, 0.2, 0.2)
    )
    assert np.array_equal(first.points, second.points)
    assert first.cost < sketch.cost


def test_reported_costs_fall_to_the_answer():
    reports = []
    watch = Watch(math.inf, report=reports.append)
    found = place_around(*worldwide(100), 5, pinned=[(5, 5)], watch=watch, effort=0.3)
    costs = [report.cost for report in reports if report.cost is not None]
    assert costs == sorted(costs, reverse=True)
    assert found.cost == pytest.approx(costs[-1], rel=1e-3)


@pytest.mark.parametrize("questions", [1, 30, 300, 3_000])
def test_a_stop_ends_the_search_with_a_valid_answer(questions):
    asked = counter()
    watch = Watch(math.inf, stopped=lambda: next(asked) >= questions)
    points, weights = worldwide(300)
    found = place_around(points, weights, 15, pinned=[], watch=watch, effort=100)
    assert_priced_truly(found, points, weights)
    assert next(asked) < questions + 100


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": [(0, 0), (1, 1)]}, "start has 2 rows"),
        ({"pinned": [(91, 0)]}, r"pinned\[0\] has latitude"),
        ({"effort": -1}, "effort is -1"),
        ({"effort": math.nan}, "effort is nan"),
    ],
)
def test_bad_input_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        place_around([(0, 0)], [1], 1, **{"pinned": [], "watch": UNHURRIED, **change})
