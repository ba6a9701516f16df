"""Place centers anywhere, under the study's rules. The result is the best found, never proven."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.errors import NoPlanError
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.basics.text import count
from mfa.costing.centers import capacity
from mfa.costing.plan import broken_rule, direct_trips
from mfa.costing.promise import is_promised, keeps_promise, share_within
from mfa.engines import discrete
from mfa.engines.continuous import place_around
from mfa.engines.watch import Progress, Watch
from mfa.investment.allocation import cheapest_center
from mfa.investment.appraisal import Result, priced
from mfa.investment.objective import Objective
from mfa.solve.audit import audit
from mfa.solve.broken_promise import unkept_by_placing
from mfa.solve.candidates import Candidates, branch_sites, nearest_is_best, open_centers
from mfa.solve.choice import choose_centers
from mfa.solve.diagnosis import short_of_capacity
from mfa.solve.relocation import Layout, moved, settle
from mfa.solve.request import Request
from mfa.solve.road_sites import landed
from mfa.solve.snapping import snapped
from mfa.solve.starting import with_movable_count
from mfa.study import Solution, Study
from mfa.study.units import Units

_SEEDED_SITES = 200
_SEEDED_PAIRS, _PROMISED_PAIRS = 400_000, 2_000_000
_STEP_SECONDS = 3.0


def place_centers(study: Study, request: Request, watch: Watch, effort: float = 1.0) -> Result:
    study = with_movable_count(study, request.place or 1)
    if shortage := short_of_capacity(open_centers(study)):
        raise NoPlanError(f"{shortage} Place more centers, or raise their capacity.")
    weights = _weights(study)
    # By road, the best layout in straight lines is only a start.
    share, care = (0.2, 0.2 * effort) if study.assumptions.by_road else (0.6, effort)
    best = landed(_free_layout(study, weights, watch.within(share * watch.remaining), care))
    if _is_weber(study):
        result = priced(best, cheapest_center(best, best.open_indices))
    else:
        result = _under_rules(study, best, weights, watch, effort)
    snap_cost = None
    if request.snap:
        free, result = result, snapped(result)
        snap_cost = result.plan.annual_cost - free.plan.annual_cost
    audit(result)
    assignment = tuple(result.plan.assignment.tolist())
    return result.solved(Solution(assignment, decided="placement", snap_cost=snap_cost))


def _is_weber(study: Study) -> bool:
    """Then cost is weight × distance, and the Weber solver's answer is the answer."""
    plain = nearest_is_best(study) and Objective.of(study).is_linear_in_distance
    return plain and not (study.assumptions.max_distance_km or is_promised(study))


def _weights(study: Study) -> Floats:
    """What a km costs each branch, on average up to twice its present distance."""
    opened = study.open_indices
    km = direct_trips(study, opened, cheapest_center(study, opened)).out_km
    weights = Objective.of(study).per_km_within(2 * float(km.mean()) + 1)
    # A minimum charge can leave a small branch indifferent, and it still needs a center nearby.
    demand = study.branches.annual_demand
    return np.maximum(weights, 1e-6 * weights.mean() * (demand > 0)) if weights.any() else demand


def _free_layout(
    study: Study, weights: Floats, watch: Watch, effort: float, seed: int = 0
) -> Study:
    branches = study.branches
    staying = [(c.latitude, c.longitude) for c in study.centers if c.open and not c.movable]
    now = [(c.latitude, c.longitude) for c in study.centers if c.movable]
    placed = place_around(
        np.column_stack([branches.latitude, branches.longitude]), weights, len(now),
        pinned=np.reshape(staying, (-1, 2)), start=None if seed else np.array(now),
        seed=seed, watch=watch.quiet(), effort=effort,
    )  # fmt: skip
    loads = np.bincount(placed.assignment, branches.annual_demand, len(placed.points)).astype(float)
    return _at_sites(study, unit_vectors(*placed.points[len(staying) :].T), loads[len(staying) :])


def _at_sites(study: Study, sites: Floats, loads: Floats | None = None) -> Study:
    """Each center takes the new site nearest to it, so that names and colours stay in their
    region; but where capacities differ, the largest takes the heaviest load."""
    movable = [center for center in study.centers if center.movable]
    sizes = [capacity(study, center) for center in movable]
    if loads is not None and len(set(sizes)) > 1:
        pairs = zip(np.argsort(sizes, kind="stable"), np.argsort(loads, kind="stable"), strict=True)
        return moved(study, {movable[own].key: sites[:, site] for own, site in pairs})
    km = np.array([great_circle_km(center.vector, sites) for center in movable])
    targets = {}
    for _ in movable:
        own, site = np.unravel_index(km.argmin(), km.shape)
        targets[movable[own].key] = sites[:, site]
        km[own], km[:, site] = np.inf, np.inf
    return moved(study, targets)


