"""Which branches to reconsider together, and in what order."""

from __future__ import annotations

from random import Random

import numpy as np

from mfa.engines.routing.network import LIMIT
from mfa.engines.routing.working_plan import WorkingPlan

_NEAREST = 60
_FEWEST, _MOST = 2, 14
_STRINGS_SHARE = 0.7
_HEAVIEST_FIRST_SHARE, _REMOTEST_FIRST_SHARE = 0.35, 0.2


class Removal:
    def __init__(self, working: WorkingPlan, random: Random) -> None:
        self._network, self._random = working.network, random
        self._nearest: dict[int, list[int]] = {}
        self._remoteness = working.network.round_trip[working.centers].min(axis=0)

    def choose(self, working: WorkingPlan, repair: bool) -> list[int]:
        """The branches to remove; with `repair`, from around a tour that breaks a limit."""
        random = self._random
        size = random.randint(_FEWEST, _MOST)
        near = self._near(self._seed(working, repair))
        if random.random() < _STRINGS_SHARE:
            chosen = self._strings(working, near, size)
        else:
            chosen = random.sample(near[: 2 * size], min(size, len(near)))
        random.shuffle(chosen)
        order = random.random()
        if order < _HEAVIEST_FIRST_SHARE:
            chosen.sort(key=self._network.volume.item, reverse=True)
        elif order > 1 - _REMOTEST_FIRST_SHARE:
            chosen.sort(key=self._remoteness.item, reverse=True)
        return chosen

    def _seed(self, working: WorkingPlan, repair: bool) -> int:
        tours = working.tours
        if repair:
            broken = (np.maximum(tours.load, tours.duration) > LIMIT)[tours.tour]
            broken |= np.append(working.spare_tours() < 0, False)[tours.shift]
            stops = tours.head[broken & (tours.head >= 0) & (tours.head < self._network.branches)]
            if len(stops):
                return int(stops[self._random.randrange(len(stops))])
        return self._random.randrange(self._network.branches)

    def _near(self, branch: int) -> list[int]:
        """The branch itself, and then the others by distance."""
        if branch not in self._nearest:
            apart = self._network.apart(branch)
            apart[branch] = -1
            self._nearest[branch] = apart.argsort()[:_NEAREST].tolist()
        return self._nearest[branch]

    def _strings(self, working: WorkingPlan, near: list[int], size: int) -> list[int]:
        """Runs of stops from neighbouring tours, which leave room where it can be used."""
        random, tours = self._random, working.tours
        chosen: dict[int, None] = {}
        cut = set()
        for branch in near:
            if branch in chosen:
                continue
            tour = tours.tour.item(random.choice(tours.arcs_into(branch)))
            if tour in cut:
                continue
            cut.add(tour)
            stops = tours.stops(tour)
            length, at = random.randint(1, min(len(stops), size)), stops.index(branch)
            first = random.randint(max(at - length + 1, 0), min(at, len(stops) - length))
            chosen.update(dict.fromkeys(stops[first : first + length]))
            if len(chosen) >= size:
                break
        return list(chosen)
