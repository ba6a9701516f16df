"""What every solver minimises: present cost, which is today's present cost less the NPV.

The ledger is linear, so each amount has a present value of its own. Here those are read off the
ledger and applied to the cost terms, which gives a price for each center and each of its branches.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.costing.centers import Outlay, outlay_to_close, outlay_to_open
from mfa.costing.distances import ALL
from mfa.costing.freight import Trips, trips_from
from mfa.costing.plan import Plan, root_shares
from mfa.costing.service import service_for
from mfa.costing.terms import CenterTerm, DeliveryTerm, PooledTerm, UnitTerm, terms_of
from mfa.investment.ledger import Ledger, Outlook
from mfa.study import Center, Study
from mfa.study.assumptions import Assumptions

_ROUND_THE_WORLD_KM = 100_000.0


@dataclass(frozen=True, eq=False)
class Weights:
    """What 1 of cost counts for: in the years at each level of demand, and in each outlay."""

    by_level: dict[float, float]
    outlay: Outlay

    @property
    def steady(self) -> float:
        """For a cost that is the same every year."""
        return sum(self.by_level.values())

    @property
    def with_demand(self) -> float:
        return sum(level * weight for level, weight in self.by_level.items())

    def of(self, outlay: Outlay) -> float:
        return float(sum(a * weight for a, weight in zip(outlay, self.outlay, strict=True)))


FIRST_YEAR = Weights({1.0: 1.0}, Outlay())


@lru_cache(maxsize=16)
def present_values(assumed: Assumptions) -> Weights:
    outlook, years = Outlook.of(assumed), assumed.horizon_years
    by_year = Ledger(np.eye(years), Outlay(), outlook).npv
    levels = assumed.demand_levels
    by_level = {level: float(by_year[levels == level].sum()) for level in levels.tolist()}
    outlays = Ledger(np.zeros(years), Outlay(*np.eye(len(Outlay._fields))), outlook)
    return Weights(by_level, Outlay(*(-outlays.npv).tolist()))


def present_cost(study: Study, plan: Plan) -> float:
    """From the evaluator's totals and the ledger alone, so that it can audit the solvers."""
    return 0.0 - float(Ledger(-plan.yearly_costs, plan.outlay, Outlook.of(study.assumptions)).npv)


@dataclass(frozen=True, eq=False)
class Objective:
    """A plan costs `constant`, `fixed` for each center, `serving` for each branch, and pooling."""

    study: Study
    weights: Weights

    @classmethod
    def of(cls, study: Study) -> Objective:
        return cls(study, present_values(study.assumptions))

    @property
    def constant(self) -> float:
        """Closing all of today's centers. Keeping one wins its part back."""
        return sum(self.weights.of(outlay_to_close(self.study, c)) for c in self.study.centers)

    def fixed(self, center: Center) -> float:
        study, weights = self.study, self.weights
        yearly = sum(term.price(study, center) for term in terms_of(CenterTerm))
        opening, closing = outlay_to_open(study, center, 0.0), outlay_to_close(study, center)
        return weights.steady * yearly + weights.of(opening) - weights.of(closing)

    def per_unit(self, center: Center) -> float:
        """For each unit of year 1's demand that the center takes on."""
        yearly = sum(term.price(self.study, center) for term in terms_of(UnitTerm))
        by_size = Outlay(opening_by_size=outlay_to_open(self.study, center, 1.0).opening_by_size)
        return self.weights.with_demand * yearly + self.weights.of(by_size)

    def delivering(self, trips: Trips, branches: Ints | slice = ALL) -> Floats:
        first_year, total = service_for(self.study, trips, branches), np.zeros(trips.out_km.shape)
        for level, weight in self.weights.by_level.items():
            service = first_year.at_level(level)
            for term in terms_of(DeliveryTerm):
                total += weight * term.price(service)
        return total

    def serving(self, center: Center, branches: Ints | slice = ALL) -> tuple[Floats, Floats]:
        """Each branch's cost from this center, and its distance."""
        trips = trips_from(self.study, center, branches)
        cost = self.delivering(trips, branches)
        if per_unit := self.per_unit(center):
            cost += per_unit * self.study.branches.annual_demand[branches]
        return cost, trips.out_km

    @property
    def pools_stock(self) -> bool:
        return any(term.price(self.study) for term in terms_of(PooledTerm))

    def pooling(self, todays_loads: Floats) -> float:
        """The price of the sum, over the centers, of the root of each one's share of demand."""
        yearly = sum(term.price(self.study) for term in terms_of(PooledTerm)) * todays_loads.sum()
        return float(self.weights.with_demand * yearly / root_shares(todays_loads).sum())

    def per_km(self, trips: Trips, step_km: float = 1.0) -> Floats:
        """What each further km adds to each branch's cost, on average over the next `step_km`."""
        farther = trips.longer_by(step_km, self.study.assumptions.speed_kmh)
        return np.maximum(self.delivering(farther) - self.delivering(trips), 0) / step_km

    def per_km_within(self, km: float) -> Floats:
        """The same, for a branch that has no center yet."""
        return self.per_km(Trips(*np.zeros((3, len(self.study.branches)))), km)

    @property
    def goes_by_distance(self) -> bool:
        """Whether each branch's cheapest center is the nearest in a straight line, wherever the
        open centers are moved."""
        if self.study.assumptions.by_road:
            return False
        centers = [center for center in self.study.centers if center.open]
        moved = replace(centers[0], latitude=centers[0].latitude / 2 + 0.123, longitude=0.456)
        alike = len({self.per_unit(center) for center in (*centers, moved)}) == 1
        return alike and not (self.pools_stock or self.study.roads)

    @property
    def is_linear_in_distance(self) -> bool:
        near, far = self.per_km_within(10.0), self.per_km_within(_ROUND_THE_WORLD_KM)
        return bool(np.allclose(near, far, rtol=1e-6, atol=0))
