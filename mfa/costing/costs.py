"""What it costs to open a center, to run it, and to serve each branch from it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import great_circle_km
from mfa.costing.distances import ALL, center_legs
from mfa.costing.inventory import Ordering, ordering, ordering_for
from mfa.study import Center, Site, Study


class Trips(NamedTuple):
    """From a center to each branch, and from the nearest plant to that center."""

    out_km: Floats
    round_trip_km: Floats
    hours: Floats
    inbound_km: Floats
    # On shared tours: the deliveries a year, each charged its share of the km and hours.
    scheduled: Floats | None = None


@dataclass(frozen=True, eq=False)
class Service:
    """Each branch's costs a year."""

    trips: Trips
    ordering: Ordering
    transport: Floats
    inbound: Floats

    @property
    def total(self) -> Floats:
        return self.transport + self.ordering.cost + self.inbound


def trips_from(study: Study, site: Site, branches: Ints | slice = ALL) -> Trips:
    assumed = study.assumptions
    out, back = center_legs(study, site, branches)
    to_plants = (float(great_circle_km(site.vector, plant.vector)) for plant in study.plants)
    inbound = np.full(out.km.shape, assumed.detour_factor * min(to_plants, default=0.0))
    hours = out.hours + back.hours + assumed.stop_minutes / 60
    return Trips(out.km, out.km + back.km, hours, inbound)


def price_trips(
    study: Study, trips: Trips, fare_factor: float = 1.0, demand_factor: float = 1.0
) -> Service:
    """Transport is the paper's equation (1): N × the round trip × f."""
    assumed, branches = study.assumptions, study.branches
    fare, demand = assumed.fare_per_km * fare_factor, branches.annual_demand * demand_factor
    trip_cost = trips.round_trip_km * fare + trips.hours * assumed.cost_per_hour
    if trips.scheduled is None:
        lots = ordering(demand, assumed, trip_cost, branches.deliveries)
    else:
        # The tours are as full as they can be, so more demand means running them more often.
        lots = ordering_for(demand, assumed, trips.scheduled * demand_factor)
    inbound = demand * trips.inbound_km * assumed.inbound_per_unit_km
    return Service(trips, lots, lots.deliveries * trip_cost, inbound)


def service_from(study: Study, site: Site) -> Service:
    return price_trips(study, trips_from(study, site))


def opening_cost(study: Study, center: Center) -> float:
    if center.opening_cost is not None:
        return center.opening_cost
    return 0.0 if center.today else study.assumptions.opening_cost


def running_cost(study: Study, center: Center) -> float:
    return study.assumptions.running_cost if center.running_cost is None else center.running_cost


def capacity(study: Study, center: Center) -> float:
    """Infinite where there is no limit."""
    usual = None if center.today else study.assumptions.center_capacity
    own = usual if center.capacity is None else center.capacity
    return np.inf if own is None else own


def cost_per_km(study: Study, deliveries: Floats) -> Floats:
    """What one more km in a straight line from its center adds to each branch's yearly cost."""
    assumed = study.assumptions
    per_km = assumed.fare_per_km + assumed.cost_per_hour / assumed.speed_kmh
    return deliveries * 2 * assumed.detour_factor * per_km
