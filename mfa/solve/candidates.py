"""The centers among which a request chooses, as a problem for the discrete solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.errors import InputError, OutOfTimeError
from mfa.basics.text import count
from mfa.costing import costs
from mfa.costing.allocation import may_serve
from mfa.engines.discrete import Problem
from mfa.engines.watch import Watch
from mfa.investment.finance import annuity_factor
from mfa.solve.request import Request
from mfa.study import MAX_PAIRS, Center, Study


@dataclass(frozen=True)
class Candidates:
    """A center that is not optional must open. Branch sites are not yet in the study."""

    study: Study
    centers: tuple[Center, ...]
    open_count: int | None = None

    @property
    def must_open(self) -> list[bool]:
        return [not center.optional for center in self.centers]

    @cached_property
    def capacities(self) -> list[float] | None:
        sizes = [costs.capacity(self.study, center) for center in self.centers]
        return sizes if np.isfinite(sizes).any() else None

    def problem(self, watch: Watch | None = None) -> Problem:
        """Present values over the horizon. The rules on distance and pins forbid pairs."""
        years = annuity_factor(self.study.assumptions)
        matrix = np.empty((len(self.centers), len(self.study.branches)))
        for row, center in enumerate(self.centers):
            if watch and row % 500 == 499 and watch.expired:
                raise OutOfTimeError("Time ran out while pricing the candidates. Allow more time.")
            service = costs.service_from(self.study, center)
            allowed = may_serve(self.study, center, service.trips.out_km)
            matrix[row] = np.where(allowed, years * service.total, np.inf)
        fixed = [
            costs.opening_cost(self.study, center) + years * costs.running_cost(self.study, center)
            for center in self.centers
        ]
        return self.with_costs(matrix, fixed)

    def with_costs(self, matrix: Floats, fixed_costs: Sequence[float] | None = None) -> Problem:
        return Problem(
            matrix,
            fixed_costs=fixed_costs,
            must_open=self.must_open,
            open_count=self.open_count,
            loads=None if self.capacities is None else self.study.branches.annual_demand,
            capacities=self.capacities,
        )


def open_centers(study: Study) -> Candidates:
    return Candidates(study, tuple(replace(c, optional=False) for c in study.centers if c.open))


def candidates_for(study: Study, request: Request) -> Candidates:
    if request.allocate_only:
        return open_centers(study)
    listed = [center for center in study.centers if center.open or center.optional]
    if request.choose:
        listed = [c if c.pinned else replace(c, optional=True) for c in listed]
    if request.choose == "branches":
        with_pins = {key for _, key in study.pins}
        listed = [c for c in listed if c.today or not c.optional or c.key in with_pins]
        listed += branch_sites(study, range(len(study.branches)))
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
        )
        for position, j in sorted(first.items(), key=lambda item: item[1])
    ]
