"""The evaluator: it prices any allocation, whoever made it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mfa import costs
from mfa.arrays import Floats, Ints, frozen
from mfa.study import Study


@dataclass(frozen=True, eq=False)
class Plan:
    """A priced network. `open` and `assignment` hold indices into the study's centers."""

    open: tuple[int, ...]
    assignment: Ints = field(repr=False)
    round_trip_km: Floats = field(repr=False)
    branch_transport_cost: Floats = field(repr=False)
    transport_cost: float
    inventory_cost: float
    running_cost: float
    investment: float

    @property
    def annual_cost(self) -> float:
        return self.transport_cost + self.inventory_cost + self.running_cost


def evaluate(
    study: Study, open_centers: Sequence[int], assignment: ArrayLike, *, built: bool = False
) -> Plan:
    """Price a network. One that is already `built` needs no investment."""
    served_from = frozen(assignment, np.int64)
    if served_from.shape != (len(study.branches),) or not np.isin(served_from, open_centers).all():
        raise ValueError("Every branch must be served by exactly one open center.")
    centers = [study.centers[index] for index in open_centers]
    km = np.zeros(len(study.branches))
    for index, center in zip(open_centers, centers, strict=True):
        np.copyto(km, costs.round_trip_km(study, center), where=served_from == index)
    transport = km * costs.yearly_cost_per_km(study)
    return Plan(
        open=tuple(open_centers),
        assignment=served_from,
        round_trip_km=frozen(km),
        branch_transport_cost=frozen(transport),
        transport_cost=float(transport.sum()),
        inventory_cost=float(costs.ordering(study).cost.sum()),
        running_cost=sum(costs.running_cost(study, center) for center in centers),
        investment=0.0 if built else sum(costs.opening_cost(study, center) for center in centers),
    )
