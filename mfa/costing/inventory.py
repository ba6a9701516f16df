"""Lot sizes and what they cost (the paper's Table 1)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats
from mfa.study.assumptions import Assumptions


@dataclass(frozen=True, eq=False)
class Ordering:
    """For each branch: the lot size Q, the deliveries a year N and the yearly cost TC."""

    lot_size: Floats
    deliveries: Floats
    cost: Floats


def ordering(
    annual_demand: Floats,
    assumed: Assumptions,
    trip_cost: Floats | float = 0.0,
    given_deliveries: Floats | None = None,
) -> Ordering:
    """The paper's D, with S and H from the assumptions."""
    if assumed.ordering == "given" and given_deliveries is not None:
        deliveries = given_deliveries
    else:
        per_order = assumed.order_cost + (trip_cost if assumed.ordering == "transport-aware" else 0)
        # D / Q, written so that a branch with no demand gets no deliveries rather than 0 / 0.
        deliveries = np.sqrt(annual_demand * assumed.holding_cost / (2 * per_order))
        if assumed.min_deliveries:
            deliveries = np.maximum(deliveries, assumed.min_deliveries * (annual_demand > 0))
        if assumed.vehicle_capacity:
            deliveries = np.maximum(deliveries, annual_demand / assumed.vehicle_capacity)
    return ordering_for(annual_demand, assumed, deliveries)


def ordering_for(annual_demand: Floats, assumed: Assumptions, deliveries: Floats) -> Ordering:
    lot_size = annual_demand / np.where(deliveries > 0, deliveries, 1)
    cost = deliveries * assumed.order_cost + assumed.holding_cost * lot_size / 2
    return Ordering(lot_size, deliveries, cost)
