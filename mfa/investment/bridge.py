"""From today's yearly cost to the plan's, step by step; and today's against what was spent."""

from __future__ import annotations

from dataclasses import dataclass

from mfa.basics.errors import InputError
from mfa.costing.plan import Plan, price_plan
from mfa.costing.service import service_for
from mfa.costing.terms import TERMS
from mfa.investment.allocation import todays_plan
from mfa.investment.appraisal import Result
from mfa.study import Study
from mfa.study.assumptions import DERIVED, FARE, TARIFF

_CALIBRATION_ROUNDS = 10


@dataclass(frozen=True)
class Bridge:
    today: float
    # The change in yearly cost by cause. Causes that change nothing are left out.
    steps: dict[str, float]
    plan: float


def as_run_today(study: Study) -> Plan:
    """Today's network without the transport-aware ordering that the study may be trying out."""
    if study.assumptions.ordering == "transport-aware":
        usual = "given" if study.deliveries_known else "eoq"
        study = study.with_assumptions(ordering=usual)
    return todays_plan(study)


def cost_bridge(result: Result) -> Bridge:
    today, baseline, plan = as_run_today(result.study), result.baseline, result.plan
    direct = result.direct.baseline
    # Rounding the deliveries to fit a cycle is no gain from routing, so it is a step of its own.
    trips = direct.service.trips._replace(scheduled=baseline.service.trips.scheduled)
    rounded = price_plan(result.study, direct.open, direct.assignment, trips, None)
    steps = {
        "Ordering policy": direct.annual_cost - today.annual_cost,
        "Whole visits": rounded.annual_cost - direct.annual_cost,
        "Shared tours": baseline.annual_cost - rounded.annual_cost,
    }
    for term in TERMS:
        # Beside "Shared tours", a step called "Transport" would not say what it is.
        label = "Centers" if result.on_tours and term.key == "transport" else term.label
        steps[label] = plan.costs[term.key] - baseline.costs[term.key]
    noticeable = {name: change for name, change in steps.items() if abs(change) >= 0.005}
    return Bridge(today.annual_cost, noticeable, plan.annual_cost)


def calibrated(study: Study) -> Study:
    """Scale the fare, or the whole tariff, until today's transport costs what was really spent."""
    bill = study.assumptions.actual_freight
    if bill is None:
        raise InputError("Enter last year's freight bill first.")
    # At other prices a branch may be cheaper from another of today's centers.
    tried, today = [], as_run_today(study)
    for _ in range(_CALIBRATION_ROUNDS):
        study = _scaled_to(bill, study, today)
        today = as_run_today(study)
        tried.append((abs(today.transport_cost - bill), study))
        if tried[-1][0] <= 1e-9 * bill:
            break
    return min(tried, key=lambda each: each[0])[1]


def _scaled_to(bill: float, study: Study, today: Plan) -> Study:
    assumed = study.assumptions
    prices = TARIFF if assumed.freight == "tariff" else FARE
    free = today.service.assumed.scaled(dict.fromkeys(prices, 0.0))
    for_time = float(service_for(study, today.service.trips, prices=free).transport.sum())
    scalable, left = today.transport_cost - for_time, bill - for_time
    if scalable <= 0 or left <= 0:
        raise InputError(
            "No freight price gives that bill: either the price or the distance is 0, or the cost "
            "of time alone exceeds it. Check those assumptions."
        )
    scale = left / scalable
    scaled = {name: getattr(assumed, name) * scale for name in prices}
    return study.assuming(assumed.updated(scaled, DERIVED))
