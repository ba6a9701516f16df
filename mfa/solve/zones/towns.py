"""The towns in which a center would be nearly as good as at its best spot.

Estimates pick the towns. Each is then priced by the evaluator, under all the rules.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.sphere import coordinates, great_circle_km, ring_around
from mfa.costing.plan import broken_rule, evaluate
from mfa.engines.discrete import allocate_quickly
from mfa.geography.sites import TownSite
from mfa.investment.appraisal import Result
from mfa.investment.objective import Objective
from mfa.solve.candidates import open_centers
from mfa.solve.islands import is_cut_off
from mfa.solve.road_sites import on_land
from mfa.solve.zones.estimates import Estimator, Reach, estimators, why_no_estimates
from mfa.solve.zones.screening import screen_for, town_vectors
from mfa.study import Center

# The shares by which the plan's yearly cost may exceed the best spot's.
NEAR, WIDE = 0.01, 0.03
MOST_CENTERS = 12
_MOST_TOWNS, _FEWEST_TOWNS = 8, 3
# In branches priced, so that a long list gets fewer towns and not a slow report.
_EFFORT, _MOST_PAIRS = 3_000_000, 2_000_000
_SIZEABLE, _SUBURB_KM = 10_000, 25.0


class PricedTown(NamedTuple):
    town: TownSite
    # The whole plan's, with the center there.
    annual_cost: float


@dataclass(frozen=True)
class Zone:
    center: Center
    # The plan's yearly cost with the center at the best spot that was found.
    least_cost: float
    # Cheapest first.
    towns: tuple[PricedTown, ...]

    def within(self, town: PricedTown) -> float:
        return NEAR if town.annual_cost <= self.least_cost * (1 + NEAR) else WIDE


def zones(result: Result) -> Iterator[Zone]:
    """One for each of the largest new centers, the others staying where they are."""
    study = result.study
    if why_no_estimates(study) or len(study.branches) * len(study.open_indices) > _MOST_PAIRS:
        return
    if not (found := estimators(result, MOST_CENTERS)):
        return
    search = _TownSearch(result, len(found))
    for index, estimator in found.items():
        yield search.zone(study.centers[index], estimator)


class _TownSearch:
    def __init__(self, result: Result, centers: int) -> None:
        self._result, self._study = result, result.study
        study = result.study
        self._screen = screen_for(study.branches, study.plants, study.assumptions.by_road)
        self._reach = self._screen.reach(study, self._screen.sites)
        self._priced: dict[Center, tuple[Floats, Flags]] = {}
        plain = not (Objective.of(study).pools_stock or open_centers(study).capacities)
        effort = len(study.branches) * centers * (1 if plain else 4)
        self._most = int(np.clip(_EFFORT / effort, _FEWEST_TOWNS, _MOST_TOWNS))

    def zone(self, center: Center, estimator: Estimator) -> Zone:
        screen, here = self._screen, estimator.at(Reach.of_center(self._study, center))

        def screened(reach: Reach) -> Floats:
            """Where a rule binds even now, it is left to the evaluator."""
            estimates = estimator.at(reach)
            return np.where(estimates.ruled & ~here.ruled, np.inf, estimates.cost)

        def at(sites: Floats) -> Floats:
            return screened(screen.reach(self._study, sites))

        costs = screened(self._reach)
        start = screen.sites[:, costs.argmin()] if costs.min() < here.cost[0] else center.vector
        start, known = self._descended(start, at), set(screen.towns)
        nearby = [town for town in screen.home_towns.near(start, 10, 30) if town not in known]
        towns, costs = [*screen.towns, *nearby], costs[: len(screen.towns)]
        costs = np.append(costs, at(town_vectors(nearby))) if nearby else costs
        chosen = self._chosen(towns, costs, float(at(start[:, None])[0]))
        if here.ruled[0] or not chosen:
            # The estimates cannot tell, and the center's own surroundings are the likeliest.
            around = screen.home_towns.near(
                center.vector if here.ruled[0] else start, self._most // 2
            )
            chosen = list(dict.fromkeys([*around, *chosen]))[: self._most]
        chosen = [
            town for town in chosen if not is_cut_off(self._study, town_vectors([town])[:, 0])
        ]

        north, east = (round(each, 4) for each in coordinates(start))
        spot = on_land(self._study, replace(center, latitude=north, longitude=east))
        priced = [PricedTown(t, self._cost_at(center, t.latitude, t.longitude)) for t in chosen]
        least = min(
            self._result.plan.annual_cost,
            self._cost_at(center, spot.latitude, spot.longitude),
            *(each.annual_cost for each in priced),
        )
        inside = (each for each in priced if each.annual_cost <= least * (1 + WIDE))
        return Zone(center, least, tuple(sorted(inside, key=lambda each: each.annual_cost)))

    def _descended(self, site: Floats, costs_at: Callable[[Floats], Floats]) -> Floats:
        """In straight lines the best spot may be in open country; by road, it is in a town."""
        step_km = float(self._result.plan.service.trips.out_km.mean()) / 3 + 1
        for turn in range(0 if self._study.assumptions.by_road else 6):
            around = np.column_stack([site, ring_around(site, step_km / 2**turn, 12, turn)])
            site = around[:, costs_at(around).argmin()]
        return site

    def _chosen(self, towns: list[TownSite], costs: Floats, least: float) -> list[TownSite]:
        """The cheapest town of some size, and then the largest of each zone, suburbs aside."""
        people, vectors = np.array([town.population for town in towns]), town_vectors(towns)
        by_size = np.argsort(-people, kind="stable")
        near, wide = (by_size[costs[by_size] < least * (1 + share)] for share in (NEAR, WIDE))
        if not wide.size:
            return []
        middle = vectors[:, wide[costs[wide].argmin()]]
        apart_km = min(float(great_circle_km(middle, vectors[:, wide]).mean()) / 3, _SUBURB_KM)
        sizeable = near[people[near] >= _SIZEABLE]
        chosen: list[int] = sizeable[np.argsort(costs[sizeable])[:1]].tolist()
        cheapest = len(chosen)
        for rows, most in (
            (near, round(0.6 * self._most)),
            (np.setdiff1d(wide, near), self._most),
            (near, self._most),
        ):
            for row in rows[np.argsort(-people[rows], kind="stable")].tolist():
                if len(chosen) >= most:
                    break
                km = great_circle_km(vectors[:, row], vectors[:, chosen[cheapest:]])
                if row not in chosen and (km > apart_km).all():
                    chosen.append(row)
        return [towns[row] for row in chosen]

    def _cost_at(self, center: Center, latitude: float, longitude: float) -> float:
        """As a drop there would give it. Infinite if no allocation is found within the rules."""
        study = self._study.with_center(center.key, latitude=latitude, longitude=longitude)
        candidates = replace(open_centers(study), priced=self._priced)
        problem = candidates.problem()
        for moved in (each for each in candidates.centers if each.key == center.key):
            del self._priced[moved]
        rows = allocate_quickly(problem, range(len(candidates.centers)))
        if rows is None:
            return np.inf
        assignment = np.take(study.open_indices, rows)
        plan = evaluate(study, study.open_indices, assignment, self._result.baseline)
        return np.inf if broken_rule(study, plan) else plan.annual_cost
