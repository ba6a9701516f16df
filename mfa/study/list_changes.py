"""Which branches of a new list are those of the old one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import great_circle_km
from mfa.study.branches import Branches

# About 10 m, which is the rounding of an export.
_DECIMALS = 4
_MOVED_KM = 1.0


@dataclass(frozen=True, eq=False)
class ListChanges:
    old: Branches
    new: Branches
    # The rows of the branches that are in both, in each list.
    was: Ints
    now: Ints

    @classmethod
    def between(cls, old: Branches, new: Branches) -> ListChanges:
        """By place first, since ids may be row numbers, which shift when a row is added."""
        pairs: dict[int, int] = {}

        def match(key: Callable[[Branches], list[Hashable]]) -> None:
            taken, waiting = set(pairs.values()), defaultdict(list)
            for row, each in reversed(list(enumerate(key(old)))):
                if row not in taken and each is not None:
                    waiting[each].append(row)
            for row, each in enumerate(key(new)):
                if row not in pairs and waiting.get(each):
                    pairs[row] = waiting[each].pop()

        def places(branches: Branches) -> list[Hashable]:
            axes = (branches.latitude, branches.longitude)
            return list(zip(*(axis.round(_DECIMALS).tolist() for axis in axes), strict=True))

        match(lambda each: list(zip(places(each), each.ids, each.names, strict=True)))
        match(lambda each: list(zip(places(each), each.names, strict=True)))
        match(lambda each: list(zip(places(each), each.ids, strict=True)))
        match(
            lambda each: [
                p if n.isdecimal() else None for p, n in zip(places(each), each.names, strict=True)
            ]
        )
        match(lambda b: [(i, n) if i != n else None for i, n in zip(b.ids, b.names, strict=True)])
        if all(old.ids[was] == new.ids[now] for now, was in pairs.items()):
            match(lambda each: list(zip(each.ids, each.names, strict=True)))
        now = np.array(sorted(pairs), dtype=np.int64)
        return cls(old, new, np.array([pairs[row] for row in now], dtype=np.int64), now)

    @cached_property
    def added(self) -> Ints:
        return np.setdiff1d(np.arange(len(self.new)), self.now)

    @cached_property
    def gone(self) -> Ints:
        return np.setdiff1d(np.arange(len(self.old)), self.was)

    @cached_property
    def growth(self) -> Floats:
        """In units a year, for each branch that is in both."""
        before, after = self.old.annual_demand[self.was], self.new.annual_demand[self.now]
        return np.where(np.isclose(before, after, rtol=1e-9, atol=0), 0.0, after - before)

    @cached_property
    def moved(self) -> Ints:
        """Positions among the branches that are in both."""
        km = great_circle_km(self.old.vectors[:, self.was], self.new.vectors[:, self.now])
        return np.flatnonzero(km > _MOVED_KM)
