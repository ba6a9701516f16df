"""The figures that may be off, and the ledger when they are. Centers and allocation are held."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.centers import Outlay
from mfa.costing.plan import Plan
from mfa.costing.service import service_for
from mfa.costing.terms import TERMS, PooledTerm
from mfa.investment.appraisal import Result
from mfa.investment.ledger import Ledger, Outlook
from mfa.study.assumptions import DERIVED, FARE, TARIFF
from mfa.study.ranges import usual_range

# By figure, its change in each case, as a fraction. A figure that is left out does not change.
Changes = Mapping[str, Floats]

# These can change the size of a delivery, so the branches are priced again with them.
PRICES = {
    "fare": (*FARE, *TARIFF, "cost_per_hour"),
    "holding": ("holding_cost",),
    "order": ("order_cost",),
}
_COVERED_BY_PRICES = ("transport", "inventory")


def labels() -> dict[str, str]:
    """Every figure that could be varied. Each further cost term is one."""
    return {
        "fare": "Freight price",
        "demand": "Demand",
        "holding": "Holding cost",
        "order": "Order cost",
        **{t.key: f"{t.label} cost" for t in TERMS if t.key not in _COVERED_BY_PRICES},
        "investment": "Investment",
        "closing": "Closing cost",
        "working_capital": "Working capital",
        "build": "Time to build",
        "residual": "Residual value",
        "growth": "Growth of prices",
        "demand_growth": "Growth of demand",
        "discount": "Discount rate",
        "tax": "Tax rate",
    }


def figures_that_matter(result: Result) -> list[str]:
    """Those that move this study's NPV. A tax or growth that it does not have is not invented."""
    assumed, npv = result.study.assumptions, result.finance.npv
    absent = {"tax": not assumed.tax_rate, "demand_growth": not assumed.demand_growth}
    noise = 0.005 + 1e-9 * abs(result.present_cost)
    return [
        name
        for name in labels()
        if not absent.get(name)
        and any(abs(npv_with(result, name, end) - npv) > noise for end in usual_range(name))
    ]


def term_savings(
    result: Result, network: Plan, prices: Mapping[str, float], levels: Floats
) -> Floats:
    """By level of demand and by term, with the figures of PRICES changed by these shares."""
    factors = {name: 1 + change for key, change in prices.items() for name in PRICES[key]}
    study = result.study
    assumed = study.assumptions.scaled(factors)
    distinct, position = np.unique(levels, return_inverse=True)
    costs = []
    for plan in (result.baseline, network):
        service = service_for(study, plan.service.trips, prices=assumed)
        costs.append([list(plan.costs_at(level, service).values()) for level in distinct.tolist()])
    savings: Floats = np.subtract(costs[0], costs[1])[position]
    for column, term in enumerate(TERMS):
        if isinstance(term, PooledTerm) and (price := term.price(study)):
            savings[:, column] *= term.price(replace(study, assumptions=assumed)) / price
    return savings


def term_factors(result: Result, changes: Changes, cases: int) -> Floats:
    """By case and by term."""
    assumed = result.study.assumptions
    if assumed.source_of("inbound_per_unit_km") == DERIVED and "fare" in changes:
        # The same trucks bring the goods in, so their price moves both legs.
        both = (1 + changes["fare"]) * (1 + changes.get("inbound", 0.0)) - 1
        changes = {**changes, "inbound": both}
    shares: Floats = np.stack([changes.get(term.key, np.zeros(cases)) for term in TERMS], axis=1)
    return shares + 1.0


def outlook_with(result: Result, changes: Changes, cases: int) -> Outlook:
    outlook = result.finance.ledger.outlook

    def change(name: str) -> Floats:
        return changes.get(name, np.zeros(cases))

    def regrown(index: Floats, points: Floats) -> Floats:
        steps = np.maximum(index[1:] / index[:-1] + points[:, None], 0)
        return np.cumprod(np.insert(steps, 0, 1.0, axis=1), axis=1, dtype=np.float64)

    return replace(
        outlook,
        prices=regrown(outlook.prices, change("growth")),
        demand=regrown(outlook.demand, change("demand_growth")) * (1 + change("demand"))[:, None],
        discount_rate=np.maximum(outlook.discount_rate + change("discount"), 0),
        tax_rate=np.clip(outlook.tax_rate + change("tax"), 0, 1),
        residual_share=outlook.residual_share * (1 + change("residual")),
        build_years=outlook.build_years * (1 + change("build")),
    )


def outlay_with(changes: Changes, outlay: Outlay) -> Outlay:
    names = ("investment", "investment", "closing", "working_capital")
    amounts = zip(outlay, names, strict=True)
    return Outlay(*(amount * (1 + changes.get(name, 0.0)) for amount, name in amounts))


def ledger_with(result: Result, changed: Mapping[str, float]) -> Ledger:
    """One case, priced exactly."""
    changes = {name: np.array([change]) for name, change in changed.items()}
    outlook = outlook_with(result, changes, 1)
    prices = {name: change for name, change in changed.items() if name in PRICES}

    def savings_of(network: Plan) -> Floats:
        if prices or "demand" in changed or "demand_growth" in changed:
            by_term = term_savings(result, network, prices, outlook.demand[0])
        else:
            today, plan = result.baseline.by_year, network.by_year
            by_term = np.transpose([today[term.key] - plan[term.key] for term in TERMS])
        return term_factors(result, changes, 1) @ by_term.T

    return result.ledger_from(savings_of, partial(outlay_with, changes), outlook)


def npv_with(result: Result, name: str, change: float) -> float:
    return float(ledger_with(result, {name: change}).npv[0])
