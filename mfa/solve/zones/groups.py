"""Nearby branches taken together, so that thousands of sites can be priced at once.

Each group's cost is read off the evaluator at a range of distances, so no cost is restated here.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import EARTH_RADIUS_KM, great_circle_km
from mfa.costing.freight import Trips
from mfa.engines.continuous.coarsening import cells_of
from mfa.investment.objective import FIRST_YEAR, Objective
from mfa.study import Branches, Center, Study
from mfa.study.assumptions import Assumptions

# By road, each group takes a search of the network.
_MOST_GROUPS = 320
USUAL_DETOUR = 1.25
_FARTHEST_KM = 110_000.0
_PRICED_TRIPS = 1_500_000


@dataclass(frozen=True, eq=False)
class Groups:
    """`of_branch` numbers each branch's group, and `members` the branch that stands for each."""

    of_branch: Ints
    members: Ints
    demand: Floats
    # From that member to the farthest of the others.
    radius_km: Floats

    def total(self, by_branch: Floats) -> Floats:
        return np.bincount(self.of_branch, by_branch).astype(float)

    def middles(self, vectors: Floats, weights: Floats) -> Floats:
        summed = np.array([self.total(weights * axis) for axis in vectors])
        middles: Floats = summed / np.linalg.norm(summed, axis=0)
        return middles


@lru_cache(maxsize=4)
def groups_of(branches: Branches) -> Groups:
    """The same under any assumptions, so that the roads are measured only once."""
    vectors, demand = branches.vectors, branches.annual_demand
    weights = sum(each / each.mean() for each in (demand, np.sqrt(demand))) + np.full_like(
        demand, 0.2
    )
    cell = cells_of(vectors, weights, _MOST_GROUPS)
    summed = np.array([np.bincount(cell, weights * axis) for axis in vectors])
    off_middle = great_circle_km((summed / np.linalg.norm(summed, axis=0))[:, cell], vectors)
    order = np.lexsort([off_middle, cell])
    members = order[np.unique(cell[order], return_index=True)[1]]
    radius_km = np.zeros(members.size)
    np.maximum.at(radius_km, cell, great_circle_km(vectors[:, members[cell]], vectors))
    return Groups(cell, members, np.bincount(cell, demand).astype(float), radius_km)


def km_between(points: Floats, sites: Floats) -> Floats:
    """In straight lines, by point and site."""
    km: Floats = EARTH_RADIUS_KM * np.arccos(np.clip(points.T @ sites, -1, 1))
    return km


class GroupCosts:
    """A year of deliveries to each group, from any site."""

    def __init__(self, branches: Branches, assumed: Assumptions) -> None:
        self.groups = groups = groups_of(branches)
        self.detour = USUAL_DETOUR if assumed.by_road else assumed.detour_factor
        vectors = branches.vectors
        self._members = vectors[:, groups.members]
        study = Study(branches, [Center("Any", 0, 0, today=True)], assumed)
        first_year, whole = Objective(study, FIRST_YEAR), Objective.of(study)
        across_km = self.detour * float(km_between(self._members, self._members).max()) + 1

        slopes = first_year.per_km_within(across_km / 4)
        weights = slopes + 1e-6 * (slopes.mean() or 1.0)
        self.middles = groups.middles(vectors, weights)
        off_middle = great_circle_km(self.middles[:, groups.of_branch], vectors)
        self._scatter = groups.total(weights * off_middle**2) / groups.total(weights) / 2

        steps = int(np.clip(_PRICED_TRIPS / len(branches), 30, 200))
        self._km = np.array([0, *np.geomspace(across_km / 200, 3 * across_km, steps), _FARTHEST_KM])
        self._km.sort()
        nowhere = np.zeros(len(branches))
        at_the_door = Trips(nowhere, nowhere, nowhere + assumed.stop_minutes / 60)
        trips = (at_the_door.longer_by(km, assumed.speed_kmh) for km in self._km)
        self._costs = np.transpose([groups.total(first_year.delivering(each)) for each in trips])

        # What 1 of year 1's delivery cost comes to over the horizon, which decides who serves whom.
        self.worth = whole.weights.with_demand or 1.0
        if len(whole.weights.by_level) > 1 and slopes.any():
            self.worth = (
                float(whole.per_km_within(across_km / 4).sum() / slopes.sum()) or self.worth
            )

    def km_from(self, sites: Floats, to_members: Floats | None = None) -> Floats:
        """The mean distance, by group and site. `to_members` has legs that were measured."""
        km = km_between(self.middles, sites)
        km = self.detour * np.sqrt(km * km + self._scatter[:, None])
        if to_members is not None:
            km += to_members - self.detour * km_between(self._members, sites)
        return km

    def at(self, km: Floats) -> Floats:
        """By group and site, in single precision, which halves the time of what follows."""
        cost = np.empty(km.shape, np.float32)
        for group, curve in enumerate(self._costs):
            cost[group] = np.interp(km[group], self._km, curve)
        return cost  # type: ignore[return-value]


@lru_cache(maxsize=4)
def group_costs(branches: Branches, assumed: Assumptions) -> GroupCosts:
    return GroupCosts(branches, assumed)
