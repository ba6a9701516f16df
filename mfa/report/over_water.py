"""Straight lines that cross the sea, where no truck can follow them."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from mfa.basics.sphere import great_circle_km
from mfa.basics.text import quote
from mfa.costing.plan import Plan
from mfa.geography.land import on_land
from mfa.geography.water import km_over_water
from mfa.investment.appraisal import Result
from mfa.study import Study

# A line that cuts across a bay or skirts a coast has a road beside it.
_LEAST_WET_KM, _LEAST_WET_SHARE = 100.0, 0.25
_LEAST_FREIGHT_SHARE = 0.05
_DECIDING_SHARE_OF_SAVING = 0.5
# This runs on every drop, so long lists are sampled.
_LINES_TRIED, _POINTS_ON_A_LINE = 200, 24


class Crossings(NamedTuple):
    note: str
    could_decide: bool


_FOUND: WeakKeyDictionary[Result, Crossings | None] = WeakKeyDictionary()


def crossings(result: Result) -> Crossings | None:
    """Of today's network or the plan's, whichever has more freight over water."""
    if result not in _FOUND:
        _FOUND[result] = _find(result)
    return _FOUND[result]


def _find(result: Result) -> Crossings | None:
    study = result.study
    if study.is_sample or study.assumptions.by_road:
        return None
    direct = result.direct
    networks = {"today's": direct.baseline, "the plan's": direct.plan}
    found = {whose: _over_water(study, plan) for whose, plan in networks.items()}
    whose = max(found, key=lambda each: found[each][0] * networks[each].transport_cost)
    (share, branch), plan = found[whose], networks[whose]
    if share < _LEAST_FREIGHT_SHARE:
        return None
    center = study.centers[plan.assignment[branch]]
    note = (
        f"About {share:.0%} of {whose} freight is priced as a straight drive over "
        f"water, as from {quote(center.name)} to {quote(study.branches.names[branch])}. Measure "
        "distances by road to follow the roads and ferries."
    )
    deciding = _DECIDING_SHARE_OF_SAVING * abs(direct.finance.annual_saving)
    return Crossings(note, 0 < deciding <= share * plan.transport_cost)


def _over_water(study: Study, plan: Plan) -> tuple[float, int]:
    """The share of the freight, and the branch that has most of it."""
    freight, branches = plan.service.transport, study.branches
    if not freight.any():
        return 0.0, 0
    # Each branch is drawn in proportion to its freight.
    marks = (np.arange(_LINES_TRIED) + 0.5) / _LINES_TRIED * freight.sum()
    tried, draws = np.unique(np.searchsorted(freight.cumsum(), marks), return_counts=True)
    used, serving = np.unique(plan.assignment[tried], return_inverse=True)
    centers = [study.centers[index] for index in used]
    starts = np.column_stack([center.vector for center in centers])[:, serving]
    ends = branches.vectors[:, tried]
    least = np.maximum(_LEAST_WET_KM, _LEAST_WET_SHARE * great_circle_km(starts, ends))
    wet = km_over_water(starts, ends, _POINTS_ON_A_LINE) > least
    if study.roads:
        wet &= np.array([not study.roads.from_center(center) for center in centers])[serving]
    if wet.any():
        # A branch at sea is a fault of the list, which roads would not mend.
        wet &= on_land(branches.latitude[tried], branches.longitude[tried])
    return float(draws[wet].sum() / _LINES_TRIED), int(tried[np.argmax(freight[tried] * wet)])
