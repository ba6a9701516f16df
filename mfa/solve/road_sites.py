"""The best site for one center by road, where distance follows no formula and must be tried."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.basics.sphere import coordinates, great_circle_km, ring_around
from mfa.costing.distances import measure_ahead
from mfa.engines.watch import Watch
from mfa.geography.ashore import ashore, is_inland
from mfa.geography.towns import nearest_towns
from mfa.geography.water import in_water
from mfa.investment.objective import Objective
from mfa.solve.islands import is_cut_off
from mfa.study import Center, Study

Position = tuple[float, float]

_TOWNS, _BRANCHES, _DIRECTIONS = 4, 3, 6
_MOST_STEPS = 10
_LEAST_STEP_KM = 2.0
_SAME_PLACE_KM = 0.01
_DECIMALS = 5


def landed(study: Study) -> Study:
    """By road, no center that may be moved is left in the water."""
    if not study.assumptions.by_road:
        return study
    return study.changed(centers=[on_land(study, c) if c.movable else c for c in study.centers])


def on_land(study: Study, center: Center) -> Center:
    """By road, out of the water, and off an island that the roads do not reach."""
    if not study.assumptions.by_road:
        return center
    center, vectors = _out_of_the_water(study, center), study.branches.vectors
    if not is_cut_off(study, center.vector):
        return center
    nearest = vectors[:, np.argsort(great_circle_km(center.vector, vectors))].T
    joined = next((site for site in nearest if not is_cut_off(study, site)), center.vector)
    return _out_of_the_water(study, _at(center, coordinates(joined)))


def _out_of_the_water(study: Study, center: Center) -> Center:
    """A branch or a town may be right on the shore. Any other site must be clear of it."""
    site = center.vector
    if is_inland(site):
        return center
    known = np.column_stack([study.branches.vectors, _at(center, nearest_towns(site, 1)[0]).vector])
    if not in_water(site) and great_circle_km(site, known).min() < _SAME_PLACE_KM:
        return center
    return _at(center, ashore(center.latitude, center.longitude))


def best_by_road(
    objective: Objective,
    center: Center,
    own: Ints,
    guess: Floats,
    watch: Watch,
    limit: Floats,
    thorough: bool,
) -> Floats:
    """Tries the guess; then towns and branches, where roads meet; then steps around the best.

    Each try takes a search, so the guess alone is tried, unless `thorough` or it is too far from
    a branch. Keeping within each branch's `limit` comes before cost.
    """
    study, branches = objective.study, objective.study.branches

    def score(site: Center) -> tuple[float, float]:
        cost, km = objective.serving(site, own)
        return float(np.maximum(km - limit, 0).sum()), float(cost.sum())

    def best_of(positions: list[Position]) -> Center:
        sites = [] if watch.expired else [on_land(study, _at(center, p)) for p in positions]
        measure_ahead(study, sites)
        return min([center, *sites], key=score)

    center = best_of([coordinates(guess)])
    if not (thorough or score(center)[0]):
        return center.vector
    km = great_circle_km(guess, branches.vectors[:, own])
    largest, nearest = branches.annual_demand[own].argmax(), np.argsort(km)
    center = best_of([
        *nearest_towns(guess, _TOWNS),
        *(coordinates(branches.vectors[:, j]) for j in own[[largest, *nearest[:_BRANCHES]]]),
        *((plant.latitude, plant.longitude) for plant in study.plants[:_BRANCHES]),
    ])  # fmt: skip
    step_km = float(km.mean()) / 4
    for step in range(_MOST_STEPS):
        if step_km < _LEAST_STEP_KM:
            break
        around = ring_around(center.vector, step_km, _DIRECTIONS, step * np.pi / _DIRECTIONS)
        better = best_of([coordinates(site) for site in around.T])
        center, step_km = better, step_km * (0.4 if better is center else 0.8)
    return center.vector


def _at(center: Center, position: Position) -> Center:
    north, east = (round(each, _DECIMALS) for each in position)
    return replace(center, latitude=north, longitude=east)
