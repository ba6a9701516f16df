"""The towns and branches among which good sites are looked for, and how far each is."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.sphere import unit_vectors
from mfa.engines.continuous.coarsening import cells_of
from mfa.geography.sites import HomeTowns, TownSite
from mfa.solve.zones.estimates import Reach
from mfa.solve.zones.groups import USUAL_DETOUR, groups_of, km_between
from mfa.study import Branches, Plant, Study

_TOWNS = 1_500
# A report cannot wait for a search of the roads from every group.
_SEARCHES = 64


def town_vectors(towns: list[TownSite]) -> Floats:
    return unit_vectors([town.latitude for town in towns], [town.longitude for town in towns])


class Screen:
    """`sites` has the towns first, and then a branch of each group."""

    def __init__(self, branches: Branches, plants: tuple[Plant, ...], by_road: bool) -> None:
        groups = groups_of(branches)
        members = branches.vectors[:, groups.members]
        self.home_towns = HomeTowns(branches.vectors)
        self.towns = self.home_towns.largest_among(branches.vectors, _TOWNS)
        self.sites = np.hstack([town_vectors(self.towns), members])
        self._origins = np.column_stack([members, *(plant.vector for plant in plants)])
        self._extra_km = self._measured(np.sqrt(groups.demand) + 1e-9) if by_road else None

    def reach(self, study: Study, sites: Floats) -> Reach:
        """By road, a site borrows the detours of the nearest one that was measured."""
        if self._extra_km is None:
            return Reach.of(study, sites)
        nearest = (self.sites.T @ sites).argmax(axis=0)
        km = USUAL_DETOUR * km_between(self._origins, sites) + self._extra_km[:, nearest]
        return Reach.of(study, sites, km)

    def _measured(self, weights: Floats) -> Floats:
        """What the roads add to the usual detour. Neighbouring groups share one search."""
        from mfa.geography.roads.search import Destinations  # SciPy is slow to load.

        cell = cells_of(self._origins[:, : weights.size], weights, _SEARCHES)
        cell = np.append(cell, cell.max() + 1 + np.arange(self._origins.shape[1] - cell.size))
        sites, extra_km = Destinations(self.sites), np.empty((cell.size, self.sites.shape[1]))
        for number in np.unique(cell):
            own = self._origins[:, cell == number]
            origin = own[:, (own.sum(axis=1) @ own).argmax()]
            usual = USUAL_DETOUR * km_between(origin[:, None], self.sites)
            extra_km[cell == number] = sites.drives(origin).km - usual
        return extra_km


@lru_cache(maxsize=2)
def screen_for(branches: Branches, plants: tuple[Plant, ...], by_road: bool) -> Screen:
    return Screen(branches, plants, by_road)
