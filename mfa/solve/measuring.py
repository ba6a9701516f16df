"""Measuring by road takes long enough to need reports, and an eye on the clock."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfa.basics.errors import OutOfTimeError
from mfa.costing.distances import RoadLegs
from mfa.engines.watch import Progress, Watch
from mfa.geography.router_setting import router_address
from mfa.study import Site, Study

SITES_AT_ONCE = 25


def measuring(done: int, sites: Sequence[Site]) -> Progress:
    return Progress(f"Measuring the roads: {done:,} of {len(sites):,} sites")


def measure_between_branches(study: Study, watch: Watch) -> None:
    """Before tours are planned, so that today's network and the plan get equal time after it."""
    if not study.assumptions.by_road or router_address():
        return
    branches, survey = study.branches, RoadLegs(study).survey
    visited = np.flatnonzero(branches.demand).tolist()
    sites = [Site("Branch", branches.latitude[j], branches.longitude[j]) for j in visited]
    for done in range(0, len(sites), SITES_AT_ONCE):
        if done and watch.expired:
            raise OutOfTimeError(
                f"Time ran out after measuring the roads from {done:,} of the {len(sites):,} "
                "branches. Allow more time, or route one region at a time."
            )
        watch.report(measuring(done, sites))
        survey.of_sites(sites[done : done + SITES_AT_ONCE])
