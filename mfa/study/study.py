"""The study: branches, centers and assumptions, with any solved plan and kept scenarios."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import count
from typing import Any

from mfa.assumptions import Assumptions
from mfa.errors import InputError
from mfa.study.branches import Branches
from mfa.study.center import Center, CenterKey
from mfa.study.road_distances import RoadDistances
from mfa.text import quote

MAX_CENTERS = 1_000
MAX_PAIRS = 20_000_000


@dataclass(frozen=True)
class Solution:
    """What the solver answered. `assignment` holds an index into the study's centers."""

    assignment: tuple[int, ...] = field(repr=False)
    # No plan has a lower present cost than this.
    bound: float
    proven: bool
    seconds: float
    variables: int
    constraints: int


@dataclass(frozen=True)
class Scenario:
    """A what-if kept under a name."""

    name: str
    centers: tuple[Center, ...]
    assumptions: Assumptions
    solution: Solution | None = None


@dataclass(frozen=True)
class Study:
    """Use `changed` or `with_center` for a what-if: they drop a solution that no longer holds."""

    branches: Branches
    centers: Sequence[Center]
    assumptions: Assumptions = field(default_factory=Assumptions)
    _: KW_ONLY
    roads: RoadDistances | None = None
    solution: Solution | None = None
    scenarios: tuple[Scenario, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "centers", _with_keys(self.centers))
        self._check_size()
        self._check_centers()
        branch_count = len(self.branches)
        if self.roads and any(site.km.shape != (branch_count,) for site in self.roads.sites):
            raise InputError("The distance table belongs to another branch list. Read it again.")
        if self.solution and (
            len(self.solution.assignment) != branch_count
            or not set(self.solution.assignment) <= set(self.open_indices)
        ):
            raise InputError("The solved plan belongs to other branches or centers. Solve again.")

    def _check_size(self) -> None:
        most = min(MAX_CENTERS, MAX_PAIRS // len(self.branches))
        if len(self.centers) > most:
            raise InputError(
                f"With {len(self.branches):,} branches a study holds at most {most:,} centers, "
                f"not {len(self.centers):,}. Use fewer centers."
            )

    def _check_centers(self) -> None:
        if not self.today_indices:
            raise InputError("At least one center must run today, as the baseline to compare with.")
        if not self.open_indices:
            raise InputError("At least one center must be in the plan, to serve the branches.")
        name, times = Counter(center.name for center in self.centers).most_common(1)[0]
        if times > 1:
            raise InputError(f"Two centers are called {quote(name)}. Give each its own name.")

    @property
    def today_indices(self) -> list[int]:
        return [index for index, center in enumerate(self.centers) if center.today]

    @property
    def open_indices(self) -> list[int]:
        return [index for index, center in enumerate(self.centers) if center.open]

    def center(self, which: str | CenterKey) -> Center:
        """Find a center by its name or its key."""
        for center in self.centers:
            if which in (center.name, center.key):
                return center
        raise InputError(f"There is no center called {quote(which)}.")

    def changed(self, **changes: Any) -> Study:
        """A copy with other `branches`, `centers`, `assumptions` or `roads`."""
        copy = replace(self, solution=None, **changes)
        return self if copy == replace(self, solution=None) else copy

    def with_assumptions(self, **values: Any) -> Study:
        return self.changed(assumptions=self.assumptions.updated(values))

    def with_center(self, which: str | CenterKey, **changes: Any) -> Study:
        """A copy in which one center is moved, renamed, opened, closed or priced."""
        old = self.center(which)
        new = replace(old, **changes)
        if (new.latitude, new.longitude) != (old.latitude, old.longitude):
            new = replace(new, guessed=False)
        branches = self.branches
        if new.name != old.name and old.name in branches.served_by:
            renamed = [new.name if name == old.name else name for name in branches.served_by]
            branches = replace(branches, served_by=renamed)
        centers = [new if center is old else center for center in self.centers]
        return self.changed(branches=branches, centers=centers)


def _with_keys(centers: Sequence[Center]) -> tuple[Center, ...]:
    """Give the lowest free key to each center that has none, or has another's."""
    taken = {center.key for center in centers}
    free = (key for key in count() if key not in taken)
    keyed: dict[CenterKey, Center] = {}
    for center in centers:
        key = center.key if center.key >= 0 and center.key not in keyed else next(free)
        keyed[key] = center if key == center.key else replace(center, key=key)
    return tuple(keyed.values())
