"""Small instances, and their optimum by enumeration."""

import math
from collections import Counter
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np

from mfa.engines.routing import Instance, even_patterns, solve
from mfa.engines.watch import Watch


def solved(instance, **options):
    """Tiny cases end by their count of steps, so a slow machine gives the same answer."""
    return solve(instance, Watch.lasting(3600), **options)


def distances(points):
    points = np.array(points, dtype=float)
    return np.linalg.norm(points[:, None] - points, axis=2)


def on_a_line(centers, branches, **settings):
    """One period, unit loads, and an hour for each unit of distance."""
    apart = distances([[x] for x in (*centers, *branches)])
    defaults = {
        "periods": 1,
        "travel_cost": apart,
        "travel_time": apart,
        "loads": 1,
        "patterns": [[(0,)]] * len(branches),
        "vehicle_capacity": 10,
        "branch_names": list("ABCDEFGH"[: len(branches)]),
        "center_names": ["West", "East", "Far"][: len(centers)],
    }
    return Instance(**defaults | settings)


def scattered(seed, centers, branches, periods, **settings):
    """Directional costs that break the triangle inequality, and one or two visits a branch."""
    random = np.random.default_rng(seed)
    apart = distances(random.uniform(0, 100, (centers + branches, 2)))
    defaults = {
        "periods": periods,
        "travel_cost": apart * random.uniform(0.6, 1.6, apart.shape),
        "travel_time": apart * random.uniform(0.9, 1.1, apart.shape),
        "service_time": random.uniform(0, 10, branches),
        "loads": random.uniform(2, 7, branches),
        "patterns": [even_patterns(periods, int(k)) for k in random.integers(1, 3, branches)],
        "vehicle_capacity": 12,
        "tour_cost": 15,
        "stop_cost": 2,
        "opening_cost": random.uniform(10, 80, centers),
        "assignment_cost": random.uniform(0, 20, (centers, branches)),
    }
    return Instance(**defaults | settings)


def brute_force(instance):
    """The least cost over all centers, patterns, groupings and orders. Loads fit one vehicle."""
    m, n = instance.assignment_cost.shape
    total_units = sum(instance.loads[j] * len(instance.patterns[j][0]) for j in range(n))

    def tour(center, stops):
        legs = list(pairwise([center, *(m + stop for stop in stops), center]))
        hours = sum(instance.travel_time[leg] for leg in legs) + sum(instance.service_time[stops,])
        if sum(instance.loads[stops,]) > instance.vehicle_capacity:
            return math.inf
        if hours > (instance.max_duration or math.inf):
            return math.inf
        fixed = instance.tour_cost + instance.stop_cost * len(stops)
        return fixed + sum(instance.travel_cost[leg] for leg in legs)

    @cache
    def shift(center, stops, fleet):
        if not stops or not fleet:
            return math.inf if stops else 0.0
        return min(
            min(tour(center, order) for order in permutations((stops[0], *others)))
            + shift(center, tuple(s for s in stops[1:] if s not in others), fleet - 1)
            for size in range(len(stops))
            for others in combinations(stops[1:], size)
        )

    @cache
    def serving(center, branches):
        units = sum(instance.loads[j] * len(instance.patterns[j][0]) for j in branches)
        if units > instance.center_capacity[center]:
            return math.inf
        pooling = instance.pooling_cost * math.sqrt(units / total_units)
        return (
            pooling
            + sum(instance.assignment_cost[center, j] for j in branches)
            + min(
                sum(
                    shift(
                        center,
                        tuple(j for j, days in chosen if day in days),
                        instance.fleet[center],
                    )
                    for day in range(instance.periods)
                )
                for chosen in product(
                    *([(j, days) for days in instance.patterns[j]] for j in branches)
                )
            )
        )

    return min(
        sum(
            instance.opening_cost[c] + serving(c, tuple(j for j in range(n) if homes[j] == c))
            for c in centers
        )
        for size in ([instance.open_count] if instance.open_count else range(1, m + 1))
        for centers in combinations(range(m), size)
        if instance.must_open[centers,].sum() == instance.must_open.sum()
        for homes in product(centers, repeat=n)
    )


def direct_cost(instance, assignment):
    m = len(instance.opening_cost)
    cost = instance.opening_cost[np.union1d(assignment, np.flatnonzero(instance.must_open))].sum()
    for branch, center in enumerate(assignment):
        trip = instance.travel_cost[center, m + branch] + instance.travel_cost[m + branch, center]
        trip += instance.tour_cost + instance.stop_cost
        cost += instance.assignment_cost[center, branch] + trip * len(instance.patterns[branch][0])
    return cost


def busiest(schedule):
    return max(Counter((tour.center, tour.period) for tour in schedule.tours).values())
