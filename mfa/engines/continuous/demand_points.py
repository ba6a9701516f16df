"""The problem as the search sees it, and a priced answer to it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.engines.continuous.space import Space

# Blocks of this many distances stay in the processor's cache.
_BLOCK = 60_000
# The largest table of sites by points that the search builds.
MOST_DISTANCES = 4_000_000


@dataclass(frozen=True)
class PricedLayout:
    centers: Floats
    cost: float

    def or_cheaper(self, other: PricedLayout) -> PricedLayout:
        return other if other.cost < self.cost else self


@dataclass(frozen=True)
class DemandPoints:
    """Points of positive weight. `ceiling` is each one's distance to a pinned center, or inf."""

    space: Space
    points: Floats
    weights: Floats
    ceiling: Floats

    def __len__(self) -> int:
        return self.weights.size

    def part(self, chosen: Flags) -> DemandPoints:
        points = self.points.compress(chosen, axis=1)
        return DemandPoints(self.space, points, self.weights[chosen], self.ceiling[chosen])

    def beside(self, pinned: Floats) -> DemandPoints:
        """The same points with these centers pinned too."""
        nearest = self.distances(pinned).min(axis=0, initial=np.inf)
        return DemandPoints(
            self.space, self.points, self.weights, np.minimum(self.ceiling, nearest)
        )

    def nearest(self, centers: Floats) -> Ints:
        """By a matrix product: fast, but it may confuse centers that are all but equally near."""
        shifted = centers - self._middle
        terms = np.vstack([-2 * shifted, (shifted * shifted).sum(axis=0)])
        rows = max(_BLOCK // centers.shape[1], 1)
        return np.concatenate(
            [
                (self._rows[first : first + rows] @ terms).argmin(axis=1)
                for first in range(0, len(self), rows)
            ]
        )

    def distances(self, sites: Floats) -> Floats:
        """Shape (sites, points)."""
        table = np.empty((sites.shape[1], len(self)))
        rows = max(_BLOCK // (3 * len(self)), 1)
        for first in range(0, len(table), rows):
            block = sites[:, first : first + rows, None]
            table[first : first + rows] = self.space.distance(block, self.points[:, None, :])
        return table

    @cached_property
    def _middle(self) -> Floats:
        middle: Floats = self.points.mean(axis=1, keepdims=True)
        return middle

    @cached_property
    def _rows(self) -> Floats:
        return np.column_stack([*(self.points - self._middle), np.ones(len(self))])


def assign(space: Space, points: Floats, centers: Floats) -> tuple[Ints, Floats]:
    """Each point's nearest center, exactly, and the distance to it. The first wins a tie."""
    owner = np.zeros(points.shape[1], dtype=np.int64)
    least = np.full(points.shape[1], np.inf)
    for index in range(centers.shape[1]):
        distance = space.distance(centers[:, index, None], points)
        owner[distance < least] = index
        np.minimum(least, distance, out=least)
    return owner, least
