"""The single-center optimum, against geometry done by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mfa.basics.errors import InputError
from mfa.basics.sphere import coordinates, great_circle_km, unit_vectors
from mfa.engines.continuous import weber_point


def test_an_octant_is_served_from_its_middle():
    found = weber_point(np.eye(3), np.ones(3), start=np.array([1.0, 0, 0]))
    assert found == pytest.approx(np.ones(3) / np.sqrt(3), abs=1e-6)


def test_four_points_meet_where_their_diagonals_cross():
    found = weber_point(unit_vectors([0, 0, -3, 20], [-1, 30, 0, 0]), np.ones(4))
    assert coordinates(found) == pytest.approx((0, 0), abs=1e-4)


def test_half_the_weight_holds_the_center_even_when_split_over_rows():
    vectors = unit_vectors([10, 10, 20, 0, 5], [5, 5, 9, 30, -9])
    found = weber_point(vectors, np.array([1.5, 1.5, 1, 1, 1]), start=vectors[:, 3])
    assert coordinates(found) == pytest.approx((10, 5), abs=1e-9)


def test_the_heavier_of_two_antipodes_wins():
    vectors = unit_vectors([90, -90], [0, 0])
    found = weber_point(vectors, np.array([1.0, 2.0]), start=vectors[:, 0])
    assert found == pytest.approx([0, 0, -1], abs=1e-9)


def test_with_nothing_to_serve_the_center_stays():
    start = unit_vectors(12, 34)
    assert np.array_equal(weber_point(np.eye(3), np.zeros(3), start), start)
    assert np.array_equal(weber_point(np.empty((3, 0)), np.empty(0), start), start)
    with pytest.raises(InputError, match="no points"):
        weber_point(np.empty((3, 0)), np.empty(0))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.lists(
        st.tuples(st.integers(-90, 90), st.integers(-180, 180), st.integers(1, 9)),
        min_size=1,
        max_size=12,
    )
)
def test_no_branch_and_no_small_move_is_better(rows):
    latitude, longitude, weights = np.array(rows, dtype=float).T
    vectors = unit_vectors(latitude, longitude)
    found = weber_point(vectors, weights)
    nudged = found + 1e-4 * np.vstack([np.eye(3), -np.eye(3)])
    rivals = [*vectors.T, *(nudged / np.linalg.norm(nudged, axis=1, keepdims=True))]
    least = min(weights @ great_circle_km(rival, vectors) for rival in rivals)
    assert np.linalg.norm(found) == pytest.approx(1)
    assert weights @ great_circle_km(found, vectors) <= least * (1 + 1e-7) + 1e-6
