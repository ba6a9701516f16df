"""Puts the legs that a study's figures rest on into the study itself."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from mfa.costing.distances import RoadLegs
from mfa.geography.router_setting import router_address
from mfa.study import Center, RoadsBetweenBranches, Study
from mfa.study.kept_legs import KeptLegs, SiteLegs, places_digest

# Of a router's answers for candidates, which are kept only to spare asking again.
_MOST_SPARE_LEGS = 500_000


def with_kept_legs(study: Study) -> Study:
    """Measures what is lacking and forgets what is no longer used. No figure changes."""
    if not study.assumptions.by_road:
        return replace(study, kept_legs=None) if study.kept_legs else study
    source, before = RoadLegs(study), study.kept_legs
    used = [center for center in study.centers if center.open or center.today]
    if study.roads and not study.plants:
        used = [center for center in used if not study.roads.from_center(center)]
    source.measure_ahead(used)
    spare = [legs for center in study.centers if (legs := _from_router(source, center))]
    spare = spare[: _MOST_SPARE_LEGS // len(study.branches)]
    by_position = {(s.latitude, s.longitude): s for s in (*map(source.of_site, used), *spare)}
    sites, between = tuple(by_position.values()), _tour_legs(source)
    if before and (before.sites, before.between) == (sites, between):
        return study
    places = places_digest(study.branches, study.plants)
    return replace(study, kept_legs=KeptLegs(places, sites, between))


def _from_router(source: RoadLegs, center: Center) -> SiteLegs | None:
    kept = source.study.kept_legs
    legs = kept and kept.of_site(center)
    legs = legs or source.survey.remembered((center.latitude, center.longitude))
    return legs if legs and legs.from_router else None


def _tour_legs(source: RoadLegs) -> RoadsBetweenBranches | None:
    study = source.study
    tours = (*study.routes.plan, *study.routes.today) if study.routes else ()
    count = len(study.branches)
    pairs = np.unique([a * count + b for tour in tours for a, b in pairwise(tour.stops)])
    if not pairs.size:
        return None
    before = study.kept_legs and study.kept_legs.between
    if before and np.array_equal(before.pairs, pairs):
        return before
    return RoadsBetweenBranches(pairs, *source.between(pairs))


def left_to_the_router(study: Study) -> Study:
    """Where there is a router, it measures afresh what the shipped network had estimated."""
    kept = study.kept_legs
    if not (kept and router_address()) or all(site.from_router for site in kept.sites):
        return study
    routed = KeptLegs(kept.places, tuple(site for site in kept.sites if site.from_router))
    return replace(study, kept_legs=routed, solution=None, routes=None, alternatives=())
