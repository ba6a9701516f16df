"""When the promise cannot be kept: the highest share that can, and the centers that it takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.text import count
from mfa.costing.freight import trips_from
from mfa.costing.promise import is_far, keeps_promise, promise_text, share_text, share_within
from mfa.engines import discrete
from mfa.engines.watch import Watch
from mfa.solve.candidates import Candidates
from mfa.study import Center, Study

_SECONDS = 5.0
_SITES_A_STEP, _MOST_ADDED = 10, 40


def beyond_every_center(candidates: Candidates, km: Floats) -> str | None:
    """`km` is each branch's distance from the nearest center that may serve it."""
    study = candidates.study
    if keeps_promise(study, km):
        return None
    return _said(study, "these centers reach at most", share_within(study, km), _more(study, km))


def unkept_by_placing(study: Study, km: Floats) -> str:
    reached = "the best placement found reaches"
    return _said(study, reached, share_within(study, km), _more(study, km))


def explain_promise(candidates: Candidates, watch: Watch) -> str | None:
    """None if the other rules leave no plan either."""
    study, problem = candidates.study, candidates.problem()
    watch = watch.within(2 * _SECONDS).quiet()
    best = discrete.solve(problem.far_load_only(), watch.within(watch.remaining / 2), gap=1e-6)
    if best.cost is None:
        return None
    share = 1 - problem.far_load(best.assignment) / problem.loads.sum()
    who = count(candidates.open_count, "center") if candidates.open_count else "the centers"
    verb = "can reach at most" if best.status == "optimal" else "were found to reach"
    remedy = "raise the capacities" if candidates.capacities else None
    if candidates.open_count:
        # With a price on nothing but centers, the solver opens as few as it can.
        costs, each = np.where(np.isinf(problem.costs), np.inf, 0.0), np.ones(len(problem.costs))
        free = replace(problem, costs=costs, fixed_costs=each, open_count=None, pooling_cost=0.0)
        if (needed := len(discrete.solve(free, watch).open)) > candidates.open_count:
            remedy = f"open {count(needed, 'center')}, which would keep it"
    return _said(study, f"{who} {verb}", share, remedy)


def sites_to_keep_promise(study: Study, km: Floats) -> Sequence[Center] | None:
    """Greedily, at branches that are still far. None if that takes very many."""
    branches, generator = study.branches, np.random.default_rng(0)
    added: list[Center] = []
    km = km.copy()
    while not keeps_promise(study, km):
        if len(added) == _MOST_ADDED:
            return None
        far = np.flatnonzero(is_far(study, km))
        demand = branches.annual_demand[far]
        drawn = np.unique(generator.choice(far, _SITES_A_STEP, p=demand / demand.sum())).tolist()
        sites = [Center("Site", branches.latitude[j], branches.longitude[j]) for j in drawn]
        reach = np.array([trips_from(study, site, far).out_km for site in sites])
        best = int((~is_far(study, reach) @ demand).argmax())
        km[far] = np.minimum(km[far], reach[best])
        added.append(sites[best])
    return added


def _more(study: Study, km: Floats) -> str:
    added = sites_to_keep_promise(study, km)
    if not added:
        return "allow a longer distance"
    return f"add centers: {len(added):,} more, well placed, would keep it"


def _said(study: Study, reaching: str, share: float, remedy: str | None) -> str:
    # Rounded to the nearest, it must not read as if the promise were kept.
    close = round(share, 3) >= study.assumptions.service_share
    reached = share_text(share if close else round(share, 3))
    return (
        f"The promise of {promise_text(study)} is not kept: {reaching} {reached}. "
        f"Promise {share_text(share)}, or {remedy or 'allow a longer distance'}."
    )
