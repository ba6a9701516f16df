"""Sensible places to start from: quick, repeatable, and with no claim to be the best."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.engines.continuous import Placement, place_around
from mfa.engines.watch import Watch
from mfa.investment.objective import Objective
from mfa.solve.road_sites import on_land
from mfa.study import Branches, Center, Study
from mfa.study.assumptions import Assumptions
from mfa.study.center import with_status_of

TODAY_NAME = "Current center"
MOST_PROPOSED = 6
_SAMPLE_BRANCHES = 2_000
_DECIMALS = 4
_TYPICAL_KM = 500.0


def starting_study(branches: Branches, assumptions: Assumptions) -> Study:
    """A study for a new branch list: stand-ins for today's centers, and some to try beside them."""
    study = Study(branches, [Center(TODAY_NAME, 0, 0, today=True)], assumptions)
    price = Objective.of(study).fixed(Center("New", 0, 0))
    centers = stand_ins(study)
    today = [(center.latitude, center.longitude) for center in centers]
    best = _placed(study, 1, today)
    for number in range(2, min(MOST_PROPOSED, len(branches)) + 1):
        more = _placed(study, number, today)
        if best.cost - more.cost <= price:
            break
        best = more
    for site in sorted(best.points[len(today) :].tolist(), key=lambda site: site[1]):
        centers.append(_new_center(study, unused_name(centers), site))
    return study.changed(centers=centers)


def back_to(study: Study, origin: Study) -> Study:
    """The origin's plan and assumptions. Today's centers are facts, so they stay as they are."""
    kept = {center.key: center for center in origin.centers if center.today}
    today = []
    for center in (each for each in study.centers if each.today):
        was = kept.get(center.key) or replace(center, open=False, optional=False, pinned=False)
        today.append(with_status_of(center, was))
    names = {center.name for center in today}
    centers = [*today, *(c for c in origin.centers if not c.today and c.name not in names)]
    if not any(center.open for center in centers):
        centers = [replace(center, open=center.today) for center in centers]
    same = {(c.key, c.name) for c in centers} & {(c.key, c.name) for c in origin.centers}
    pins = tuple(pin for pin in origin.pins if (pin[1], origin.center(pin[1]).name) in same)
    return study.changed(centers=centers, assumptions=origin.assumptions, pins=pins)


def with_another_center(study: Study) -> Study:
    """Add a center where it saves most, leaving the others where they are."""
    staying = [(center.latitude, center.longitude) for center in study.centers if center.open]
    site = _placed(study, 1, staying).points[-1].tolist()
    added = _new_center(study, unused_name(study.centers), site)
    return study.changed(centers=[*study.centers, added])


def with_movable_count(study: Study, wanted: int) -> Study:
    """Add centers, or take away the last ones that no branch is pinned to."""
    movable = [center for center in study.centers if center.movable]
    with_pins = {key for _, key in study.pins}
    surplus = sorted(movable, key=lambda center: center.key not in with_pins)[wanted:]
    centers = [center for center in study.centers if center not in surplus]
    if wanted > len(movable):
        staying = [(center.latitude, center.longitude) for center in centers if center.open]
        for site in _placed(study, wanted - len(movable), staying).points[len(staying) :].tolist():
            centers.append(_new_center(study, unused_name(centers), site))
    return study.changed(centers=centers, pins=study.pins)


def stand_ins(study: Study) -> list[Center]:
    """One for each center that the list names, amid its branches; or one amid them all."""
    branches = study.branches
    served_by = np.array(branches.served_by or [""] * len(branches), dtype=object)
    names = [name for name in dict.fromkeys(branches.served_by) if name]
    groups = {name: served_by == name for name in names} or {TODAY_NAME: served_by == ""}
    return [
        replace(
            _new_center(study, name, _placed(study, 1, among=own).points[0].tolist()),
            today=True, guessed=True, named=True,
        )
        for name, own in groups.items()
    ]  # fmt: skip


def unused_name(centers: Iterable[Center]) -> str:
    taken = {center.name for center in centers}
    return next(name for number in count(1) if (name := f"Center {number}") not in taken)


def _new_center(study: Study, name: str, site: list[float]) -> Center:
    center = Center(name, round(site[0], _DECIMALS), round(site[1], _DECIMALS), named=False)
    return on_land(study, center)


def _placed(
    study: Study,
    number: int,
    staying: Iterable[tuple[float, float]] = (),
    among: Flags | None = None,
) -> Placement:
    branches = study.branches
    weights: Floats = Objective.of(study).per_km_within(_TYPICAL_KM) + 1e-9
    rows = np.arange(len(branches)) if among is None else np.flatnonzero(among)
    weights = weights[rows]
    if rows.size > _SAMPLE_BRANCHES:
        rows = np.random.default_rng(0).choice(rows, _SAMPLE_BRANCHES, p=weights / weights.sum())
        weights = np.full(rows.size, weights.sum() / rows.size)
    points = np.column_stack([branches.latitude[rows], branches.longitude[rows]])
    pinned = np.reshape(list(staying), (-1, 2))
    return place_around(points, weights, number, pinned=pinned, watch=Watch.lasting(10), effort=0)
