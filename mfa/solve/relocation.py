"""Improve a layout under the rules: allocate the branches, move each center, and repeat.

The distance limit is a steep penalty here, so that a layout which breaks it can be mended.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import EARTH_RADIUS_KM, coordinates, great_circle_km
from mfa.costing import costs
from mfa.costing.allocation import may_serve
from mfa.costing.plan import Plan, evaluate
from mfa.engines.continuous import weber_point
from mfa.engines.discrete import allocate_quickly
from mfa.engines.watch import Watch
from mfa.solve.candidates import open_centers
from mfa.study import CenterKey, Study

_DECIMALS = 5
# Keeps a center inside the limit when its coordinates are rounded.
_MARGIN_KM = 0.002
_ROUNDS = 30
_DIRECTIONS = 12
_GOLDEN_ANGLE = 2.399963


@dataclass(frozen=True, eq=False)
class Layout:
    study: Study
    assignment: Ints
    # The distance beyond the limit, over all branches; then the yearly cost.
    score: tuple[float, float]


def moved(study: Study, sites: Mapping[CenterKey, Floats]) -> Study:
    centers = []
    for center in study.centers:
        if center.key in sites:
            north, east = (round(value, _DECIMALS) for value in coordinates(sites[center.key]))
            center = replace(center, latitude=north, longitude=east)
        centers.append(center)
    return study.changed(centers=centers)


def settle(study: Study, watch: Watch) -> Layout | None:
    """None if no allocation was found that fits the capacities and pins."""
    best: Layout | None = None
    for _ in range(_ROUNDS):
        assignment = _allocation(study)
        if assignment is None:
            break
        plan = evaluate(study, study.open_indices, assignment)
        score = float(_excess(study, plan.service.trips.out_km).sum()), plan.annual_cost
        if best and score >= (best.score[0] * (1 - 1e-4), best.score[1] * (1 - 1e-6)):
            break
        best = Layout(study, assignment, score)
        if watch.expired:
            break
        movable = [index for index, center in enumerate(study.centers) if center.movable]
        study = moved(study, {study.centers[i].key: _best_site(study, plan, i) for i in movable})
    return best


def _excess(study: Study, km: Floats) -> Floats:
    return np.maximum(km - (study.assumptions.max_distance_km or np.inf), 0)


def _allocation(study: Study) -> Ints | None:
    candidates = open_centers(study)
    unlimited = study.with_assumptions(max_distance_km=None)
    services = (costs.service_from(study, center) for center in candidates.centers)
    matrix = np.empty((len(candidates.centers), len(study.branches)))
    for row, (center, service) in enumerate(zip(candidates.centers, services, strict=True)):
        km = service.trips.out_km
        excess = _excess(study, km)
        penalty = (excess + (excess > 0)) * (service.total.mean() + 1) * 1_000
        matrix[row] = np.where(may_serve(unlimited, center, km), service.total + penalty, np.inf)
    if not np.isfinite(matrix.min(axis=0)).all():
        return None
    if candidates.capacities:
        rows = allocate_quickly(candidates.with_costs(matrix), range(len(matrix)))
    else:
        rows = matrix.argmin(axis=0)
    return None if rows is None else np.take(study.open_indices, rows)


def _best_site(study: Study, plan: Plan, index: int) -> Floats:
    """With the deliveries held as they are, cost is weight × distance, the plant's included."""
    assumed, center = study.assumptions, study.centers[index]
    own = plan.assignment == index
    if not own.any():
        return study.branches.vectors[:, plan.service.trips.out_km.argmax()]
    branches = points = study.branches.vectors[:, own]
    weights = costs.cost_per_km(study, plan.service.ordering.deliveries[own]) + 1e-12
    if study.plants and assumed.inbound_per_unit_km:
        plant = max(study.plants, key=lambda plant: float(plant.vector @ center.vector))
        pull = plan.loads[index] * assumed.inbound_per_unit_km * assumed.detour_factor
        points, weights = np.column_stack([points, plant.vector]), np.append(weights, pull)
    site = weber_point(points, weights, center.vector)
    reach = (assumed.max_distance_km or np.inf) / assumed.detour_factor - _MARGIN_KM
    if great_circle_km(site, branches).max() <= reach:
        return site
    return _search_within(reach, branches, points, weights / weights.sum(), [site, center.vector])


def _search_within(
    reach: float, branches: Floats, points: Floats, weights: Floats, starts: list[Floats]
) -> Floats:
    """Compass search, turning at each step so that it can slide along the edge of the limit."""

    def penalised(sites: Floats) -> Floats:
        km = great_circle_km(sites[:, :, None], points[:, None, :])
        beyond = np.maximum(km[:, : branches.shape[1]] - reach, 0)
        values: Floats = km @ weights + 100 * beyond.max(axis=1) + beyond.sum(axis=1)
        return values

    sites = np.transpose(starts)
    step, turn = max(reach, _MARGIN_KM) / 4, 0.0
    for _ in range(120):
        best = int(penalised(sites).argmin())
        site = sites[:, best]
        step *= 0.6 if best == 0 else 1.2
        if step < _MARGIN_KM:
            break
        east = np.cross(site, np.eye(3)[np.abs(site).argmin()])
        east /= np.linalg.norm(east)
        turn += _GOLDEN_ANGLE
        angles = turn + np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS
        around = np.outer(east, np.cos(angles)) + np.outer(np.cross(site, east), np.sin(angles))
        sites = np.column_stack([site, site[:, None] + around * step / EARTH_RADIUS_KM])
        sites /= np.linalg.norm(sites, axis=0)
    return site
