"""Measured distances, which replace the straight-line estimate."""

from __future__ import annotations

import hashlib
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Flags, Floats, Ints, frozen
from mfa.basics.errors import InputError
from mfa.study.center import Site


def digest_of(*arrays: ArrayLike | None) -> str:
    content = hashlib.sha256()
    for values in arrays:
        content.update(b"|" if values is None else np.asarray(values, float).tobytes() + b"|")
    return content.hexdigest()


def freeze_legs(owner: object, shape: tuple[int, ...]) -> None:
    for name in ("km", "minutes"):
        if name == "km" or getattr(owner, name) is not None:
            values = frozen(getattr(owner, name))
            if values.shape != shape or not np.all((values >= 0) & (values < 1e9)):
                raise InputError("Distances and minutes must be numbers from 0 up, one a trip.")
            object.__setattr__(owner, name, values)


@dataclass(frozen=True, eq=False)
class RoadsFromCenter:
    """Row 0 is the way out to each branch, in the list's order, and row 1 the way back."""

    latitude: float
    longitude: float
    km: Floats
    minutes: Floats | None = None

    def __post_init__(self) -> None:
        freeze_legs(self, (2, np.shape(self.km)[-1]))


@dataclass(frozen=True, eq=False)
class RoadsBetweenBranches:
    """For tours. `pairs` is sorted, and holds origin × number of branches + destination."""

    pairs: Ints
    km: Floats
    minutes: Floats | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "pairs", frozen(self.pairs, np.int64))
        freeze_legs(self, (self.pairs.size,))
        if self.pairs.ndim != 1 or not self.pairs.size or (np.diff(self.pairs) <= 0).any():
            raise InputError("The pairs of branches must be listed once each, in order.")

    @cached_property
    def digest(self) -> str:
        return digest_of(self.pairs, self.km, self.minutes)

    def find(self, pairs: Ints) -> tuple[Ints, Flags]:
        """Each pair's row, and whether it is listed at all."""
        rows = np.minimum(np.searchsorted(self.pairs, pairs), self.pairs.size - 1)
        return rows, self.pairs[rows] == pairs


@dataclass(frozen=True, eq=False, repr=False)
class RoadDistances:
    """Kept by site, not by name: renaming a center keeps its roads and moving it does not."""

    sites: tuple[RoadsFromCenter, ...]
    between: RoadsBetweenBranches | None = None
    source: str = ""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RoadDistances) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def digest(self) -> str:
        content = hashlib.sha256(self.source.encode())
        for roads in filter(None, (*self.sites, self.between)):
            for values in astuple(roads):
                content.update(b"" if values is None else np.asarray(values, float).tobytes())
        return content.hexdigest()

    @cached_property
    def _by_position(self) -> dict[tuple[float, float], RoadsFromCenter]:
        return {(site.latitude, site.longitude): site for site in self.sites}

    def from_center(self, center: Site) -> RoadsFromCenter | None:
        return self._by_position.get((center.latitude, center.longitude))
