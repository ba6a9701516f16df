"""Cut a large plan into regions that can be improved apart, and at the same time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.routing.network import Network
from mfa.engines.routing.routed_plan import Route, RoutedPlan, tours_run


@dataclass(frozen=True, eq=False)
class Region:
    """A network of its own, whose k-th branch is `branches[k]` of the whole."""

    network: Network
    routes: list[Route]
    branches: list[int]


def split(network: Network, routes: list[Route], parts: int, random: Random) -> list[Region]:
    """Cut the routes into regions whose fleets and capacities add up to the whole's."""
    groups = _groups(network, routes, min(parts, len(routes)), random)
    tours = np.array([tours_run(network, group) for group in groups])
    # Spare vehicles cannot be divided. A center's go to the region that it serves most.
    keeper = (tours + tours.mean(axis=2, keepdims=True)).argmax(axis=0)
    spare_tours = network.fleet - tours.sum(axis=0)
    shipped = np.array([_shipped(network, group) for group in groups])
    claims = shipped + 1e-9
    spare_room = (network.room - shipped.sum(axis=0)) * (claims / claims.sum(axis=0))
    regions = []
    for part, group in enumerate(groups):
        fleet = tours[part] + np.where((keeper == part) | np.isinf(spare_tours), spare_tours, 0)
        room, elsewhere = shipped[part] + spare_room[part], shipped.sum(axis=0) - shipped[part]
        regions.append(_region(network, group, fleet, room, elsewhere))
    return regions


def join(
    network: Network,
    whole: RoutedPlan,
    regions: Sequence[Region],
    plans: Sequence[RoutedPlan | None],
) -> RoutedPlan:
    """Combine the regions' plans. A region without a new one stays as it is in `whole`."""
    routes, penalty = [], 0.0
    for region, plan in zip(regions, plans, strict=True):
        penalty += (plan or whole).penalty
        for center, period, stops in (plan or region).routes:
            routes.append(Route(center, period, [region.branches[stop] for stop in stops]))
    return RoutedPlan.priced(network, whole.centers, routes, penalty)


def _groups(network: Network, routes: list[Route], parts: int, random: Random) -> list[list[Route]]:
    """Halve the tours again and again, by which of two random branches they lie nearer."""
    if parts == 1:
        return [routes]
    one, other = (route.stops[0] for route in random.sample(routes, 2))
    leaning = (network.apart(one) - network.apart(other)).tolist()
    routes = sorted(routes, key=lambda r: sum(leaning[stop] for stop in r.stops) / len(r.stops))
    half = parts // 2
    cut = len(routes) * half // parts
    first = _groups(network, routes[:cut], half, random)
    return first + _groups(network, routes[cut:], parts - half, random)


def _shipped(network: Network, routes: list[Route]) -> Floats:
    loads = (network.volume / network.visits).tolist()
    shipped = np.zeros_like(network.room)
    for center, _, stops in routes:
        shipped[center] += sum(loads[stop] for stop in stops)
    return shipped


def _region(
    network: Network, routes: list[Route], fleet: Floats, room: Floats, elsewhere: Floats
) -> Region:
    """A branch that is also visited in another region keeps its center and its periods."""
    periods, home = defaultdict(list), {}
    for center, period, stops in routes:
        for stop in stops:
            periods[stop].append(period)
            home[stop] = center
    branches = list(periods)
    visits = np.array([len(periods[branch]) for branch in branches])
    patterns = [network.patterns[branch] for branch in branches]
    serving, centers = network.serving[:, branches], np.arange(len(room))
    for shared in np.flatnonzero(visits < network.visits[branches]):
        patterns[shared] = (tuple(sorted(periods[branches[shared]])),)
        serving[:, shared] = np.where(centers == home[branches[shared]], 0.0, np.inf)
    places = np.r_[branches, network.branches + centers]
    part = replace(
        network,
        cost=network.cost[np.ix_(places, places)],
        time=None if network.time is None else network.time[np.ix_(places, places)],
        patterns=tuple(patterns),
        visits=visits,
        full_loads=network.full_loads[branches],
        remainder=network.remainder[branches],
        volume=(network.volume / network.visits)[branches] * visits,
        round_trip=network.round_trip[:, branches],
        serving=serving,
        room=room,
        fleet=fleet,
        volume_elsewhere=elsewhere,
    )
    number = {branch: k for k, branch in enumerate(branches)}
    renumbered = [Route(c, period, [number[s] for s in stops]) for c, period, stops in routes]
    return Region(part, renumbered, branches)
