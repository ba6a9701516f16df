"""Spread the tours over the cycle at no cost, so that fewer vehicles are needed."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mfa.engines.routing.network import Network
from mfa.engines.routing.patterns import Pattern
from mfa.engines.routing.routed_plan import Route, RoutedPlan, tours_run


def level(network: Network, plan: RoutedPlan) -> RoutedPlan:
    """Tours that share branches move through the cycle together, as far as the patterns allow."""
    periods = network.periods
    busy = tours_run(network, plan.routes)
    # Row k of a calendar indexed by this is that calendar, k periods later.
    later = (np.arange(periods) - np.arange(periods)[:, None]) % periods
    known: dict[tuple[Pattern, tuple[Pattern, ...]], list[bool]] = {}
    routes = []
    for group in sorted(_linked(plan.routes), key=len, reverse=True):
        center, own = group[0].center, tours_run(network, group)[group[0].center]
        outcomes = busy[center] - own + own[later]
        allowed = (outcomes <= np.minimum(network.fleet[center], busy[center].max())).all(axis=1)
        for branch, visited in _periods(group).items():
            key = (visited, network.patterns[branch])
            if key not in known:
                moved = (tuple(sorted((p + k) % periods for p in visited)) for k in range(periods))
                known[key] = [pattern in network.patterns[branch] for pattern in moved]
            allowed &= known[key]
        delay = int(np.where(allowed, (outcomes**2).sum(axis=1), np.inf).argmin())
        busy[center] = outcomes[delay]
        routes += [Route(center, (period + delay) % periods, stops) for _, period, stops in group]
    return replace(plan, routes=routes)


def _periods(routes: list[Route]) -> dict[int, Pattern]:
    visited = defaultdict(list)
    for _, period, stops in routes:
        for stop in stops:
            visited[stop].append(period)
    return {branch: tuple(sorted(periods)) for branch, periods in visited.items()}


def _linked(routes: list[Route]) -> list[list[Route]]:
    """The groups of tours that are joined by the branches they share."""
    visiting = defaultdict(list)
    for number, route in enumerate(routes):
        for stop in route.stops:
            visiting[stop].append(number)
    groups, unseen = [], dict(enumerate(routes))
    while unseen:
        group = [unseen.popitem()[1]]
        for route in group:
            for stop in route.stops:
                group += [unseen.pop(n) for n in visiting.pop(stop, ()) if n in unseen]
        groups.append(group)
    return groups
