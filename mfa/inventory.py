"""The economic order quantity (the paper's Table 1)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfa.arrays import Floats


@dataclass(frozen=True, eq=False)
class Ordering:
    """For each branch: the lot size Q, the deliveries a year N and the yearly cost TC."""

    lot_size: Floats
    deliveries: Floats
    cost: Floats


def economic_ordering(annual_demand: Floats, order_cost: float, holding_cost: float) -> Ordering:
    """The paper's D, S and H, in that order."""
    lot_size = np.sqrt(2 * annual_demand * order_cost / holding_cost)
    # D / Q, written so that a branch with no demand gets no deliveries rather than 0 / 0.
    deliveries = np.sqrt(annual_demand * holding_cost / (2 * order_cost))
    return Ordering(lot_size, deliveries, deliveries * order_cost + holding_cost * lot_size / 2)
