"""The checker passes a schedule priced by hand, and catches each way of spoiling it."""

from dataclasses import replace

import numpy as np
import pytest

from mfa.engines.routing import Schedule, ScheduledTour, check
from tests.engines.routing.cases import on_a_line

SHARED, AGAIN, EASTERN = (
    ScheduledTour(0, 0, (0, 1), (4, 5)),
    ScheduledTour(2, 0, (0,), (4,)),
    ScheduledTour(0, 1, (2,), (3,)),
)
SOUND = Schedule((0, 1), (0, 0, 1), (SHARED, AGAIN, EASTERN), (4 + 2 + 2) + 3 * 7 + 4 + 30 + 1.5)


def instance(**changes):
    settings = {
        "periods": 4,
        "patterns": [[(0, 2), (1, 3)], [(0,), (1,)], [(0,)]],
        "loads": [4, 5, 3],
        "service_time": 1,
        "max_duration": 6,
        "fleet": 1,
        "tour_cost": 7,
        "stop_cost": 1,
        "opening_cost": [10, 20, 40],
        "center_capacity": [13, 3, 0],
        "assignment_cost": 0.5,
    }
    return on_a_line([0, 10, 50], [1, 2, 9], **settings | changes)


def tours(*tours):
    return {"tours": tours}


def test_a_sound_schedule_passes_with_every_limit_met_exactly():
    assert check(instance(vehicle_capacity=9), SOUND) == []


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        ({"vehicle_capacity": 8.999}, "above the vehicle capacity"),
        ({"max_duration": 5.999}, "above the longest duration"),
        ({"center_capacity": [12.999, 3, 0]}, "West ships 13 units"),
        ({"must_open": True}, "Far must open"),
        ({"open_count": 1}, "count of open centers is 2"),
        ({"assignment_cost": [[0.5, np.inf, 0.5]] * 3}, "B belongs to West, which may not"),
        ({"stop_cost": 1.001}, "not the stated"),
    ],
)
def test_a_tighter_rule_is_caught(rule, fault):
    assert fault in check(instance(**rule), SOUND)[0]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (tours(SHARED, AGAIN), "C is visited in periods []"),
        (tours(SHARED, EASTERN), "A is visited in periods [0]"),
        (tours(SHARED, replace(AGAIN, period=1), EASTERN), "A is visited in periods [0, 1]"),
        (tours(SHARED, replace(AGAIN, loads=(3.9,)), EASTERN), "A receives 3.9 units"),
        (tours(SHARED, AGAIN, EASTERN, EASTERN), "East runs 2 tours in period 0"),
        (tours(SHARED, AGAIN, *[replace(EASTERN, loads=(1.5,))] * 2), "more than one part load"),
        (tours(SHARED, replace(AGAIN, center=1), EASTERN), "A is visited from East"),
        (tours(replace(SHARED, period=4)), "a period or a center that does not exist"),
        (tours(replace(SHARED, stops=(0, -1))), "a stop that does not exist"),
        (tours(replace(SHARED, stops=(0, 0))), "stops at a branch twice"),
        (tours(replace(SHARED, loads=(4,))), "one load"),
        (tours(replace(SHARED, loads=(4, np.nan))), "one load"),
        ({"open": (0,)}, "East, which is closed"),
        ({"open": (0, 1, 1)}, "open twice"),
        ({"assignment": (0, 0)}, "lists 2 branches"),
        ({"assignment": (0, 0, 3)}, "a center that does not exist"),
        ({"cost": np.nan}, "not the stated"),
    ],
)
def test_a_spoiled_schedule_is_caught(change, fault):
    assert fault in " ".join(check(instance(), replace(SOUND, **change)))
