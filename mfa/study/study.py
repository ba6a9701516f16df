"""The study: branches, centers and assumptions, with any solved plan and kept scenarios."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import count
from pathlib import PurePath
from typing import Any

import numpy as np

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.study.alternative import Alternative
from mfa.study.assumptions import DECLARATIONS, Assumptions
from mfa.study.branches import SAMPLE_SOURCE, Branches
from mfa.study.center import Center, CenterKey, Plant
from mfa.study.kept_legs import KeptLegs
from mfa.study.ranges import Ranges
from mfa.study.remembered import RememberedReading
from mfa.study.road_distances import RoadDistances
from mfa.study.routes import Routes, Tour
from mfa.study.solution import Rollout, Solution

MAX_CENTERS = 2_000
MAX_PAIRS = 20_000_000
# By straight lines and with no promise, the solver can merge alike branches.
MAX_MERGED_PAIRS = 110_000_000
_LONGEST_NAME = 80


@dataclass(frozen=True)
class Scenario:
    """A what-if kept under a name. It has its own branches, in case the list changes."""

    name: str
    study: Study


@dataclass(frozen=True)
class Study:
    """Use `changed` or `with_center` for a what-if: they drop answers that no longer hold."""

    branches: Branches
    centers: Sequence[Center]
    assumptions: Assumptions = field(default_factory=Assumptions)
    _: KW_ONLY
    roads: RoadDistances | None = None
    plants: tuple[Plant, ...] = ()
    # Branch ids, each with the key of the center that must serve it.
    pins: tuple[tuple[str, CenterKey], ...] = ()
    ranges: Ranges = field(default_factory=Ranges)
    solution: Solution | None = None
    routes: Routes | None = None
    scenarios: tuple[Scenario, ...] = ()
    # By number of centers, what the last search found for these branches, costs and candidates.
    alternatives: tuple[Alternative, ...] = ()
    name: str = ""
    # How the dashboard read the branch file.
    remembered: RememberedReading | None = field(default=None, repr=False)
    kept_legs: KeptLegs | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "centers", _with_keys(self.centers))
        object.__setattr__(self, "plants", tuple(self.plants))
        if not isinstance(self.name, str) or len(self.name) > _LONGEST_NAME:
            raise InputError(f"A study's name is text of at most {_LONGEST_NAME} characters.")
        self._check_size()
        self._check_centers()
        self._check_rules()
        branch_count = len(self.branches)
        if self.roads and any(site.km.shape[1] != branch_count for site in self.roads.sites):
            raise InputError("The distance table belongs to another branch list. Read it again.")
        if self.kept_legs and not self.kept_legs.are_for(self.branches, self.plants):
            object.__setattr__(self, "kept_legs", None)
        if self.solution and (
            len(self.solution.assignment) != branch_count
            or not set(self.solution.assignment) <= set(self.open_indices)
        ):
            raise InputError("The solved plan belongs to other branches or centers. Solve again.")
        for key, time in self.rollout.times if self.rollout else ():
            self.center(key)
            if time not in (None, *range(self.assumptions.horizon_years)) or self.routes:
                raise InputError("The roll-out belongs to another plan. Solve again.")
        if self.routes:
            self._check_tours(self.routes.plan, self.open_indices)
            self._check_tours(self.routes.today, self.today_indices)

    def _check_tours(self, tours: Sequence[Tour], centers: list[int]) -> None:
        periods, branches = range(self.assumptions.periods_per_cycle), range(len(self.branches))
        delivered = np.zeros(len(branches))
        for tour in tours:
            fits = tour.period in periods and tour.center in centers and len(tour.stops) > 0
            if (
                not fits
                or len(tour.loads) != len(tour.stops)
                or any(s not in branches for s in tour.stops)
            ):
                raise InputError("The tours belong to other branches or centers. Plan them again.")
            delivered[list(tour.stops)] += tour.loads
        yearly = delivered * self.assumptions.cycles_per_year
        if not np.allclose(yearly, self.branches.annual_demand, rtol=1e-6, atol=0):
            raise InputError("The tours do not deliver the demand. Plan them again.")

    def _check_size(self) -> None:
        assumed, size = self.assumptions, len(self.branches)
        dear = "road distances" if assumed.by_road else "a promise" if assumed.service_km else ""
        most = min(MAX_CENTERS, (MAX_PAIRS if dear else MAX_MERGED_PAIRS) // size)
        if len(self.centers) > most:
            why = f" and {dear}" if dear and most < MAX_CENTERS else ""
            raise InputError(
                f"With {size:,} branches{why} a study holds at most {most:,} centers, "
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

    def _check_rules(self) -> None:
        if self.assumptions.ordering == "given" and not self.deliveries_known:
            lacking = self.branches.without_deliveries
            raise InputError(
                f"The ordering “given” needs deliveries a year, which {lacking:,} of the branches "
                "lack. Set deliveries_per_year, add a column of deliveries to the branch list, "
                "or use eoq."
            )
        for branch_id, key in self.pins:
            self.center(key)
            if branch_id not in self.branches.index_of:
                raise InputError(f"There is no branch with the id {quote(branch_id)} to pin.")

    @property
    def rollout(self) -> Rollout | None:
        return self.solution.rollout if self.solution else None

    def rolled_out(self, rollout: Rollout | None) -> Study:
        """A copy whose solved plan has this roll-out."""
        return replace(self, solution=self.solution and replace(self.solution, rollout=rollout))

    @property
    def is_sample(self) -> bool:
        return self.branches.source == SAMPLE_SOURCE

    @property
    def title(self) -> str:
        """Its name, or else that of its branch list's file."""
        if self.is_sample:
            return self.name or "Sample study"
        stem = PurePath(self.branches.source).stem.replace("_", " ").strip()[:_LONGEST_NAME]
        stem = stem if PurePath(self.branches.source).suffix else ""
        return self.name or (stem[:1].upper() + stem[1:]) or "Network study"

    def file_name(self, suffix: str) -> str:
        """After the study, without what a file system or a download would refuse."""
        return (" ".join(re.findall(r"[\w&()+-]+", self.title)) or "Study") + suffix

    @property
    def deliveries_known(self) -> bool:
        return bool(self.assumptions.deliveries_per_year) or not self.branches.without_deliveries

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
        """A copy with other `branches`, `centers`, `assumptions`, `roads` or `plants`."""
        if "centers" in changes and "pins" not in changes:
            kept = {center.key for center in changes["centers"]}
            changes["pins"] = tuple(pin for pin in self.pins if pin[1] in kept)
        copy = replace(self, solution=None, routes=None, **changes)
        restated = copy.assumptions.sources != self.assumptions.sources
        if copy == replace(self, solution=None, routes=None):
            return replace(self, assumptions=copy.assumptions) if restated else self
        if copy.alternatives and copy.searched_inputs() != self.searched_inputs():
            return replace(copy, alternatives=())
        return copy

    def searched_inputs(self) -> object:
        given = [c for c in self.centers if c.today or c.named or c.pinned]
        centers = [replace(center, open=True, optional=False) for center in given]
        return self.branches, self.assumptions, self.roads, self.plants, self.pins, centers

    def with_assumptions(self, **values: Any) -> Study:
        return self.assuming(self.assumptions.updated(values))

    def assuming(self, assumptions: Assumptions) -> Study:
        was, now = self.assumptions.as_dict(), assumptions.as_dict()
        if any(was[name] != now[name] for name, each in DECLARATIONS.items() if each.affects_plan):
            return self.changed(assumptions=assumptions)
        same = was == now and assumptions.sources == self.assumptions.sources
        kept = self if was["yearly_budget"] == now["yearly_budget"] else self.rolled_out(None)
        return self if same else replace(kept, assumptions=assumptions)

    def with_pin(self, branch_id: str, center: str | CenterKey | None) -> Study:
        """A copy in which this center must serve the branch; with None, any center may."""
        pins = {**dict(self.pins), branch_id: None if center is None else self.center(center).key}
        return self.changed(pins=tuple((b, key) for b, key in pins.items() if key is not None))

    def with_center(self, which: str | CenterKey, **changes: Any) -> Study:
        """A copy in which one center is moved, renamed, opened, closed or priced."""
        old = self.center(which)
        new = replace(old, **changes)
        if (new.latitude, new.longitude) != (old.latitude, old.longitude):
            new = replace(new, guessed=False)
        if new.name != old.name and "named" not in changes:
            new = replace(new, named=True)
        branches = self.branches
        if new.name != old.name and old.name in branches.served_by:
            renamed = [new.name if name == old.name else name for name in branches.served_by]
            branches = replace(branches, served_by=renamed)
        centers = [new if center is old else center for center in self.centers]
        # Where goods come from this very center, they go on doing so.
        supplying = old.as_plant() if old.today else None
        plants = tuple(new.as_plant() if plant == supplying else plant for plant in self.plants)
        return self.changed(branches=branches, centers=centers, plants=plants)


def _with_keys(centers: Sequence[Center]) -> tuple[Center, ...]:
    """Give the lowest free key to each center that has none, or has another's."""
    taken = {center.key for center in centers}
    free = (key for key in count() if key not in taken)
    keyed: dict[CenterKey, Center] = {}
    for center in centers:
        key = center.key if center.key >= 0 and center.key not in keyed else next(free)
        keyed[key] = center if key == center.key else replace(center, key=key)
    return tuple(keyed.values())
