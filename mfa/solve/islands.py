"""Keeps proposed centers off islands that no road or ferry joins to the demand.

A trip without a route is priced by its straight line, which makes such an island look central.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.sphere import great_circle_km
from mfa.costing.promise import is_promised
from mfa.study import Branches, Study

# Of the demand: an island with less has no call for a center of its own, unless a rule has.
_LEAST_SHARE = 0.01
_SAME_ISLAND_KM = 50.0
_BRANCHES_TRIED = 3_000
_ROADLESS = -1


def _landmasses(places: Floats) -> Ints:
    from mfa.geography.roads.network import road_network  # SciPy is slow to load.

    entrances = road_network().entrances(places)
    return np.where(entrances.offshore, _ROADLESS, entrances.landmass)


@lru_cache(maxsize=4)
def _mainlands(branches: Branches) -> Ints:
    """The landmasses that hold some demand. None, if most of it lies on scattered islands."""
    tried = slice(None, None, len(branches) // _BRANCHES_TRIED + 1)
    found, of_branch = np.unique(_landmasses(branches.vectors[:, tried]), return_inverse=True)
    demand = np.bincount(of_branch, branches.annual_demand[tried])
    main = (demand >= _LEAST_SHARE * demand.sum()) & (found != _ROADLESS)
    return found[main] if demand[main].sum() > demand.sum() / 2 else found[:0]


def is_cut_off(study: Study, site: Floats) -> bool:
    """Never in straight lines, nor beside branches that are cut off too and call for a center."""
    branches = study.branches
    if not (study.assumptions.by_road and _mainlands(branches).size):
        return False
    if _on_a_mainland(branches, site[:, None])[0]:
        return False
    near = np.flatnonzero(great_circle_km(site, branches.vectors) < _SAME_ISLAND_KM)
    islanders = near[~_on_a_mainland(branches, branches.vectors[:, near])] if near.size else near
    if study.assumptions.max_distance_km or is_promised(study):
        return not islanders.size
    demand = branches.annual_demand
    return bool(demand[islanders].sum() < _LEAST_SHARE * demand.sum())


def _on_a_mainland(branches: Branches, places: Floats) -> Flags:
    return np.isin(_landmasses(places), _mainlands(branches))
