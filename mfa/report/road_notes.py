"""What a reader must know about distances by road, or the want of them."""

from __future__ import annotations

import numpy as np

from mfa.basics.text import count, listing, quote
from mfa.costing.distances import RoadLegs
from mfa.costing.route_flags import route_flags, surveyed_centers
from mfa.geography.ashore import is_afloat
from mfa.investment.appraisal import Result
from mfa.report.credits import OPENSTREETMAP
from mfa.report.over_water import crossings
from mfa.study import Study


def road_notes(result: Result) -> list[str]:
    study = result.study
    if not study.assumptions.by_road:
        found = crossings(result)
        # What could decide the case stands beside the verdict instead.
        return [found.note] if found and not found.could_decide else []
    planned, today = (
        route_flags(study, plan.assignment) for plan in (result.plan, result.baseline)
    )
    notes = [_source(study), _afloat(study), _unreached_centers(study)]
    if unreached := np.flatnonzero(planned.no_route | today.no_route).tolist():
        some = [study.branches.describe(index) for index in unreached]
        notes.append(
            f"No route by road was found to {count(len(some), 'branch')}, so the "
            f"distance is a rough estimate: {listing(some, 3)}."
        )
    if by_ferry := int((planned.by_ferry | today.by_ferry).sum()):
        notes.append(
            f"The way to {count(by_ferry, 'branch')} takes a ferry, which is costed "
            "as that distance by road, without its fare."
        )
    return list(filter(None, notes))


def _source(study: Study) -> str | None:
    source = RoadLegs(study)
    centers = surveyed_centers(study)
    estimated = [quote(c.name) for c in centers if not source.of_site(c).from_router]
    if len(estimated) == len(centers):
        return f"Road distances are planning estimates ({OPENSTREETMAP})." if centers else None
    routed = f"Distances and driving times are from an OSRM router ({OPENSTREETMAP})."
    if not estimated:
        return routed
    return (
        f"{routed} Those from {listing(estimated, 2)} are rougher estimates, made without it, "
        "so measure them with it before comparing."
    )


def _afloat(study: Study) -> str | None:
    afloat = [quote(c.name) for c in study.centers if c.movable and is_afloat(c.vector)]
    return f"Move {listing(afloat, 2)} out of the water." if afloat else None


def _unreached_centers(study: Study) -> str | None:
    if not (study.plants and study.assumptions.inbound_per_unit_km):
        return None
    source, first_plant, names = RoadLegs(study), len(study.branches), []
    for center in (each for each in study.centers if each.open or each.today):
        legs = source.of_site(center)
        if first_plant + legs.km[-1, first_plant:].argmin() in legs.no_route:
            names.append(quote(center.name))
    if not names:
        return None
    return f"No route was found from a plant to {listing(names, 2)}, so that is a rough estimate."
