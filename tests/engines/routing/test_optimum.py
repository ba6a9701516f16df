"""Tiny cases, against enumeration and against sums done by hand."""

import numpy as np
import pytest

from mfa.engines.discrete import locate
from mfa.engines.routing import ScheduledTour, even_patterns
from tests.engines.routing.cases import brute_force, busiest, on_a_line, scattered, solved

RULES = {
    "free": {},
    "fleet": {"fleet": 1, "vehicle_capacity": 9},
    "fleets by center": {"fleet": [1, np.inf, 1], "vehicle_capacity": 8},
    "duration": {"max_duration": 150},
    "capacities": {"center_capacity": [16, 14, 18]},
    "count": {"open_count": 2, "must_open": [False, False, True]},
    "all": {"fleet": 1, "max_duration": 190, "center_capacity": [24, 20, 22]},
    "pooling": {"pooling_cost": 150, "must_open": True},
    "pooling and capacities": {"pooling_cost": 400, "center_capacity": [24, 20, 22]},
    "pooling and a count": {"pooling_cost": 300, "open_count": 2, "opening_cost": [-40, 30, -5]},
    "paid to stay open": {"pooling_cost": 900, "opening_cost": [-40, 30, -5]},
}


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("rules", RULES)
def test_matches_brute_force(rules, seed):
    instance = scattered(seed, centers=3, branches=5, periods=3, **RULES[rules])
    assert solved(instance).cost == pytest.approx(brute_force(instance))


def test_routing_changes_which_center_opens():
    # Three branches lie by East and one by West. Direct trips favour East, but one tour
    # costs 200 from either, and West is the cheaper to open.
    instance = on_a_line([0, 100], [0, 98, 99, 100], opening_cost=[300, 350])
    direct = locate(2 * instance.travel_cost[:2, 2:], fixed_costs=instance.opening_cost)
    assert direct.open == (1,)
    schedule = solved(instance, start_assignment=direct.assignment)
    assert schedule.open == (0,)
    assert schedule.cost == pytest.approx(300 + 200)


def test_pooling_draws_the_branches_to_one_center_and_an_idle_one_may_stay_open():
    # Apart: two trips of 2 and twice the root of a half. Together: one tour of 198 and one stock.
    settings = {"opening_cost": [-7, -5], "assignment_cost": [[0, 0], [1, 0]]}
    apart = solved(on_a_line([0, 100], [1, 99], pooling_cost=400, **settings))
    assert apart.cost == pytest.approx(4 + 400 * 2**0.5 - 12)
    together = solved(on_a_line([0, 100], [1, 99], pooling_cost=500, **settings))
    assert (together.open, together.assignment) == ((0, 1), (0, 0))
    assert together.cost == pytest.approx(198 + 500 - 12)


def test_a_tour_follows_the_cheap_direction():
    one_way = np.full((4, 4), 50.0)
    one_way[[0, 3, 1, 2], [3, 1, 2, 0]] = 1
    schedule = solved(on_a_line([0], [1, 2, 3], travel_cost=one_way))
    assert schedule.tours == (ScheduledTour(0, 0, (2, 0, 1), (1, 1, 1)),)


def test_a_large_load_becomes_full_loads_and_a_routed_remainder():
    instance = on_a_line([0], [10, 11], loads=[23, 4], tour_cost=5, stop_cost=1, fleet=3)
    schedule = solved(instance)
    assert sorted(sorted(tour.loads) for tour in schedule.tours) == [[3, 4], [10], [10]]
    assert schedule.cost == pytest.approx(2 * (20 + 5 + 1) + (22 + 5 + 2))


def test_full_loads_count_against_the_fleet():
    settings = {"periods": 2, "patterns": [even_patterns(2, 1)] * 2, "loads": [23, 14]}
    assert solved(on_a_line([0], [10, 11], **settings)).cost == pytest.approx(2 * 20 + 2 * 22)
    apart = solved(on_a_line([0], [10, 11], fleet=3, **settings))
    assert apart.cost == pytest.approx(3 * 20 + 2 * 22)


def test_a_whole_number_of_vehicles_leaves_no_remainder():
    schedule = solved(on_a_line([0], [1], loads=0.1 + 0.2, vehicle_capacity=0.1))
    assert len(schedule.tours) == 3


@pytest.mark.parametrize("size", [1e-9, 1, 1e15])
def test_exact_fits_hold_at_any_magnitude(size):
    apart = on_a_line([0], [0.1, 0.3]).travel_cost * size
    instance = on_a_line(
        [0],
        [0.1, 0.3],
        travel_cost=apart,
        travel_time=apart,
        max_duration=0.6 * size,
        loads=[0.1 * size, 0.2 * size],
        vehicle_capacity=0.3 * size,
    )
    assert len(solved(instance).tours) == 1


def test_a_load_just_too_large_is_not_rounded_in():
    assert len(solved(on_a_line([0], [5, 6], loads=[5, 5.000001])).tours) == 2


def test_nothing_to_carry_and_nothing_to_pay():
    assert solved(on_a_line([0, 0], [0, 0, 0], loads=0)).cost == 0


def test_todays_allocation_is_kept():
    own = [[np.inf, 0], [0, np.inf]]
    instance = on_a_line(
        [0, 100, 500], [1, 99], must_open=True, assignment_cost=[*own, [np.inf] * 2]
    )
    schedule = solved(instance)
    assert (schedule.open, schedule.assignment) == ((0, 1, 2), (1, 0))


def test_tours_are_spread_over_the_cycle_where_that_is_free():
    patterns = [even_patterns(4, 2)] * 2 + [even_patterns(4, 1)] * 4
    assert busiest(solved(on_a_line([0], range(1, 7), periods=4, patterns=patterns, loads=9))) == 2
