"""The plan's yearly cost with one center at each of many sites, its branches allocated afresh."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.sphere import EARTH_RADIUS_KM
from mfa.costing.centers import Outlay, largest_load, outlay_to_open
from mfa.costing.distances import center_legs, supply_km
from mfa.costing.plan import SLACK
from mfa.costing.promise import is_far, is_promised
from mfa.geography.router_setting import router_address
from mfa.investment.appraisal import Result
from mfa.investment.objective import FIRST_YEAR, Objective
from mfa.solve.zones.groups import group_costs, km_between
from mfa.study import Center, Plant, Study

_NEVER = 1e30
_LEAST_SHARE = 1e-4


def why_no_estimates(study: Study) -> str | None:
    if study.routes and study.routes.in_case:
        return "tours must be planned again"
    if study.roads:
        return "your distance table covers only its own sites"
    routed = study.kept_legs and any(site.from_router for site in study.kept_legs.sites)
    if study.assumptions.by_road and (routed or router_address()):
        return "the router measures one site at a time"
    return None


@dataclass(frozen=True, eq=False)
class Reach:
    """Some sites: the km and a year's deliveries by group and site, and the km from a plant."""

    # Empty unless a rule goes by distance, to save memory.
    km: Floats
    cost: Floats
    supply_km: Floats

    @classmethod
    def of(cls, study: Study, sites: Floats, measured: Floats | None = None) -> Reach:
        """In straight lines, unless `measured` has the km to each group's member and each plant."""
        costs = group_costs(study.branches, study.assumptions)
        if measured is None:
            plants = np.reshape([plant.vector for plant in study.plants], (-1, 3)).T
            km, supply = costs.km_from(sites), costs.detour * km_between(plants, sites)
        else:
            to_members, supply = np.split(measured, [costs.groups.members.size])
            km = costs.km_from(sites, to_members)
        nearest = supply.min(axis=0) if study.plants else np.zeros(sites.shape[1])
        needed = study.assumptions.max_distance_km or is_promised(study) or sites.shape[1] == 1
        return cls((km if needed else km[:0]).astype(np.float32), costs.at(km), nearest)

    @classmethod
    def of_center(cls, study: Study, center: Center) -> Reach:
        members = group_costs(study.branches, study.assumptions).groups.members
        measured = np.append(center_legs(study, center, members)[0].km, supply_km(study, center))
        return cls.of(study, center.vector[:, None], measured[:, None])


class Estimates(NamedTuple):
    """For each site."""

    cost: Floats
    # The share of demand that new centers ship, which sets the part of the investment by size.
    new_share: Floats
    # Where the cheapest allocation may break a rule, so that `cost` is too low.
    ruled: Flags


class _UnitRates:
    """For each unit through a center: year 1's cost, and its rank, which decides the allocation.

    Both are read off the cost terms beside a plant and a degree away. They are linear in between.
    """

    def __init__(self, study: Study, center: Center, worth: float) -> None:
        straight = study.assumptions.updated({"distances": "straight", "detour_factor": 1})
        plants = (Plant("Any", 0, 0),) if study.plants else ()
        probe = Study(study.branches, [Center("Any", 0, 0, today=True)], straight, plants=plants)
        sites = [replace(center, latitude=0, longitude=east) for east in (0, 1)]
        self._costs = [Objective(probe, FIRST_YEAR).per_unit(site) for site in sites]
        self._ranks = [Objective.of(probe).per_unit(site) / worth for site in sites]

    def at(self, supply_km: Floats) -> tuple[Floats, Floats]:
        degrees = np.degrees(supply_km / EARTH_RADIUS_KM)
        cost, rank = (near + (far - near) * degrees for near, far in (self._costs, self._ranks))
        return cost, rank