def _under_rules(study: Study, free: Study, weights: Floats, watch: Watch, effort: float) -> Result:
    by_road = study.assumptions.by_road
    # So that a search by road ends no worse than it began, however little time it has.
    best = settle(study, watch.within(0)) if by_road else None
    search = watch.within((0.5 if by_road else 0.8) * watch.remaining)
    tried: list[Layout | None] = []
    for start in _starts(study, free, weights, search, effort):
        layout = settle(start, search)
        # Moving toward a promise that is out of reach can lower the share that is served.
        tried += [layout, settle(start, search.within(0))] if is_promised(study) else []
        if layout and (best is None or layout.score < best.score):
            best = layout
        watch.report(Progress("Fitting the centers to the rules"))
        if search.expired:
            break
    if best and by_road and effort:
        watch.report(Progress("Trying sites along the roads", best.score[1]))
        layout = settle(best.study, watch.within(0.8 * watch.remaining), thorough=True)
        best = layout if layout and layout.score < best.score else best
    result = priced(best.study, best.assignment) if best else None
    kept = [result] if result and not broken_rule(result.study, result.plan) else []
    if open_centers(study).capacities or Objective.of(study).pools_stock or not kept:
        exact = watch.within(_STEP_SECONDS * effort).quiet()
        try:
            kept.append(
                choose_centers(best.study if best else free, Request(allocate_only=True), exact)
            )
        except NoPlanError as error:
            if not kept:
                closest = _tightest(best, watch) if best else None
                raise _unkept(tried) or _no_placement(study, closest, error) from error
    return min(kept, key=lambda each: each.present_cost)


def _starts(
    study: Study, free: Study, weights: Floats, watch: Watch, effort: float
) -> Iterator[Study]:
    yield from (free, study)
    with contextlib.suppress(NoPlanError):
        yield from _best_branch_sites(study, watch, _STEP_SECONDS * effort)
    tries = round(effort * np.clip(4_000 / len(weights), 1, 4 if study.assumptions.by_road else 12))
    for seed in range(1, tries + 1):
        # Evener weights spread the centers, which a distance limit calls for.
        generator = np.random.default_rng(seed)
        shaken = weights ** generator.random() * generator.lognormal(0, 0.5, len(weights))
        yield _free_layout(study, shaken, watch, 0, seed)


def _best_branch_sites(study: Study, watch: Watch, seconds: float) -> Iterator[Study]:
    """The exact solver on a spread of branch sites finds layouts that descent would miss."""
    most = _PROMISED_PAIRS if is_promised(study) else _SEEDED_PAIRS
    if study.pins or len(study.branches) * _SEEDED_SITES > most:
        return
    movable = [center for center in study.centers if center.movable]
    staying = [replace(c, optional=False) for c in study.centers if c.open and not c.movable]
    spread = np.random.default_rng(0).permutation(len(study.branches))[:_SEEDED_SITES]
    sites = branch_sites(study, spread.tolist())
    if len(sites) < len(movable):
        return
    uncapped = [replace(center, capacity=None) for center in staying]
    unbounded = study.with_assumptions(center_capacity=None)
    candidates = Candidates(unbounded, (*uncapped, *sites), len(staying) + len(movable))
    problem = candidates.problem(watch)
    found = discrete.solve(problem, watch.within(seconds).quiet(), gap=0.01)
    if found.cost is None and problem.far is not None:
        # The sites that come closest to the promise may yet keep it once they move.
        found = discrete.solve(problem.far_load_only(), watch.within(seconds).quiet(), gap=0.01)
    if found.cost is not None:
        chosen = [candidates.centers[row].vector for row in found.open if row >= len(staying)]
        yield _at_sites(study, np.transpose(chosen))


def _tightest(layout: Layout, watch: Watch) -> Result:
    """Bisect between the limit that failed and the farthest branch, for a limit that works."""
    result, low = priced(layout.study, layout.assignment), layout.study.assumptions.max_distance_km
    for _ in range(6):
        farthest = result.plan.service.trips.out_km.max()
        if low is None or farthest <= low:
            break
        limit = (low + farthest) / 2
        trial = settle(result.study.with_assumptions(max_distance_km=limit), watch)
        if trial and not trial.score[0]:
            result = priced(trial.study, trial.assignment)
        else:
            low = limit
    return result


def _unkept(tried: list[Layout | None]) -> NoPlanError | None:
    """If no layout kept the promise."""
    reached = [
        (each.study, direct_trips(each.study, each.study.open_indices, each.assignment).out_km)
        for each in filter(None, tried)
    ]
    widest = max(reached, key=lambda each: share_within(*each), default=None)
    return (
        NoPlanError(unkept_by_placing(*widest)) if widest and not keeps_promise(*widest) else None
    )


def _no_placement(study: Study, closest: Result | None, error: NoPlanError) -> NoPlanError:
    limit, units = study.assumptions.max_distance_km, Units.of(study.assumptions)
    placed = count(sum(center.movable for center in study.centers), "center")
    out_km = closest.plan.service.trips.out_km if closest else np.zeros(1)
    if limit is None or out_km.max() <= limit:
        return type(error)(f"No placement of {placed} was found that keeps to the rules. {error}")
    return NoPlanError(
        f"No placement of {placed} was found that keeps every branch within "
        f"{units.distance(limit)}: {study.branches.describe(int(out_km.argmax()))} stays too far. "
        f"Place more centers, or raise the limit to {units.distance_at_least(out_km.max())}."
    )
