"""When no plan exists: which rule binds, and what value would work."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.text import count, listing, quote
from mfa.costing.freight import trips_from
from mfa.costing.plan import SLACK, may_serve
from mfa.costing.promise import is_promised
from mfa.engines import discrete
from mfa.engines.watch import Watch
from mfa.solve.broken_promise import beyond_every_center, explain_promise
from mfa.solve.candidates import Candidates
from mfa.study.units import Units, percent

_TRIAL_SECONDS = 2.0
_MOST_SECONDS = 20.0


def obvious_obstacle(candidates: Candidates) -> str | None:
    """What can be seen without solving. With a count, the remedies need `explain_no_plan`."""
    study = candidates.study
    keys = {center.key for center in candidates.centers}
    for branch_id, key in study.pins:
        if key not in keys:
            branch = study.branches.describe(study.branches.index_of[branch_id])
            return (
                f"{branch} is pinned to {quote(study.center(key).name)}, which is not in the plan. "
                "Open that center, or remove the pin."
            )
    only_rule = candidates.open_count is None and not candidates.capacities
    if only_rule and study.assumptions.max_distance_km is not None:
        km = _reach(candidates)
        if beyond := _out_of_reach(candidates, km):
            return f"{beyond} {_smallest_limit(candidates, float(km.min(axis=0).max()))}"
    if is_promised(study) and candidates.open_count is None:
        return beyond_every_center(candidates, _reach(candidates).min(axis=0))
    return None


def explain_no_plan(candidates: Candidates, watch: Watch) -> str:
    """Loosen one rule at a time, and bisect for the least loosening that gives a plan."""
    study, watch = candidates.study, watch.within(_MOST_SECONDS)
    if is_promised(study) and (unkept := explain_promise(candidates, watch)):
        return unkept
    km = _reach(candidates)
    limit = study.assumptions.max_distance_km or np.inf
    cause = _out_of_reach(candidates, km) or short_of_capacity(candidates) or _rules(candidates)
    remedies = []
    if math.isfinite(limit) and (longest := _least_limit(candidates, km, _half(watch))):
        units = Units.of(study.assumptions)
        remedies.append(f"a distance limit of {units.distance_at_least(longest)}")
    if candidates.capacities and (scale := _least_scale(candidates, km, limit, _half(watch))):
        peak = study.assumptions.peak_level
        sizes = {size * peak for size in candidates.capacities if math.isfinite(size)}
        larger = f"capacities {percent(math.ceil((scale - 1) * 100 - 1e-9) / 100)} larger"
        each = f"a capacity of {math.ceil(max(sizes) * scale - 1e-9):,}"
        remedies.append(each if len(sizes) == 1 else larger)
    if candidates.open_count and (more := _least_count(candidates, km, limit, watch)):
        remedies.append(count(more, "center"))
    if study.pins:
        free = replace(candidates, study=study.changed(pins=()))
        if _trial(free, _reach(free), limit, watch).cost is not None:
            remedies.append("no pinned branches")
    if not remedies:
        return f"{cause} Add centers, or loosen more than one rule."
    aside = ", the promise aside" * is_promised(study)
    return f"{cause} There is a plan with {listing(remedies, last='or with')}{aside}."


def _half(watch: Watch) -> Watch:
    return watch.within(watch.remaining / 2)


def _reach(candidates: Candidates) -> Floats:
    """One-way km, and inf where a pin forbids the pair."""
    unlimited = candidates.study.with_assumptions(max_distance_km=None)
    rows = [trips_from(unlimited, center).out_km for center in candidates.centers]
    return np.array([
        np.where(may_serve(unlimited, center, km), km, np.inf)
        for center, km in zip(candidates.centers, rows, strict=True)
    ])  # fmt: skip


def _out_of_reach(candidates: Candidates, km: Floats) -> str | None:
    study = candidates.study
    limit, nearest = study.assumptions.max_distance_km or np.inf, km.min(axis=0)
    beyond = int((nearest > limit * SLACK).sum())
    if not beyond:
        return None
    worst, units = int(nearest.argmax()), Units.of(study.assumptions)
    own = "its pinned" if study.branches.ids[worst] in dict(study.pins) else "the nearest"
    others = f", like {count(beyond - 1, 'other branch')}" if beyond > 1 else ""
    return (
        f"{study.branches.describe(worst)} is {units.distance_at_least(nearest[worst])} from "
        f"{own} center, beyond the limit of {units.distance(limit)}{others}."
    )


def _smallest_limit(candidates: Candidates, km: float) -> str:
    shown = Units.of(candidates.study.assumptions).distance_at_least(km)
    return f"Bring a center closer, or raise the limit to {shown}, the smallest that works."


def short_of_capacity(candidates: Candidates) -> str | None:
    if not candidates.capacities:
        return None
    branches, peak = candidates.study.branches, candidates.study.assumptions.peak_level
    demand, sizes = branches.annual_demand * peak, [size * peak for size in candidates.capacities]
    largest, when = max(sizes), "units a year" if peak == 1 else "units in the busiest year"
    if demand.max() > largest * SLACK:
        return (
            f"{branches.describe(int(demand.argmax()))} needs {demand.max():,.0f} {when}, "
            f"and the largest capacity is {largest:,.0f}."
        )
    ranked = sorted(zip(candidates.must_open, sizes, strict=True), reverse=True)
    total = sum(size for _, size in ranked[: candidates.open_count])
    if demand.sum() > total * SLACK:
        return (
            f"The branches need {demand.sum():,.0f} {when}, and the centers' capacity is "
            f"at most {total:,.0f}."
        )
    return None


def _rules(candidates: Candidates) -> str:
    study = candidates.study
    limit, units = study.assumptions.max_distance_km, Units.of(study.assumptions)
    rules = [
        *([f"the distance limit of {units.distance(limit)}"] if limit else []),
        *(["the capacities (each branch has one center)"] if candidates.capacities else []),
        *(["the pins"] if study.pins else []),
    ]
    using = f" with {count(candidates.open_count, 'center')}" if candidates.open_count else ""
    return f"No plan{using} keeps to {listing(rules)}."


def _allowed(km: Floats, limit: float) -> Floats:
    return np.where(np.isfinite(km) & (km <= limit * SLACK), 0.0, np.inf)


def _trial(
    candidates: Candidates, km: Floats, limit: float, watch: Watch, scale: float = 1.0
) -> discrete.Location:
    """With all costs zero, the solver stops at the first plan."""
    problem = candidates.with_costs(_allowed(km, limit))
    if scale != 1:
        problem = replace(problem, capacities=np.multiply(candidates.capacities or [], scale))
    return discrete.solve(problem, watch.within(_TRIAL_SECONDS).quiet())


def _least_limit(candidates: Candidates, km: Floats, watch: Watch) -> float | None:
    branches = np.arange(km.shape[1])
    low = max(float(km.min(axis=0).max()), candidates.study.assumptions.max_distance_km or 0.0)
    best = None
    for limit in (low, np.inf):
        if best is None and (found := _trial(candidates, km, limit, watch)).cost is not None:
            best = float(km[found.assignment, branches].max())
    while best and not watch.expired and (between := km[(km > low) & (km < best)]).size:
        limit = float(np.quantile(between, 0.5, method="lower"))
        if (found := _trial(candidates, km, limit, watch)).cost is None:
            low = limit
        else:
            best = float(km[found.assignment, branches].max())
    return best


def _least_scale(candidates: Candidates, km: Floats, limit: float, watch: Watch) -> float | None:
    demand = candidates.study.branches.annual_demand
    sizes = np.array(candidates.capacities)

    def needed(scale: float) -> float | None:
        found = _trial(candidates, km, limit, watch, scale)
        if found.cost is None:
            return None
        loads = np.bincount(found.assignment, demand, sizes.size)
        return float(np.max(loads / np.where(sizes > 0, sizes, np.inf)))

    low, best = 1.0, needed(1e15)
    while best and best > low * 1.002 and not watch.expired:
        middle = math.sqrt(low * best)
        if (scale := needed(middle)) is None:
            low = middle
        else:
            best = scale
    return best if best and best > 1 else None


def _least_count(candidates: Candidates, km: Floats, limit: float, watch: Watch) -> int | None:
    """With a price on nothing but centers, the solver opens as few as it can."""
    free = replace(candidates, open_count=None)
    problem = free.with_costs(_allowed(km, limit), [1.0] * len(free.centers))
    found = discrete.solve(problem, watch.within(2 * _TRIAL_SECONDS).quiet())
    return len(found.open) if len(found.open) > (candidates.open_count or 0) else None
