"""The centers among which a request chooses, as a problem for the discrete solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.errors import InputError, OutOfTimeError
from mfa.basics.text import count
from mfa.costing.centers import largest_load
from mfa.costing.distances import measure_ahead
from mfa.costing.plan import may_serve
from mfa.costing.promise import is_far, is_promised
from mfa.engines.discrete import Problem
from mfa.engines.watch import Watch
from mfa.investment.allocation import todays_loads
from mfa.investment.objective import Objective
from mfa.solve.measuring import SITES_AT_ONCE, measuring
from mfa.solve.request import Request
from mfa.study import MAX_PAIRS, Center, Study


@dataclass(frozen=True)
class Candidates:
    """A center that is not optional must open. Branch sites are not yet in the study."""

    study: Study
    centers: tuple[Center, ...]
    open_count: int | None = None
    # A search that asks many questions of the same sites prices each only once.
    priced: dict[Center, tuple[Floats, Flags]] | None = field(
        default=None, repr=False, compare=False
    )

    @property
    def must_open(self) -> list[bool]:
        return [not center.optional for center in self.centers]

    @cached_property
    def capacities(self) -> list[float] | None:
        """In year 1's demand."""
        sizes = [largest_load(self.study, center) for center in self.centers]
        return sizes if np.isfinite(sizes).any() else None

    def problem(self, watch: Watch | None = None, objective: Objective | None = None) -> Problem:
        """A plan's cost in it is its present cost. The distance limit and pins forbid pairs."""
        objective = objective or Objective.of(self.study)
        self._check_size(objective)
        matrix = np.empty((len(self.centers), len(self.study.branches)))
        far = np.empty(matrix.shape, bool)
        for row, center in enumerate(self.centers):
            if row % SITES_AT_ONCE == 0:
                self._before_pricing(row, watch)
            if self.priced and center in self.priced:
                matrix[row], far[row] = self.priced[center]
                continue
            cost, km = objective.serving(center)
            matrix[row] = np.where(may_serve(self.study, center, km), cost, np.inf)
            far[row] = is_far(self.study, km)
            if self.priced is not None:
                self.priced[center] = matrix[row].copy(), far[row].copy()
        # Every branch is served once, so each can carry a part of what every plan pays.
        if constant := objective.constant:
            matrix += constant / matrix.shape[1]
        matrix.flags.writeable = False
        fixed = [objective.fixed(center) for center in self.centers]
        return self.with_costs(matrix, fixed, pooling_cost(objective), far)

    def _check_size(self, objective: Objective) -> None:
        opened, size = self.open_count or sum(self.must_open), len(self.study.branches)
        if opened * size > MAX_PAIRS and (self.capacities or objective.pools_stock):
            raise InputError(
                f"With capacities or safety stock, at most {MAX_PAIRS // size:,} centers can be "
                f"open for {size:,} branches, not {opened:,}. Let the solver choose fewer of them."
            )

    def _before_pricing(self, row: int, watch: Watch | None) -> None:
        by_road = self.study.assumptions.by_road
        due = [c for c in self.centers[row : row + SITES_AT_ONCE] if c not in (self.priced or ())]
        if watch and due and row >= (SITES_AT_ONCE if by_road else 500) and watch.expired:
            raise OutOfTimeError("Time ran out while pricing the candidates. Allow more time.")
        if watch and due and by_road:
            watch.report(measuring(row, self.centers))
        measure_ahead(self.study, due)

    def with_costs(
        self,
        matrix: Floats,
        fixed_costs: Sequence[float] | None = None,
        pooling: float = 0.0,
        far: Flags | None = None,
    ) -> Problem:
        """Without `far`, it leaves the promise aside."""
        far = far if is_promised(self.study) else None
        weighed = self.capacities or pooling or far is not None
        return Problem(
            matrix,
            fixed_costs=fixed_costs,
            must_open=self.must_open,
            open_count=self.open_count,
            loads=self.study.branches.annual_demand if weighed else None,
            capacities=self.capacities,
            pooling_cost=pooling,
            far=far,
            far_share=1 - self.study.assumptions.service_share,
        )


def pooling_cost(objective: Objective) -> float:
    return objective.pooling(todays_loads(objective.study)) if objective.pools_stock else 0.0


def nearest_is_best(study: Study) -> bool:
    """Whether a branch always goes to the open center that is nearest in a straight line."""
    ruled = study.pins or open_centers(study).capacities
    return not ruled and Objective.of(study).goes_by_distance


def open_centers(study: Study) -> Candidates:
    return Candidates(study, tuple(replace(c, optional=False) for c in study.centers if c.open))


def candidates_for(study: Study, request: Request) -> Candidates:
    listed = [center for center in study.centers if center.open or center.optional]
    if request.allocate_only:
        listed = list(open_centers(study).centers)
    if request.keep_today:
        today = [c if c.pinned else replace(c, optional=True) for c in study.centers if c.today]
        listed = [*today, *(center for center in listed if not center.today)]
    if request.choose:
        listed = [c if c.pinned else replace(c, optional=True) for c in listed]
    if request.choose == "branches":
        with_pins = {key for _, key in study.pins}
        listed = [c for c in listed if c.today or not c.optional or c.key in with_pins]
        listed += branch_sites(study, range(len(study.branches)))
    if request.choose == "towns":
        with_pins = {key for _, key in study.pins}
        listed = [c for c in listed if c.named or not c.optional or c.key in with_pins]
        return Candidates(study, tuple(listed), request.open_count)
    candidates = Candidates(study, tuple(listed), request.open_count)
    required = sum(candidates.must_open)
    if request.open_count is not None and not required <= request.open_count <= len(listed):
        raise InputError(
            f"{count(request.open_count, 'center')} cannot be opened: there are "
            f"{count(len(listed), 'candidate')}, of which {required:,} must open. "
            f"Ask for {max(required, 1):,} to {len(listed):,}."
        )
    return candidates


def branch_sites(study: Study, indices: Iterable[int]) -> list[Center]:
    """One optional center at each distinct position, named after its branch."""
    branches = study.branches
    first = {(branches.latitude[j], branches.longitude[j]): j for j in reversed(list(indices))}
    if len(first) * len(branches) > MAX_PAIRS:
        raise InputError(
            f"{len(branches):,} branches × {len(first):,} sites is past the limit of "
            f"{MAX_PAIRS:,} pairs. Place the centers anywhere instead, or give a list of at most "
            f"{MAX_PAIRS // len(branches):,} candidates."
        )
    return [
        Center(
            branches.names[j].strip() or f"Site {j + 1}",
            *position,
            open=False,
            optional=True,
            named=False,
        )
        for position, j in sorted(first.items(), key=lambda item: item[1])
    ]
