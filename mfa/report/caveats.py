"""What a reader must know before trusting the figures."""

from __future__ import annotations

import numpy as np

from mfa.basics.sphere import great_circle_km
from mfa.basics.text import listing, quote
from mfa.costing.centers import largest_load
from mfa.costing.plan import SLACK, evaluate
from mfa.costing.tours import measure_tours
from mfa.investment.allocation import cheapest_center
from mfa.investment.appraisal import Result
from mfa.investment.bridge import as_run_today
from mfa.report.advice import not_ready, other_examples
from mfa.report.doubts import doubts
from mfa.report.promise import promise_note
from mfa.report.road_notes import road_notes
from mfa.report.rollout import paid_from_savings, rules_on_the_way
from mfa.report.wording import units_of
from mfa.study import Study
from mfa.study.units import percent

SAMPLE_NOTE = (
    "Sample: a published case study (Aguirre Bello et al., 2021). Its 170 branches are at stand-in "
    "Mexican towns, so totals differ from the published ones."
)


def left_out(result: Result) -> str | None:
    """The costs that the paper also ignores. Both flatter a plan with more centers."""
    study, missing = result.study, []
    if result.changes_nothing:
        return None
    new = [center for center in study.centers if center.open and not center.today]
    unpriced = [center for center in new if center.running_cost is None]
    flatters = len(result.plan.open) > len(result.baseline.open)
    if not (result.plan.running_cost or result.baseline.running_cost):
        missing.append("running the centers")
    elif unpriced and not study.assumptions.running_cost:
        some = f"{len(unpriced):,} of " if len(unpriced) < len(new) else ""
        missing.append(f"running {some}the new centers")
        flatters = True
    if not (study.plants and study.assumptions.inbound_per_unit_km):
        missing.append("getting goods to them" if missing else "getting goods to the centers")
    if not missing:
        return None
    gain = "saving" if result.finance.annual_saving > 0 else "plan"
    return f"Not counted: {listing(missing)}{f', which flatters the {gain}' if flatters else ''}."


def caveats(result: Result) -> list[str]:
    """The small print, which follows the warnings."""
    study, notes = result.study, []
    if guessed := [quote(center.name) for center in study.centers if center.guessed]:
        notes.append(f"The saving rests on a guessed position for {listing(guessed, 2)}.")
    if study.branches.demand_assumed:
        demand = study.branches.annual_demand[0]
        notes.append(f"Every branch is assumed to need {demand:,.0f} units a year.")
    notes += filter(
        None,
        [
            left_out(result),
            promise_note(result),
            rules_on_the_way(result) if result.steps else None,
            paid_from_savings(result),
            other_examples(result),
            _estimated(study),
            _reallocation(result),
            *road_notes(result),
        ],
    )
    if study.assumptions.ordering == "transport-aware":
        notes.append("Today is costed with the same ordering, so the saving is the centers' alone.")
    if result.on_tours:
        notes.append("Today is costed on shared tours too, so the saving is the centers' alone.")
        notes += unequal_tours(study)
        if study.roads and not study.roads.between:
            notes.append("The distance table has no legs between branches, so those are estimates.")
    if study.is_sample:
        notes.append(SAMPLE_NOTE)
    return notes


def why_nothing_pays(result: Result) -> str | None:
    """Where the reason is that goods go in full trucks either way."""
    study, lots = result.study, result.baseline.service.ordering
    assumed = study.assumptions
    rate, truck = assumed.full_truck_rate, assumed.vehicle_capacity
    if not (result.changes_nothing and rate and truck and assumed.freight == "trips"):
        return None
    in_full_trucks = lots.demand[lots.lot_size >= 0.9 * truck].sum() / lots.demand.sum()
    if not study.plants or assumed.inbound_per_unit_km < rate / SLACK or in_full_trucks < 0.8:
        return None
    return (
        "Deliveries already go in full trucks, and goods would reach a new center at the same "
        "price, so it would only add a stop. That changes if branches need smaller, more frequent "
        "deliveries, or if goods can be brought in more cheaply."
    )


def unequal_tours(study: Study) -> list[str]:
    """How today's tours and the plan's were not found alike."""
    routes, limit, notes = study.routes, study.assumptions.max_tour_hours, []
    if not routes:
        return []
    if routes.stopped:
        notes.append(
            "The search was stopped before both networks had equal time, so the saving is rough. "
            "Let it finish before quoting it."
        )
    if limit and (hours := measure_tours(study, routes.today).hours.max()) > limit * SLACK:
        notes.append(
            f"Today's network cannot keep to {limit:,g} hours a tour, so its tours take up to "
            f"{hours:,.1f}."
        )
    return notes


def _estimated(study: Study) -> str | None:
    if not study.roads:
        return None
    used = [center for center in study.centers if center.open or center.today]
    estimated = [quote(center.name) for center in used if not study.roads.from_center(center)]
    if not estimated:
        return None
    note = f"Distances from {listing(estimated, 2)} are estimates: the table does not cover there."
    measured = [(c, roads) for c in used if (roads := study.roads.from_center(c))]
    direct = sum(great_circle_km(c.vector, study.branches.vectors).sum() for c, _ in measured)
    detour = sum(roads.km.sum() / 2 for _, roads in measured) / (direct or np.inf)
    if detour > study.assumptions.detour_factor + 0.03 and not study.assumptions.by_road:
        note += f" Its roads suggest a detour of {detour:.2f}; set that to compare like with like."
    return note


def _reallocation(result: Result) -> str | None:
    study = result.study
    if not study.branches.served_by or len(study.today_indices) < 2:
        return None
    centers = study.today_indices
    tidied = evaluate(study, centers, cheapest_center(study, centers), result.baseline)
    gain = result.direct.baseline.annual_cost - tidied.annual_cost
    if gain < 0.001 * result.baseline.annual_cost:
        return None
    money = units_of(result).money(gain)
    room = np.array([largest_load(study, center) for center in study.centers])
    unless = ", if they had the capacity" if (tidied.loads > room * SLACK).any() else ""
    lead = "On direct trips, reassigning" if result.on_tours else "Reassigning"
    return f"{lead} branches among today's centers would alone save {money} a year{unless}."


def warnings(result: Result) -> list[str]:
    """What stands beside the verdict, wherever that is shown."""
    return [*filter(None, [not_ready(result)]), *doubts(result)]


def reality_check(result: Result) -> str | None:
    actual = result.study.assumptions.actual_freight
    if actual is None:
        return None
    modelled, money = as_run_today(result.study).transport_cost, units_of(result).money
    off = modelled / actual - 1
    if abs(off) < 0.0005:
        return f"Today's modelled transport matches last year's {money(actual)}."
    return (
        f"Today's modelled transport is {money(modelled)}, {percent(abs(off))} "
        f"{'above' if off > 0 else 'below'} last year's {money(actual)}."
    )