class Estimator:
    """For one of a plan's new centers."""

    def __init__(self, result: Result, index: int, reaches: dict[int, Reach]) -> None:
        """`reaches` has that of each open center."""
        self._study = study = result.study
        self._center, self._costs = (
            study.centers[index],
            group_costs(study.branches, study.assumptions),
        )
        self._rates = _UnitRates(study, self._center, self._costs.worth)
        self._demand = self._costs.groups.demand
        self._shares = self._demand / self._demand.sum()
        self._pooling = Objective(study, FIRST_YEAR).pooling(result.baseline.loads)
        others = [other for other in study.open_indices if other != index]
        self._others = [study.centers[other] for other in others]
        self._allocate_to_others([reaches[other] for other in others])
        first_year = Objective(study, FIRST_YEAR)
        self._fixed = sum(first_year.fixed(study.centers[each]) for each in study.open_indices)
        # The groups err alike at all sites, so the plan's own cost takes most of their error out.
        here = self.at(reaches[index])
        if not here.ruled[0]:
            self._fixed += result.plan.annual_cost - float(here.cost[0])

    def at(self, reach: Reach) -> Estimates:
        (unit_costs, unit_ranks), price = self._rates.at(reach.supply_km), self._usual_stock_price
        if self._pooling and self._others:
            shares = self._shares.astype(np.float32)
            price = self._stock_price(shares @ self._taken(reach, unit_ranks + price))
        estimates = self._priced(reach, self._taken(reach, unit_ranks + price), unit_costs)
        if not (self._pooling and self._others):
            return estimates
        # A center with little to ship is cheaper left idle than stocked.
        idle = self._idle()
        left_idle = (idle.cost < estimates.cost) & ~idle.ruled
        return Estimates(
            *(np.where(left_idle, *pair) for pair in zip(idle, estimates, strict=True))
        )

    def over(self, reaches: Sequence[Reach]) -> Estimates:
        return Estimates(*map(np.concatenate, zip(*map(self.at, reaches), strict=True)))

    def paying_below(self, new_share: float) -> float | None:
        """The yearly cost under which the center repays its investment. None if it is needed."""
        if not self._others or (idle := self._idle()).ruled[0]:
            return None
        objective, load = (
            Objective.of(self._study),
            (new_share - idle.new_share[0]) * self._demand.sum(),
        )
        by_size = outlay_to_open(self._study, self._center, load).opening_by_size
        price = objective.fixed(self._center) + objective.weights.of(
            Outlay(opening_by_size=by_size)
        )
        return float(idle.cost[0] - price / self._costs.worth)

    def _idle(self) -> Estimates:
        """With the center open but serving nothing. There must be others."""
        nothing = np.zeros((self._demand.size, 1))
        return self._priced(Reach(nothing, nothing, nothing[0]), nothing > 0, nothing[0])

    def _allocate_to_others(self, reaches: list[Reach]) -> None:
        """Each group's center, cost, rank and distance, were this center not there."""
        groups = np.arange(self._demand.size)
        self._homes = np.zeros((len(reaches), groups.size))
        self._cost, self._km = np.zeros((2, groups.size))
        self._rank, self._usual_stock_price = np.full(groups.size, _NEVER), np.zeros(1)
        if not reaches:
            return
        rates = [
            _UnitRates(self._study, c, self._costs.worth).at(r.supply_km)
            for c, r in zip(self._others, reaches, strict=True)
        ]
        unit_costs, unit_ranks = np.swapaxes(rates, 0, 1)
        delivering, km = (
            np.hstack(each).T for each in zip(*((r.cost, r.km) for r in reaches), strict=True)
        )
        ranks = np.where(self._too_far(km), _NEVER, delivering + unit_ranks * self._demand)
        prices = np.zeros((len(reaches), 1))
        for _ in range(3 if self._pooling else 0):
            home = (ranks + prices * self._demand).argmin(axis=0)
            prices = self._stock_price(np.bincount(home, self._shares, len(reaches)).astype(float))[
                :, None
            ]
        ranks = ranks + prices * self._demand
        home = ranks.argmin(axis=0)
        self._homes[home, groups] = 1
        self._rank, self._km = ranks[home, groups], km[home, groups]
        self._cost = delivering[home, groups] + unit_costs[home, 0] * self._demand
        self._usual_stock_price = self._stock_price(np.array([1 / (len(reaches) + 1)]))

    def _stock_price(self, shares: Floats) -> Floats:
        """The safety stock for one more unit at centers of these sizes, as a rank."""
        worth = Objective.of(self._study).weights.with_demand / self._costs.worth
        slope: Floats = self._pooling / 2 / np.sqrt(np.maximum(shares, _LEAST_SHARE))
        return slope * worth / float(self._demand.sum())

    def _too_far(self, km: Floats) -> Flags:
        return km > (self._study.assumptions.max_distance_km or np.inf) * SLACK

    def _taken(self, reach: Reach, unit_ranks: Floats) -> Flags:
        """By group and site, whether the center would serve it."""
        if np.ptp(unit_ranks):
            most = np.outer(-self._demand.astype(np.float32), unit_ranks.astype(np.float32))
            most += self._rank.astype(np.float32)[:, None]
        else:
            most = (self._rank - unit_ranks[0] * self._demand).astype(np.float32)[:, None]
        taken: Flags = reach.cost <= most
        if self._study.assumptions.max_distance_km:
            taken &= ~self._too_far(reach.km) | (self._rank >= _NEVER)[:, None]
        return taken

    def _priced(self, reach: Reach, taken: Flags, unit_costs: Floats) -> Estimates:
        weights = taken.astype(np.float32)
        held = self._homes * self._shares
        sums = np.vstack([self._cost, self._shares, held]).astype(np.float32) @ weights
        spared, share = sums[:2].astype(float)
        shares = np.vstack([share, np.maximum(held.sum(axis=1)[:, None] - sums[2:], 0)])
        cost = self._fixed + self._cost.sum() - spared + np.einsum("gs,gs->s", weights, reach.cost)
        cost += unit_costs * share * self._demand.sum() + self._pooling * np.sqrt(shares).sum(
            axis=0
        )
        is_new = [not center.today for center in (self._center, *self._others)]
        return Estimates(cost, shares[is_new].sum(axis=0), self._ruled(reach, taken, shares))

    def _ruled(self, reach: Reach, taken: Flags, shares: Floats) -> Flags:
        study = self._study
        room = np.array([largest_load(study, center) for center in (self._center, *self._others)])
        ruled: Flags = (shares * self._demand.sum() > room[:, None] * (1 + 1e-6)).any(axis=0)
        if study.assumptions.max_distance_km or is_promised(study):
            km = np.where(taken, reach.km, self._km.astype(np.float32)[:, None])
            margin = self._costs.detour * self._costs.groups.radius_km.astype(np.float32)
            ruled |= self._too_far(km + margin[:, None]).any(axis=0)
            if is_promised(study):
                ruled |= self._shares @ is_far(study, km) > 1 - study.assumptions.service_share
        return ruled | bool(study.pins)


def estimators(result: Result, most: int) -> dict[int, Estimator]:
    """By index, for the largest of the plan's new centers. Moving today's changes the baseline."""
    study = result.study
    new = [index for index in study.open_indices if not study.centers[index].today]
    largest = sorted(sorted(new, key=lambda index: -result.plan.loads[index])[:most])
    reaches = {i: Reach.of_center(study, study.centers[i]) for i in study.open_indices}
    return {index: Estimator(result, index, reaches) for index in largest}
