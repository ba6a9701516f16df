"""Results as JSON data. docs/reference.md lists the keys; existing ones never change."""

from __future__ import annotations

from typing import Any

from mfa.costing.centers import capacity
from mfa.costing.plan import Plan
from mfa.costing.tours import measure_tours
from mfa.geography.sites import describe_site
from mfa.investment.appraisal import Result
from mfa.investment.decision import decision, example_values
from mfa.investment.finance import InvestmentCase
from mfa.report.caveats import caveats, warnings
from mfa.report.promise import served
from mfa.report.rollout import times_by_center
from mfa.report.wording import standing, verdict
from mfa.solve.phasing import phased
from mfa.study import Routes, Study, Tour
from mfa.study.units import Units


def summary(result: Result) -> dict[str, Any]:
    """What `mfa solve --json` prints."""
    study, case, plan = result.study, result.finance, result.plan
    names = [center.name for center in study.centers]
    centers = [
        {
            "name": center.name,
            "near": describe_site(center.latitude, center.longitude, Units()),
            "latitude": center.latitude,
            "longitude": center.longitude,
            "open": center.open,
            "today": center.today,
            "load": float(load),
            "capacity": size if (size := capacity(study, center)) < float("inf") else None,
        }
        for center, load in zip(study.centers, plan.loads, strict=True)
        # Today's centers belong to the plan only if it keeps them, or might have.
        if center.open or center.optional or not center.today
    ]
    assignment = dict(zip(study.branches.ids, (names[i] for i in plan.assignment), strict=True))
    amounts = {
        "baseline": result.baseline.annual_cost,
        "plan": plan.annual_cost,
        "investment": plan.investment,
        "saving": case.annual_saving,
    }
    grown = {name: case.future_value(amount) for name, amount in amounts.items()}
    return {
        **({"routes": _routes(study, study.routes)} if study.routes else {}),
        **({"rollout": _rollout(phased(result))} if study.rollout else {}),
        "status": result.status,
        "gap": result.gap,
        "bound": result.bound,
        "present_cost": result.present_cost,
        "verdict": verdict(result),
        "standing": standing(result),
        "recommendation": decision(result),
        "example_values": example_values(result),
        "baseline": {**_costs(result.baseline), "service_share": served(result, result.baseline)},
        "nearest_neighbour": _costs(result.nearest_neighbour),
        "plan": {
            **_costs(plan),
            "service_share": served(result, plan),
            "investment": plan.investment,
            "snap_cost": study.solution.snap_cost if study.solution else None,
            "centers": centers,
            "assignment": assignment,
        },
        "finance": {
            "annual_saving": case.annual_saving,
            "break_even_years": case.break_even_years,
            "npv": case.npv,
            "irr": case.irr,
            "rates_of_return": case.rates_of_return,
            "discounted_payback_years": case.discounted_payback_years,
            "cost_of_delay": [
                {"years": years, "cost": case.cost_of_delay(years)}
                for years in range(1, study.assumptions.horizon_years + 1)
            ],
            "future_value": [
                {"year": year, **{name: float(values[year]) for name, values in grown.items()}}
                for year in range(study.assumptions.horizon_years + 1)
            ],
            "cash_flows": _cash_flows(case),
        },
        "assumptions": study.assumptions.as_dict(),
        "notes": [*warnings(result), *caveats(result)],
    }


def _rollout(result: Result) -> dict[str, Any]:
    rollout = result.study.rollout
    assert rollout is not None
    return {
        "npv": result.finance.npv,
        "all_at_once_npv": result.all_at_once.finance.npv,
        "years": {center.name: time for center, time in times_by_center(result)},
        "proven": rollout.proven,
        "adopted": rollout.in_case,
    }


def _routes(study: Study, routes: Routes) -> dict[str, Any]:
    def listed(tours: tuple[Tour, ...]) -> list[dict[str, Any]]:
        measures = measure_tours(study, tours)
        return [
            {
                "period": tour.period + 1,
                "center": study.centers[tour.center].name,
                "stops": [study.branches.ids[stop] for stop in tour.stops],
                "loads": list(tour.loads),
                "km": float(km),
                "hours": float(hours),
            }
            for tour, km, hours in zip(tours, measures.km, measures.hours, strict=True)
        ]

    return {
        "cycles_per_year": study.assumptions.cycles_per_year,
        "periods": study.assumptions.periods_per_cycle,
        "vehicle_capacity": routes.vehicle_capacity,
        "tours": listed(routes.plan),
        "baseline_tours": listed(routes.today),
    }


def _costs(plan: Plan) -> dict[str, float]:
    parts = {f"{key}_cost": cost for key, cost in plan.costs.items()}
    return {**parts, "annual_cost": plan.annual_cost}


def _cash_flows(case: InvestmentCase) -> list[dict[str, float]]:
    ledger = case.ledger
    columns = {**ledger.lines, "net": ledger.net, "present_value": ledger.present_values}
    return [
        # Adding 0 turns −0.0 into 0.0.
        {"year": year, **{name: float(values[year]) + 0.0 for name, values in columns.items()}}
        for year in range(ledger.net.size)
    ]
