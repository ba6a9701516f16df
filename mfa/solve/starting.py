"""Sensible places to start from: quick, repeatable, and with no claim to be the best."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

import numpy as np

from mfa import costs
from mfa.arrays import Floats
from mfa.assumptions import Assumptions
from mfa.distance import coordinates, great_circle_km
from mfa.finance import annuity_factor
from mfa.study import Branches, Center, Study

TODAY_NAME = "Current center"
MOST_PROPOSED = 6
_SAMPLE_BRANCHES = 3_000
_SAMPLE_SITES = 200
_DECIMALS = 4


def starting_study(branches: Branches, assumptions: Assumptions) -> Study:
    """A study for a new branch list: stand-ins for today's centers, and some to try."""
    study = Study(branches, [Center(TODAY_NAME, 0, 0, today=True)], assumptions)
    today = _stand_ins(study)
    points, weights = _sample(branches.vectors, costs.ordering(study).deliveries)
    # In the units of `weights` × km, a further center has to save this much to pay.
    years = annuity_factor(assumptions)
    price = assumptions.opening_cost + years * assumptions.running_cost
    worth_per_km = years * 2 * assumptions.detour_factor * assumptions.fare_per_km

    sites = [_median(points, weights)]
    while len(sites) < min(MOST_PROPOSED, len(branches)):
        more = _settle([*sites, _best_addition(points, weights, sites)], points, weights)
        gain = weights @ (_nearest_km(points, sites) - _nearest_km(points, more))
        if len(sites) >= 2 and gain * worth_per_km <= price:
            break
        sites = more
    centers = today
    for site in sorted(sites, key=lambda site: coordinates(site)[1]):
        centers = [*centers, _center_at(_unused_name(centers), site)]
    return study.changed(centers=centers)


def with_another_center(study: Study) -> Study:
    """Add a center where it saves most, leaving the others where they are."""
    points, weights = _sample(study.branches.vectors, costs.ordering(study).deliveries)
    opened = [study.centers[index].vector for index in study.open_indices]
    site = _best_addition(points, weights, opened)
    added = _center_at(_unused_name(list(study.centers)), site)
    return study.changed(centers=[*study.centers, added])


def _stand_ins(study: Study) -> list[Center]:
    """One for each center that the list names, amid its branches; or one amid them all."""
    branches = study.branches
    weights = costs.ordering(study).deliveries + 1e-9
    served_by = np.array(branches.served_by or [""] * len(branches), dtype=object)
    names = [name for name in dict.fromkeys(branches.served_by) if name]
    groups = {name: served_by == name for name in names} or {TODAY_NAME: served_by == ""}
    return [
        replace(
            _center_at(name, _median(*_sample(branches.vectors[:, own], weights[own]))),
            today=True,
            open=False,
            guessed=True,
        )
        for name, own in groups.items()
    ]


def _center_at(name: str, site: Floats) -> Center:
    latitude, longitude = coordinates(site)
    return Center(name, round(latitude, _DECIMALS), round(longitude, _DECIMALS))


def _unused_name(centers: list[Center]) -> str:
    taken = {center.name for center in centers}
    return next(name for number in count(1) if (name := f"Center {number}") not in taken)


def _sample(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    if weights.size <= _SAMPLE_BRANCHES:
        return points, weights
    total = weights.sum()
    drawn = np.random.default_rng(0).choice(weights.size, _SAMPLE_BRANCHES, p=weights / total)
    return points[:, drawn], np.full(_SAMPLE_BRANCHES, total / _SAMPLE_BRANCHES)


def _nearest_km(points: Floats, sites: list[Floats]) -> Floats:
    nearest: Floats = np.min([great_circle_km(site, points) for site in sites], axis=0)
    return nearest


def _best_addition(points: Floats, weights: Floats, sites: list[Floats]) -> Floats:
    nearest = _nearest_km(points, sites)
    tried = np.random.default_rng(0).permutation(weights.size)[:_SAMPLE_SITES]
    totals = [weights @ np.minimum(nearest, great_circle_km(points[:, j], points)) for j in tried]
    return points[:, tried[np.argmin(totals)]]


def _settle(sites: list[Floats], points: Floats, weights: Floats) -> list[Floats]:
    """Alternately allocate the branches and move each site to the median of its own."""
    for _ in range(8):
        owner = np.argmin([great_circle_km(site, points) for site in sites], axis=0)
        sites = [
            _median(points[:, own], weights[own]) if weights[own := owner == i].any() else site
            for i, site in enumerate(sites)
        ]
    return sites


def _median(points: Floats, weights: Floats) -> Floats:
    """Weiszfeld's iteration for the point with the least weighted distance to the others."""
    site = points[:, weights.argmax()]
    pull = weights
    for _ in range(25):
        total = points @ pull
        length = np.linalg.norm(total)
        if length > 0:
            site = total / length
        pull = weights / np.maximum(great_circle_km(site, points), 1e-3)
    return site
