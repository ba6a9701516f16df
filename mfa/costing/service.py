"""A year of deliveries to the branches, which is what the cost terms price."""

from __future__ import annotations

from dataclasses import dataclass, replace

from mfa.basics.arrays import Floats, Ints
from mfa.costing.distances import ALL
from mfa.costing.freight import Charge, Trips, charge_for
from mfa.costing.inventory import Ordering, given_deliveries, sized_deliveries
from mfa.study import Study
from mfa.study.assumptions import Assumptions


@dataclass(frozen=True, eq=False)
class Service:
    trips: Trips
    charge: Charge
    ordering: Ordering
    # Whether the number of deliveries was given or scheduled, and so grows in step with demand.
    in_step: bool

    @property
    def assumed(self) -> Assumptions:
        return self.ordering.assumed

    @property
    def transport(self) -> Floats:
        return self.charge.yearly(self.ordering.deliveries, self.ordering.demand)

    def at_level(self, level: float) -> Service:
        """The same branches with that multiple of their demand."""
        if level == 1:
            return self
        demand = self.ordering.demand * level
        if self.in_step:
            deliveries = self.ordering.deliveries * level
        else:
            deliveries = sized_deliveries(self.assumed, demand, self.charge)
        return replace(self, ordering=Ordering(demand, deliveries, self.assumed))


def service_for(
    study: Study, trips: Trips, branches: Ints | slice = ALL, prices: Assumptions | None = None
) -> Service:
    """In year 1. `prices` stands in for the study's assumptions."""
    assumed, demand = prices or study.assumptions, study.branches.annual_demand[branches]
    charge, fixed = charge_for(assumed, trips), trips.scheduled
    if fixed is None and assumed.ordering == "given":
        own = study.branches.deliveries
        fixed = given_deliveries(assumed, demand, None if own is None else own[branches])
    deliveries = sized_deliveries(assumed, demand, charge) if fixed is None else fixed
    return Service(trips, charge, Ordering(demand, deliveries, assumed), fixed is not None)
