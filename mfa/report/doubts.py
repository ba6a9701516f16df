"""Figures that no manager would believe, each with its likely cause."""

from __future__ import annotations

import numpy as np

from mfa.basics.text import count, listing, quote
from mfa.costing.distances import supply_km
from mfa.costing.plan import SLACK, broken_rule
from mfa.investment.appraisal import Result
from mfa.investment.bridge import as_run_today
from mfa.investment.decision import is_example
from mfa.report.over_water import crossings
from mfa.report.wording import amount, units_of
from mfa.study.assumptions import DECLARATIONS, DEFAULTS, DERIVED, FARE, ROUTES, USER
from mfa.study.units import duration, percent

_TOO_SOON_YEARS = 4 / 52
_FAR_FROM_THE_BILL = 1.25
_NEARLY_EMPTY = 0.1


def doubts(result: Result) -> list[str]:
    checks = (
        _loads, _payback, _bill, _crossings, _without_effect, _closed_source, _today_breaks_a_rule,
    )  # fmt: skip
    return [doubt for check in checks if (doubt := check(result))]


def typical_delivery(result: Result) -> str:
    """Of today's network, at the branch in the middle by its freight."""
    study, service, units = result.study, result.baseline.service, units_of(result)
    served = np.flatnonzero(study.branches.annual_demand)
    branch = served[np.argsort(service.transport[served])[served.size // 2]]
    deliveries, lot = service.ordering.deliveries[branch], service.ordering.lot_size[branch]
    truck = study.assumptions.vehicle_capacity
    full = f" ({percent(lot / truck)} of a truck)" if truck else ""
    cost = units.money(service.transport[branch] / deliveries)
    return (
        f"A typical branch, {quote(study.branches.names[branch])}, gets {amount(deliveries)} "
        f"deliveries a year of {amount(lot)} units{full}. Each goes "
        f"{units.distance(service.trips.out_km[branch])} and costs {cost}."
    )


def _loads(result: Result) -> str | None:
    study, lots = result.study, result.plan.service.ordering.lot_size
    truck = study.assumptions.vehicle_capacity
    if not truck or result.on_tours or study.assumptions.freight != "trips":
        return None
    if too_large := int((lots > truck * SLACK).sum()):
        return (
            f"At {count(too_large, 'branch')} a delivery is larger than the truck: "
            f"{study.branches.describe(int(lots.argmax()))} gets {amount(lots.max())} units, and a "
            f"truck holds {amount(truck)}. The deliveries a year are too few, or the two are in "
            "different units."
        )
    full = (
        study.branches.annual_demand.sum() / result.plan.service.ordering.deliveries.sum() / truck
    )
    if full < _NEARLY_EMPTY and study.assumptions.actual_freight is None:
        return (
            f"Each delivery is priced as a round trip of its own, in a truck that is "
            f"{percent(full)} full. If your trucks make several stops, freight is overstated: "
            "match it to last year's bill, or plan tours."
        )
    return None


def _payback(result: Result) -> str | None:
    case, study = result.finance, result.study
    years = (case.break_even_years or 0) - study.assumptions.build_months / 12
    if study.is_sample or case.investment <= 0 or not 0 < years < _TOO_SOON_YEARS:
        return None
    cause = "Check the cost of opening a center, the freight price and the period of the demand."
    if is_example(study, "opening_cost"):
        example = units_of(result).money(study.assumptions.opening_cost)
        cause = f"The likely cause is the example of {example} to open a center."
    return f"A payback in {duration(years)} is too good to be true. {cause}"


def _bill(result: Result) -> str | None:
    bill, money = result.study.assumptions.actual_freight, units_of(result).money
    if bill is None:
        return None
    modelled = as_run_today(result.study).transport_cost
    if 1 / _FAR_FROM_THE_BILL <= modelled / bill <= _FAR_FROM_THE_BILL:
        return None
    cause = "deliveries are smaller or dearer than assumed, or the list covers less than a year"
    if modelled > bill:
        cause = "deliveries are larger than assumed or share trucks, or demand is counted twice"
    return (
        f"The model puts today's freight at {money(modelled)}, against a bill of {money(bill)}, so "
        f"the saving is as far off. Most likely {cause}."
    )


def _crossings(result: Result) -> str | None:
    found = crossings(result)
    return found.note if found and found.could_decide else None


def _without_effect(result: Result) -> str | None:
    study, assumed = result.study, result.study.assumptions
    said = []
    if assumed.inbound_per_unit_km and not study.plants:
        said.append("The inbound rate has no effect, as no plant says where goods come from.")
    if assumed.safety_stock_weeks and not assumed.holding_cost:
        said.append("The safety stock has no effect, as the holding cost is 0.")
    # Under a tariff, a full truck's price may still give the inbound rate.
    in_use = FARE if assumed.source_of("inbound_per_unit_km") == DERIVED else ()
    idle = [
        declared.title.lower()
        for name, declared in DECLARATIONS.items()
        if not (declared.applies(assumed) or name in in_use or declared.group == ROUTES)
        and assumed.source_of(name) == USER
        and getattr(assumed, name) not in (0, DEFAULTS[name])
    ]
    if idle:
        tax = "" if assumed.tax_rate or "depreciation" not in idle else ", with no tax"
        how = [
            DECLARATIONS[n].choices[getattr(assumed, n)].lower() for n in ("freight", "ordering")
        ]
        said.append(f"No effect under these settings ({', '.join(how)}{tax}): {listing(idle)}.")
    return " ".join(said)


def _closed_source(result: Result) -> str | None:
    study = result.study
    closing = [center for center in study.centers if center.today and not center.open]
    if not (closing and study.plants and study.assumptions.inbound_per_unit_km):
        return None
    sources = {study.plants[np.argmin(supply_km(study, c))] for c in study.centers if c.open}
    if not (closed := [center for center in closing if center.as_plant() in sources]):
        return None
    return (
        f"Goods are still taken to come from {listing([quote(c.name) for c in closed], 3)}, which "
        "the plan closes. If no plant or port is there, say where they really come from."
    )


def _today_breaks_a_rule(result: Result) -> str | None:
    if result.finance.npv >= 0 or not (fault := broken_rule(result.study, result.baseline)):
        return None
    return f"Today's network is cheaper only because it breaks your rules: {fault}."
