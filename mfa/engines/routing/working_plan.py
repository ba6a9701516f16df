"""A plan being changed: each branch's center and visit pattern, for fixed open centers."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.routing.linked_tours import LinkedTours
from mfa.engines.routing.network import LIMIT, Network
from mfa.engines.routing.penalties import Excess, Penalties, breach
from mfa.engines.routing.routed_plan import Route, RoutedPlan


class WorkingPlan:
    """The plan that the annealing changes, by removing branches and placing them again.

    Centers are counted by their position in `centers`. `changed` holds the tours to reroute.
    """

    def __init__(
        self, network: Network, centers: Sequence[int], routes: Iterable[Route] = ()
    ) -> None:
        self.network, self.centers = network, list(centers)
        self.tours = LinkedTours(network, len(centers) * network.periods)
        self.home = np.full(network.branches, -1)
        self.changed: set[int] = set()
        self._full_loads = np.zeros_like(self.tours.count)
        self._serving = np.ascontiguousarray(network.serving[self.centers].T)
        self._round_trip = np.ascontiguousarray(network.round_trip[self.centers].T)
        self._paid = np.zeros(network.branches)
        self._fleet = network.fleet[self.centers].ravel()
        self._limited_fleet = bool(np.isfinite(self._fleet).any())
        self._room = network.room[self.centers]
        self._capacitated = bool((self._room < network.volume.sum()).any())
        self._shipped = np.zeros(len(centers))
        for center, period, stops in routes:
            home = self.centers.index(center)
            shift = home * network.periods + period
            self.tours.add(shift, self.place_of(shift), stops)
            for stop in stops:
                self._full_loads[shift] += network.full_loads[stop]
                if self.home[stop] < 0:
                    self._settle(stop, home)

    def copy(self) -> WorkingPlan:
        twin = copy.copy(self)
        twin.tours, twin.home, twin.changed = self.tours.copy(), self.home.copy(), set()
        twin._full_loads, twin._shipped = self._full_loads.copy(), self._shipped.copy()
        twin._paid = self._paid.copy()
        return twin

    def place_of(self, shift: int) -> int:
        return self.network.branches + self.centers[shift // self.network.periods]

    def cost(self) -> float:
        """The cost without that of opening the centers, which no move alters."""
        cost = float(self.tours.cost.sum() + self._paid.sum())
        if self.network.pooling_rate:
            cost += float(self.network.pooling(self.centers, self._shipped_afresh()).sum())
        return cost

    def spare_tours(self) -> Floats:
        return self._fleet - self.tours.count - self._full_loads

    def excess(self) -> Excess:
        shipped = self._shipped_afresh()
        return Excess(
            _total_breach(self.tours.load - LIMIT),
            0.0 if self.network.time is None else _total_breach(self.tours.duration - LIMIT),
            _total_breach(shipped - self._room) if self._capacitated else 0.0,
            _total_breach(-self.spare_tours()) if self._limited_fleet else 0.0,
        )

    def plan(self, penalty: float) -> RoutedPlan:
        periods = self.network.periods
        routes = [
            Route(self.centers[shift // periods], shift % periods, self.tours.stops(tour))
            for shift in self.tours.count.nonzero()[0].tolist()
            for tour in self.tours.of_shift(shift)
        ]
        return RoutedPlan.priced(self.network, self.centers, routes, penalty)

    def remove(self, branch: int) -> None:
        for arc in self.tours.arcs_into(branch):
            self._full_loads[self.tours.shift[arc]] -= self.network.full_loads[branch]
            self.changed.add(self.tours.tour.item(arc))
            self.tours.skip(arc)
        self._shipped[self.home[branch]] -= self.network.volume[branch]

    def place(
        self,
        branch: int,
        penalties: Penalties,
        home: int | None = None,
        noise: np.random.Generator | None = None,
    ) -> None:
        """Give a branch the center and pattern whose visits add least to the tours as they are.

        `noise` misjudges the prices at random, so that it may lead others somewhere new.
        """
        network, tours = self.network, self.tours
        detours = self._detours(branch, penalties)
        alone = self._round_trip[branch].repeat(network.periods)
        full_loads = network.full_loads.item(branch)
        if self._limited_fleet:
            spare = self.spare_tours()
            alone += penalties.tour * (spare <= full_loads)
        cheapest = np.concatenate((alone, [np.inf]))
        np.minimum.at(cheapest, tours.shift, detours)
        visit = cheapest[:-1]
        if self._limited_fleet and full_loads:
            visit = visit + penalties.tour * (full_loads - spare).clip(0, full_loads)
        options = visit.reshape(-1, network.periods).dot(network.calendars[branch])
        if noise is not None:
            options *= noise.uniform(0, 2, options.shape)
        if home is None and len(options) > 1:
            options += self._assignment_costs(branch, penalties)[:, None]
            home, choice = divmod(int(options.argmin()), options.shape[1])
        else:
            home = home or 0
            choice = int(options[home].argmin())

        # All arcs are found first, since a new stop may take an arc that is spare now.
        shifts = [home * network.periods + period for period in network.patterns[branch][choice]]
        arcs = [
            int(np.where(tours.shift == shift, detours, np.inf).argmin())
            if cheapest[shift] < alone[shift]
            else None
            for shift in shifts
        ]
        for shift, arc in zip(shifts, arcs, strict=True):
            self._full_loads[shift] += full_loads
            if arc is None:
                arc = tours.add(shift, self.place_of(shift), [branch])
            else:
                tours.insert(arc, branch)
            self.changed.add(tours.tour.item(arc))
        self._settle(branch, home)

    def _detours(self, branch: int, penalties: Penalties) -> Floats:
        """What a stop at the branch would add on each arc."""
        tours, cost, time = self.tours, self.network.cost, self.network.time
        detours: Floats = cost[:, branch][tours.tail] + cost[branch][tours.head] - tours.cost
        load = self.network.remainder.item(branch)
        overload = breach(tours.load + (load - LIMIT)) - breach(tours.load - LIMIT)
        detours += penalties.load * overload[tours.tour]
        if time is not None:
            delay = time[:, branch][tours.tail] + time[branch][tours.head] - tours.time
            late = tours.duration[tours.tour] - LIMIT
            detours += penalties.duration * (breach(late + delay) - breach(late))
        return detours

    def _assignment_costs(self, branch: int, penalties: Penalties) -> Floats:
        """What each center would charge for the branch, tours apart."""
        serving: Floats = self._serving[branch]
        network, volume = self.network, self.network.volume.item(branch)
        if network.pooling_rate:
            serving = serving + network.pooling(self.centers, self._shipped + volume)
            serving -= network.pooling(self.centers, self._shipped)
        if not self._capacitated:
            return serving
        over = self._shipped - self._room
        return serving + penalties.center_load * (breach(over + volume) - breach(over))

    def _shipped_afresh(self) -> Floats:
        """Free of the rounding in the running totals, which would count as a breach."""
        shipped = np.bincount(self.home, self.network.volume, len(self.centers))
        return shipped.astype(float, copy=False)

    def _settle(self, branch: int, home: int) -> None:
        self.home[branch] = home
        self._paid[branch] = self._serving[branch, home]
        self._shipped[home] += self.network.volume[branch]


def _total_breach(over: Floats) -> float:
    return float(breach(over).sum())
