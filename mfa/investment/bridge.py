"""From today's yearly cost to the plan's, step by step; and today's against what was spent."""

from __future__ import annotations

from dataclasses import dataclass

from mfa.basics.errors import InputError
from mfa.costing.allocation import as_today
from mfa.costing.plan import Plan, evaluate, price_plan
from mfa.investment.appraisal import Result
from mfa.study import Study

_FARE_PARTS = ("fuel_per_km", "wage_per_km", "toll_per_km")


@dataclass(frozen=True)
class Bridge:
    today: float
    # The change in yearly cost by cause. Causes that change nothing are left out.
    steps: dict[str, float]
    plan: float


def as_run_today(study: Study) -> Plan:
    """Today's network without the transport-aware ordering that the study may be trying out."""
    if study.assumptions.ordering == "transport-aware":
        usual = "eoq" if study.branches.deliveries is None else "given"
        study = study.with_assumptions(ordering=usual)
    return evaluate(study, study.today_indices, as_today(study), built=True)


def cost_bridge(result: Result) -> Bridge:
    today, baseline, plan = as_run_today(result.study), result.baseline, result.plan
    direct = result.direct.baseline
    # Rounding the deliveries to fit a cycle is no gain from routing, so it is a step of its own.
    trips = direct.service.trips._replace(scheduled=baseline.service.trips.scheduled)
    rounded = price_plan(result.study, direct.open, direct.assignment, trips, built=True)
    steps = {
        "Ordering policy": direct.annual_cost - today.annual_cost,
        "Whole visits": rounded.annual_cost - direct.annual_cost,
        "Shared tours": baseline.annual_cost - rounded.annual_cost,
        "Centers" if result.on_tours else "Transport": plan.transport_cost
        - baseline.transport_cost,
        "Inventory": plan.inventory_cost - baseline.inventory_cost,
        "Running": plan.running_cost - baseline.running_cost,
        "Inbound": plan.inbound_cost - baseline.inbound_cost,
    }
    noticeable = {name: change for name, change in steps.items() if abs(change) >= 0.005}
    return Bridge(today.annual_cost, noticeable, plan.annual_cost)


def calibrated(study: Study) -> Study:
    """Scale fuel, wage and toll alike, until today's transport costs what was really spent."""
    assumed, today = study.assumptions, as_run_today(study)
    if assumed.actual_freight is None:
        raise InputError("Enter last year's freight spend first.")
    service = today.service
    by_distance = float(service.ordering.deliveries @ service.trips.round_trip_km)
    by_distance *= assumed.fare_per_km
    left = assumed.actual_freight - (today.transport_cost - by_distance)
    if by_distance <= 0 or left <= 0:
        raise InputError(
            "No fare gives that spend: either the fare or the distance is 0, or the cost of time "
            "alone exceeds it. Check those assumptions."
        )
    scale = left / by_distance
    return study.with_assumptions(**{name: getattr(assumed, name) * scale for name in _FARE_PARTS})
