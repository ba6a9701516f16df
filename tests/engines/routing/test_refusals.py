"""Impossible settings name their cause, and the value that they offer does work."""

import re

import numpy as np
import pytest

from mfa.basics.errors import InputError, NoPlanError, OutOfTimeError
from mfa.engines.routing import MAX_BRANCHES, Instance
from tests.engines.routing.cases import on_a_line, solved

INF = np.inf
ONLY_WEST = {"assignment_cost": [[0] * 3, [INF] * 3]}
FLEET = r".* A fleet of (?P<fleet>\d+) tours"
CAPACITY = r".* (?P<center_capacity>\d+) (?:units a cycle|or more)"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"max_duration": 50, "service_time": 1 / 3}, r"to B .* (?P<max_duration>80\.34) or more"),
        ({"loads": [1, 35, 1], "fleet": 3}, "one delivery to B, which takes 4" + FLEET),
        ({"loads": 6, "fleet": 1}, "too small to carry all the deliveries" + FLEET),
        ({"loads": 6, "fleet": 2, **ONLY_WEST}, "2 tours a period at West" + FLEET),
        ({"loads": [1, 8, 1], "center_capacity": 7}, "capacity to serve B" + CAPACITY),
        ({"center_capacity": 2, **ONLY_WEST}, "West has too little capacity" + CAPACITY),
        ({"center_capacity": 2, "open_count": 1}, "a capacity of 2 units" + CAPACITY),
        ({"loads": 4, "center_capacity": 7}, "do not fit the center capacities" + CAPACITY),
        ({"max_duration": 90, "open_count": 1}, "1 center open.* Opening (?P<open_count>2)"),
    ],
)
def test_impossible_settings(settings, message):
    with pytest.raises(NoPlanError, match=message) as refusal:
        solved(on_a_line([0, 100], [5, 40, 95], **settings))
    assert not isinstance(refusal.value, OutOfTimeError)
    offered = re.search(message, str(refusal.value)).groupdict()
    solved(on_a_line([0, 100], [5, 40, 95], **settings | {k: float(offered[k]) for k in offered}))


def test_a_branch_that_no_center_may_serve_is_named():
    with pytest.raises(NoPlanError, match="No center may serve B"):
        solved(on_a_line([0], [1, 2], assignment_cost=[[0, INF]]))


def test_a_shortage_that_counting_cannot_prove_is_not_called_impossible():
    with pytest.raises(OutOfTimeError, match="A fleet of 2 tours"):
        solved(on_a_line([0], [-10, 10], max_duration=25, fleet=1))


def test_too_many_vehicle_loads_are_refused():
    with pytest.raises(InputError, match=r"limit is 200,000.* for B\. Use a vehicle capacity"):
        solved(on_a_line([0], [1, 2], loads=[1, 1e12]))


def test_too_many_branches_are_refused():
    n = MAX_BRANCHES + 1
    matrix = np.broadcast_to(1.0, (n + 1, n + 1))
    with pytest.raises(InputError, match=f"up to {MAX_BRANCHES:,} branches"):
        Instance(periods=1, travel_cost=matrix, loads=1, patterns=[[(0,)]] * n, vehicle_capacity=1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"loads": [1, np.nan]}, r"loads\[1\] is nan"),
        ({"loads": [1, 2, 3]}, "loads has the shape"),
        ({"travel_cost": np.full((3, 3), INF)}, r"travel_cost\[0, 0\] is inf"),
        ({"vehicle_capacity": 0}, "vehicle_capacity is 0"),
        ({"fleet": 1.5}, "whole numbers of tours"),
        ({"open_count": 2}, "from 1 to 1"),
        ({"travel_time": None, "max_duration": 5}, "without travel_time"),
        ({"patterns": [[(0,)], [(1,)]]}, "patterns of B"),
        ({"patterns": [[], [(0,)]]}, "patterns of A"),
        ({"periods": 2, "patterns": [[(0,)], [(0,), (0, 1)]]}, "patterns of B"),
    ],
)
def test_bad_input_names_its_field(settings, message):
    with pytest.raises(InputError, match=message):
        on_a_line([0], [1, 2], **settings)


def test_a_start_must_name_centers():
    with pytest.raises(InputError, match="start_assignment"):
        solved(on_a_line([0], [1, 2]), start_assignment=[0, 1])
