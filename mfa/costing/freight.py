"""What one delivery costs, by own truck or by carrier."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.costing.distances import ALL, center_legs
from mfa.study import Site, Study
from mfa.study.assumptions import Assumptions


class Trips(NamedTuple):
    """From a center to each branch."""

    out_km: Floats
    round_trip_km: Floats
    hours: Floats
    # On shared tours: the deliveries a year, each charged its share of the km and hours.
    scheduled: Floats | None = None

    def longer_by(self, km: Floats | float, speed_kmh: float) -> Trips:
        """With each branch that much farther away."""
        hours = self.hours + 2 * km / speed_kmh
        return Trips(self.out_km + km, self.round_trip_km + 2 * km, hours, self.scheduled)


class Charge(NamedTuple):
    """A delivery costs `per_delivery`, or its lot × `per_unit` if that is more."""

    per_delivery: Floats | float
    per_unit: Floats | None = None

    def yearly(self, deliveries: Floats, demand: Floats) -> Floats:
        """For own trucks this is the paper's equation (1): N × the round trip × f."""
        by_delivery = deliveries * self.per_delivery
        if self.per_unit is None:
            return by_delivery
        return np.maximum(by_delivery, demand * self.per_unit)


def trips_from(study: Study, site: Site, branches: Ints | slice = ALL) -> Trips:
    out, back = center_legs(study, site, branches)
    hours = out.hours + back.hours + study.assumptions.stop_minutes / 60
    return Trips(out.km, out.km + back.km, hours)


def driving_cost(assumed: Assumptions, km: Floats, hours: Floats) -> Floats:
    return km * assumed.fare_per_km + hours * assumed.cost_per_hour


def charge_for(assumed: Assumptions, trips: Trips) -> Charge:
    if assumed.freight == "tariff":
        per_unit = assumed.rate_per_unit + assumed.rate_per_unit_km * trips.out_km
        return Charge(assumed.minimum_charge, per_unit)
    return Charge(driving_cost(assumed, trips.round_trip_km, trips.hours))
