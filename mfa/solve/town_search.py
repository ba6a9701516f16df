"""Choose centers among real towns: first a spread of them, then those around the best spots."""

from __future__ import annotations

import contextlib
from dataclasses import replace

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.errors import InputError, NoPlanError
from mfa.basics.sphere import great_circle_km
from mfa.costing.plan import broken_rule
from mfa.costing.promise import is_promised
from mfa.engines.watch import Progress, Watch
from mfa.geography.sites import HomeTowns, TownSite, town_at, town_name
from mfa.investment.appraisal import Result, priced
from mfa.investment.objective import Objective
from mfa.solve.candidates import Candidates, candidates_for
from mfa.solve.choice import choose_among
from mfa.solve.islands import is_cut_off
from mfa.solve.naming import with_town_names
from mfa.solve.relocation import settle
from mfa.solve.request import Request
from mfa.study import Center, Solution, Study

_SPREAD, _SPREAD_BY_ROAD, _FEWEST, _MOST_PAIRS = 250, 60, 30, 6_000_000
_TYPICAL_KM, _USUAL_DETOUR = 500.0, 1.25
# A solve among towns that are only a sample need not be proven to the last digit.
_GAP, _GAP_IF_SLOW_TO_PROVE = 3e-4, 5e-3
# The share of the cost that may go, over all centers, on a larger town than the very cheapest.
_FOR_LARGER_TOWNS = 0.002
_LARGER_TRIED, _NEXT_DOOR_KM = 25, 60


