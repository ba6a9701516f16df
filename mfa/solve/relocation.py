"""Improve a layout under the rules: allocate the branches, move each center, and repeat.

The distance limit and the promise are steep penalties here, so that a layout which breaks them
can be mended.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import coordinates, ring_around
from mfa.costing.distances import Places, source_of, supply_km
from mfa.costing.plan import Plan, evaluate, may_serve
from mfa.costing.promise import is_far, is_promised, reach_of_each
from mfa.engines.continuous import weber_point
from mfa.engines.discrete import allocate_quickly
from mfa.engines.watch import Watch
from mfa.investment.allocation import todays_plan
from mfa.investment.objective import Objective, present_cost
from mfa.solve.candidates import open_centers, pooling_cost
from mfa.solve.road_sites import best_by_road, landed
from mfa.study import Center, CenterKey, Study

_DECIMALS = 5
# Keeps a center inside the limit when its coordinates are rounded.
_MARGIN_KM = 0.005
_ROUNDS = 30
_DIRECTIONS = 12
_GOLDEN_ANGLE = 2.399963
_HALVINGS = 4


@dataclass(frozen=True, eq=False)
class Layout:
    study: Study
    assignment: Ints
    # The distance beyond the limit or the promise, over all branches; then the present cost.
    score: tuple[float, float]


def _at(center: Center, site: Floats) -> Center:
    north, east = (round(value, _DECIMALS) for value in coordinates(site))
    return replace(center, latitude=north, longitude=east)


def moved(study: Study, sites: Mapping[CenterKey, Floats]) -> Study:
    return study.changed(
        centers=[_at(c, sites[c.key]) if c.key in sites else c for c in study.centers]
    )


def settle(study: Study, watch: Watch, *, thorough: bool = False) -> Layout | None:
    """None if no allocation was found that fits the capacities and pins.

    By road, `thorough` tries many more sites for each center.
    """
    best: Layout | None = None
    today, pooling = todays_plan(study), pooling_cost(Objective.of(study))
    for _ in range(_ROUNDS):
        study = landed(study)
        objective = Objective.of(study)
        assignment = _allocation(objective, pooling)
        if assignment is None:
            break
        plan = evaluate(study, study.open_indices, assignment, today)
        score = float(_excess(study, plan.service.trips.out_km).sum()), present_cost(study, plan)
        if best and score >= (best.score[0] * (1 - 1e-4), best.score[1] - 1e-6 * abs(score[1])):
            break
        best = Layout(study, assignment, score)
        if watch.expired:
            break
        per_km = objective.per_km(plan.service.trips) + 1e-12
        movable = {c.key: index for index, c in enumerate(study.centers) if c.movable}
        reach = reach_of_each(study, plan.service.trips.out_km)
        sites = {
            key: _best_site(objective, plan, per_km, reach, index, watch, thorough)
            for key, index in movable.items()
        }
        study = moved(study, sites)
    return best


def _excess(study: Study, km: Floats) -> Floats:
    return np.maximum(km - reach_of_each(study, km), 0)


def _allocation(objective: Objective, pooling: float) -> Ints | None:
    study = objective.study
    candidates, unlimited = open_centers(study), study.with_assumptions(max_distance_km=None)
    matrix = np.empty((len(candidates.centers), len(study.branches)))
    distances = np.empty_like(matrix)
    for row, center in enumerate(candidates.centers):
        cost, km = objective.serving(center)
        distances[row] = km
        excess = np.maximum(km - (study.assumptions.max_distance_km or np.inf), 0)
        penalty = (excess + (excess > 0)) * (cost.mean() + pooling + 1) * 1_000
        matrix[row] = np.where(may_serve(unlimited, center, km), cost + penalty, np.inf)
    if not np.isfinite(matrix.min(axis=0)).all():
        return None
    if is_promised(study):
        problem = candidates.with_costs(matrix, None, pooling, is_far(study, distances))
        if (kept := allocate_quickly(problem, range(len(matrix)))) is not None:
            return np.take(study.open_indices, kept)
        beyond = np.maximum(distances - (study.assumptions.service_km or 0.0), 0)
        matrix += beyond * study.branches.annual_demand * problem.typical_far_price
    if candidates.capacities or pooling:
        rows = allocate_quickly(candidates.with_costs(matrix, None, pooling), range(len(matrix)))
    else:
        rows = matrix.argmin(axis=0)
    return None if rows is None else np.take(study.open_indices, rows)


def _best_site(
    objective: Objective,
    plan: Plan,
    per_km: Floats,
    limits: Floats,
    index: int,
    watch: Watch,
    thorough: bool,
) -> Floats:
    """Near the center's present site, cost is weight × distance, the plant's included."""
    study, own = objective.study, np.flatnonzero(plan.assignment == index)
    if not own.size:
        return study.branches.vectors[:, plan.service.trips.out_km.argmax()]
    center, source = study.centers[index], source_of(study)
    points = study.branches.vectors[:, own]
    weights = per_km[own]
    if study.plants:
        plant, pull = _pull_of_plant(objective, center)
        points = np.column_stack([points, plant])
        weights = np.append(weights, pull * plan.loads[index])

    def km_from(sites: Floats) -> Floats:
        return source.legs(Places(sites[:, :, None]), Places(points[:, None, :])).km

    site = weber_point(points, weights, center.vector)
    if study.assumptions.by_road:
        return best_by_road(objective, center, own, site, watch, limits[own], thorough)
    reach = limits[own] - _MARGIN_KM
    if (km_from(site[:, None])[0, : own.size] > reach).any():
        shares = weights / weights.sum()
        return _search_within(reach, km_from, own.size, shares, [site, center.vector])
    if (plan.service.trips.out_km[own] > reach).any():
        return site
    return _no_dearer(objective, center, own, site)


def _pull_of_plant(objective: Objective, center: Center) -> tuple[Floats, float]:
    """The nearest plant, and what a km from it costs each unit."""
    study = objective.study
    plant = study.plants[int(np.argmin(supply_km(study, center)))]
    there = replace(center, latitude=plant.latitude, longitude=plant.longitude)
    nearby = replace(there, latitude=plant.latitude - np.copysign(0.001, plant.latitude))
    extra = objective.per_unit(nearby) - objective.per_unit(there)
    return plant.vector, max(extra, 0) / (min(supply_km(study, nearby)) or 1.0)


def _no_dearer(objective: Objective, center: Center, own: Ints, site: Floats) -> Floats:
    """Where cost bends with distance, as under a minimum charge, the full step may overshoot."""
    now = objective.serving(center, own)[0].sum()
    for _ in range(_HALVINGS):
        if objective.serving(_at(center, site), own)[0].sum() <= now:
            return site
        site = site + center.vector
        site /= np.linalg.norm(site)
    return center.vector


def _search_within(
    reach: Floats,
    km_from: Callable[[Floats], Floats],
    branches: int,
    weights: Floats,
    starts: list[Floats],
) -> Floats:
    """Compass search, turning at each step so that it can slide along the edge of the limit."""

    def penalised(sites: Floats) -> Floats:
        km = km_from(sites)
        beyond = np.maximum(km[:, :branches] - reach, 0)
        values: Floats = km @ weights + 100 * beyond.max(axis=1) + beyond.sum(axis=1)
        return values

    sites = np.transpose(starts)
    step, turn = max(float(reach.min()), _MARGIN_KM) / 4, 0.0
    for _ in range(120):
        best = int(penalised(sites).argmin())
        site = sites[:, best]
        step *= 0.6 if best == 0 else 1.2
        if step < _MARGIN_KM:
            break
        turn += _GOLDEN_ANGLE
        sites = np.column_stack([site, ring_around(site, step, _DIRECTIONS, turn)])
    return site
