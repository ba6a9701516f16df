"""How often each branch is delivered, and in what lots (the paper's Table 1)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.freight import Charge
from mfa.study.assumptions import Assumptions


@dataclass(frozen=True, eq=False)
class Ordering:
    """For each branch: the paper's yearly demand D and deliveries a year N."""

    demand: Floats
    deliveries: Floats
    assumed: Assumptions

    @cached_property
    def lot_size(self) -> Floats:
        """The paper's Q."""
        return self.demand / np.where(self.deliveries > 0, self.deliveries, 1)

    @cached_property
    def cost(self) -> Floats:
        """The paper's TC: orders, and the half lot that is in stock on average."""
        assumed = self.assumed
        return self.deliveries * assumed.order_cost + assumed.holding_cost / 2 * self.lot_size


def given_deliveries(assumed: Assumptions, demand: Floats, own: Floats | None) -> Floats:
    usual: Floats = np.where(demand > 0, assumed.deliveries_per_year or 0.0, 0.0)
    return usual if own is None else np.where(np.isnan(own), usual, own)


def sized_deliveries(assumed: Assumptions, demand: Floats, charge: Charge) -> Floats:
    """Under every ordering but `given`."""
    deliveries = np.zeros_like(demand)
    if assumed.ordering == "eoq":
        deliveries = economic_deliveries(assumed, demand)
    elif assumed.ordering == "transport-aware":
        deliveries = economic_deliveries(assumed, demand, charge.per_delivery)
        if charge.per_unit is not None and assumed.minimum_charge:
            # Smaller lots cost no more freight until they fall to the minimum charge.
            at_minimum = demand * charge.per_unit / assumed.minimum_charge
            deliveries = np.clip(at_minimum, deliveries, economic_deliveries(assumed, demand))
    if assumed.min_deliveries:
        deliveries = np.maximum(deliveries, assumed.min_deliveries * (demand > 0))
    if assumed.vehicle_capacity:
        deliveries = np.maximum(deliveries, demand / assumed.vehicle_capacity)
    return deliveries


def economic_deliveries(
    assumed: Assumptions, demand: Floats, freight_per_delivery: Floats | float = 0.0
) -> Floats:
    """D / Q, written so that a branch with no demand gets no deliveries rather than 0 / 0."""
    per_order = assumed.order_cost + freight_per_delivery
    return np.sqrt(demand * assumed.holding_cost / (2 * per_order))
