"""`place`, against geometry done by hand and brute force."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mfa.basics.errors import InputError
from mfa.basics.resources import DATA_FOLDER
from mfa.engines.continuous import place

KM_PER_DEGREE = 6371 * np.pi / 180
SQUARE = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-30, 0), (1e30, 0), (1, 5e6)])
def test_a_triangle_is_served_from_its_fermat_point(scale, shift):
    found = place(np.array([(-1, 0), (1, 0), (0, 5)]) * scale + shift, [1, 1, 1], 1, plane=True)
    assert (found.points[0] - shift) / scale == pytest.approx([0, 3**-0.5], abs=1e-4)
    assert found.cost / scale == pytest.approx(5 + 3**0.5)


def test_a_corner_over_120_degrees_is_the_optimum_itself():
    found = place([(0, 0), (-12, 5), (12, 5)], [1, 1, 1], 1, plane=True)
    assert found.points[0] == pytest.approx([0, 0], abs=1e-12)
    assert found.cost == pytest.approx(26)


def test_a_point_without_weight_is_assigned_but_does_not_pull():
    found = place([(0, 0), (10, 0), (900, 0)], [1, 1, 0], 2, plane=True)
    assert found.cost == 0
    assert found.assignment[2] == found.assignment[1]


def test_no_weight_at_all_costs_nothing():
    assert place([(0, 0), (10, 0)], [0, 0], 1).cost == 0


@pytest.mark.parametrize("plane", [True, False])
@pytest.mark.parametrize("count", [2, 3, 20])
def test_enough_centers_sit_on_every_distinct_point(count, plane):
    found = place([(1, 2), (1, 2), (3, 4)], [1, 2, 3], count, plane=plane)
    assert found.points.shape == (count, 2)
    assert found.cost == pytest.approx(0, abs=1e-8)


def test_the_antimeridian_is_no_edge():
    found = place([(0, 179), (0, -179), (2, 180), (-2, -180)], [1] * 4, 1)
    assert np.abs(found.points[0]) == pytest.approx([0, 180], abs=1e-4)
    assert found.cost == pytest.approx(6 * KM_PER_DEGREE)


def test_rings_around_the_poles_are_served_from_the_poles():
    found = place(list(product([80, -80], [0, 120, -120])), [1] * 6, 2)
    assert sorted(found.points[:, 0]) == pytest.approx([-90, 90], abs=1e-4)
    assert found.cost == pytest.approx(60 * KM_PER_DEGREE)


def test_each_of_many_separate_squares_gets_its_own_center():
    middles = 20 * np.array(list(product(range(4), range(4))))
    points = (middles[:, None] + SQUARE).reshape(-1, 2)
    assert place(points, np.ones(64), 16, plane=True).cost == pytest.approx(64 * 2**0.5)


def test_a_long_list_is_settled_on_every_point_not_on_its_stand_in():
    # Each cloud is its own mirror image through its middle, so the middle is its optimum.
    half = np.random.default_rng(0).normal(size=(1_500, 2))
    cloud = np.vstack([half, -half])
    found = place(np.vstack([cloud, cloud + 100]), np.ones(6_000), 2, plane=True)
    assert found.cost == pytest.approx(2 * np.hypot(*cloud.T).sum(), rel=1e-10)


def test_the_sample_meets_its_target():
    branches = pd.read_csv(DATA_FOLDER / "sample" / "branches.csv")
    demand = 26 * branches[[f"P{number}" for number in range(1, 11)]].sum(axis=1)
    found = place(branches[["latitude", "longitude"]], np.sqrt(demand * 0.1 / 60) * 2 * 5.7, 6)
    assert found.cost <= 1_876_422


def brute_force(rows, count):
    """The cheapest partition, each part served from the best point of an ever finer grid."""
    points, weights = rows[:, 0] + 1j * rows[:, 1], rows[:, 2]
    grid = np.add.outer(np.linspace(-1, 1, 15), 1j * np.linspace(-1, 1, 15)).ravel()

    @cache
    def alone(part):
        own, middle = list(part), 0
        for width in 12 * 0.4 ** np.arange(14):
            sites = np.concatenate([middle + width * grid, points])
            costs = np.abs(sites[:, None] - points[own]) @ weights[own]
            middle = sites[costs.argmin()]
        return costs.min()

    def split(rest, parts):
        if parts == 1 or not rest:
            return alone(rest)
        others = (part for size in range(len(rest)) for part in combinations(rest[1:], size))
        return min(
            alone(tuple(i for i in rest if i not in other)) + split(other, parts - 1)
            for other in others
        )

    return split(tuple(range(len(rows))), count)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(
    st.lists(
        st.tuples(st.integers(-9, 9), st.integers(-9, 9), st.integers(0, 5)), min_size=3, max_size=7
    ),
    st.integers(1, 3),
)
def test_small_cases_match_brute_force(rows, count):
    rows = np.array(rows, dtype=float)
    found = place(rows[:, :2], rows[:, 2], count, plane=True)
    assert found.cost == pytest.approx(brute_force(rows, count), rel=1e-5, abs=1e-9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"points": [(0, 0), (np.nan, 1)]}, r"points\[1\] is missing"),
        ({"points": [(0, 0), (95, 1)]}, r"points\[1\] has latitude 95"),
        ({"points": [(0, 0), (1,)]}, "rows of equal length"),
        ({"points": [(0, 0, 0), (1, 1, 1)]}, "shape"),
        ({"points": [], "weights": []}, "no points"),
        ({"weights": [1]}, "one weight for each"),
        ({"weights": [1, -2]}, r"weights\[1\] is negative"),
        ({"weights": [np.inf, 1]}, r"weights\[0\] is missing, infinite"),
        ({"weights": ["a", "b"]}, "cannot be read as numbers"),
        ({"count": 0}, "whole number, 1 or more"),
        ({"count": 1.5}, "whole number"),
        ({"count": True}, "whole number"),
        ({"count": 1_001}, "limit of 1,000"),
        ({"seed": -1}, "seed is -1"),
    ],
)
def test_bad_input_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        place(**{"points": [(0, 0), (1, 1)], "weights": [1, 1], "count": 1, **change})


@pytest.mark.parametrize(
    ("size", "count", "message"), [(1_000_001, 1, "Merge"), (200_000, 501, "limit of 500")]
)
def test_too_large_a_problem_is_refused(size, count, message):
    with pytest.raises(InputError, match=message):
        place(np.zeros((size, 2)), np.ones(size), count, plane=True)