class TownSearch:
    def __init__(self, study: Study, request: Request) -> None:
        self._study, self._objective = study, Objective.of(study)
        self._given = candidates_for(study, replace(request, open_count=None)).centers
        self._home_towns = HomeTowns(study.branches.vectors)
        self._most = max(_MOST_PAIRS // len(study.branches), 2 * _FEWEST)
        self._priced: dict[Center, tuple[Floats, Flags]] = {}
        # A town takes a hundred times longer to price by road, so straight lines scout for it.
        by_road = study.assumptions.by_road
        self._scout = TownSearch(_in_straight_lines(study), request) if by_road else None
        spread = _SPREAD_BY_ROAD if by_road else _SPREAD
        how_many = max(min(spread, self._most // 2), 2 * (request.open_count or 0))
        seeds = [*self._spread(how_many), *(plant.vector for plant in study.plants[:_FEWEST])]
        # Only under a distance limit or a promise must a remote branch have a town of its very own.
        small = int(bool(study.assumptions.max_distance_km) or is_promised(study))
        near = (town for seed in seeds for town in self._home_towns.near(seed, 1, small))
        self._towns = list(dict.fromkeys(map(_center_in, near)))

    def best(self, count: int | None, watch: Watch, rounds: int = 4) -> Result:
        """With that many centers in all, or as many as pay. It is the best found, never proven."""
        if self._scout:
            with contextlib.suppress(NoPlanError):
                scouted = self._scout.best(
                    count, watch.within(0.2 * watch.remaining), min(rounds, 2)
                )
                self._towns = list(dict.fromkeys([*self._towns, *_new_sites(scouted)]))
        best = self._solved([], count, watch.within(0.5 * watch.remaining))
        tried: list[Center] = []
        for _ in range(rounds):
            if watch.expired or not any(center.movable for center in best.study.centers):
                break
            watch.report(Progress("Trying the towns around the best spots", best.present_cost))
            tried = list(dict.fromkeys([*_new_sites(best), *self._around(best, watch), *tried]))
            try:
                found = self._solved(tried[: self._most], count, watch, start=best)
            except NoPlanError:
                break
            if found.present_cost > best.present_cost - 1e-5 * abs(best.present_cost):
                break
            best = found
        self._towns = list(dict.fromkeys([*self._towns, *_new_sites(best)]))
        for center in self._priced.keys() - {*self._towns, *self._given}:
            del self._priced[center]
        result = self._in_larger_towns(best)
        assignment = tuple(result.plan.assignment.tolist())
        solution = Solution(assignment, decided="towns", open_count=count)
        return replace(result, study=with_town_names(result.study)).solved(solution)

    def _spread(self, how_many: int) -> list[Floats]:
        """Each further branch is drawn by what serving it from the earlier ones would cost."""
        vectors, generator = self._study.branches.vectors, np.random.default_rng(0)
        weights = self._objective.per_km_within(_TYPICAL_KM) + 1e-9
        km, chosen = np.ones(weights.size), list[Floats]()
        while len(chosen) < how_many and km.any():
            # Every fifth is simply the most remote, which a distance limit calls for.
            odds = weights * km
            drawn = generator.choice(km.size, p=odds / odds.sum())
            chosen.append(vectors[:, km.argmax() if len(chosen) % 5 == 4 else drawn])
            to_last = great_circle_km(chosen[-1], vectors)
            km = np.minimum(km, to_last) if len(chosen) > 1 else to_last
        return chosen

    def _solved(
        self, extra: list[Center], count: int | None, watch: Watch, start: Result | None = None
    ) -> Result:
        towns = filter(self._is_joined, dict.fromkeys([*extra, *self._towns]))
        centers = tuple(dict.fromkeys([*self._given, *towns]))
        required = sum(not center.optional for center in centers)
        if count is not None and not required <= count <= len(centers):
            raise InputError(
                f"With {required:,} pinned centers and {len(centers):,} sites near the branches, "
                f"ask for {max(required, 1):,} to {len(centers):,} centers, not {count:,}."
            )
        candidates = Candidates(self._study, centers, count, self._priced)
        begin = [c for c in start.study.centers if c.open] if start else None
        slow = is_promised(self._study) or self._objective.pools_stock
        gap = _GAP_IF_SLOW_TO_PROVE if slow else _GAP
        return choose_among(candidates, Request(open_count=count), watch.quiet(), begin, gap)

    def _is_joined(self, center: Center) -> bool:
        return center in self._priced or not is_cut_off(self._study, center.vector)

    def _around(self, result: Result, watch: Watch) -> list[Center]:
        layout = settle(
            _in_straight_lines(result.study), watch.within(0.3 * watch.remaining).quiet()
        )
        spots = [c for c in (layout.study if layout else result.study).centers if c.movable]
        most = _SPREAD_BY_ROAD * 2 if self._scout else min(self._most, 400)
        each = int(np.clip(most // (2 * len(spots)), 1, 5))
        near = (self._home_towns.near(spot.vector, each, each) for spot in spots)
        return [_center_in(town) for towns in near for town in towns]

    def _in_larger_towns(self, result: Result) -> Result:
        """Property and staff are found in a city, not in the village next to it."""
        study, plan, centers = result.study, result.plan, list(result.study.centers)
        new = [i for i, center in enumerate(centers) if center.movable and not center.named]
        left = min(_FOR_LARGER_TOWNS * abs(result.present_cost), abs(result.finance.npv) / 50)
        objective = Objective.of(study)
        for done, index in enumerate(sorted(new, key=lambda index: _population(centers[index]))):
            center, own = centers[index], np.flatnonzero(plan.assignment == index)
            now = objective.serving(center, own)[0].sum()
            # The smallest towns come first, and may have more than an even share.
            most = now + left * min(2 / (len(new) - done), 1)
            for town in self._home_towns.near(center.vector, _LARGER_TRIED):
                there = replace(center, latitude=town.latitude, longitude=town.longitude)
                if there == center:
                    break
                km = great_circle_km(center.vector, there.vector)
                close = km <= _NEXT_DOOR_KM and self._is_joined(there)
                if close and (cost := objective.serving(there, own)[0].sum()) <= most:
                    centers[index], left = there, left - (cost - now)
                    break
        moved = priced(study.changed(centers=centers), plan.assignment)
        return result if broken_rule(moved.study, moved.plan) else moved


def _in_straight_lines(study: Study) -> Study:
    if not study.assumptions.by_road:
        return study
    return study.with_assumptions(distances="straight", detour_factor=_USUAL_DETOUR)


def _population(center: Center) -> int:
    town = town_at(center.latitude, center.longitude)
    return town.population if town else 0


def _center_in(town: TownSite | Center) -> Center:
    name = town_name(town.latitude, town.longitude) if isinstance(town, Center) else town.name
    return Center(name, town.latitude, town.longitude, open=False, optional=True, named=False)


def _new_sites(result: Result) -> list[Center]:
    return [_center_in(c) for c in result.study.centers if c.movable and not c.named]
