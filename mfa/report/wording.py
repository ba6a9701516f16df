"""The sentences and headline figures of a result. Plain text: whoever shows it escapes it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from mfa.basics.text import count, listing, quote
from mfa.investment.appraisal import Result
from mfa.investment.finance import InvestmentCase
from mfa.study import Study
from mfa.study.assumptions import DECLARATIONS, Assumptions
from mfa.study.units import Units, duration, percent

ORDERING_LABELS = {
    "eoq": "Economic order quantity",
    "transport-aware": "Transport-aware",
    "given": "Deliveries as given",
}


@dataclass(frozen=True)
class Figure:
    label: str
    text: str
    help: str = ""


def units_of(result: Result) -> Units:
    return Units.of(result.study.assumptions)


def assumptions_used(result: Result) -> Assumptions:
    """The study's, with the vehicle that the tours assumed if none was given."""
    assumed, routes = result.study.assumptions, result.study.routes
    if routes and result.on_tours:
        return replace(assumed, vehicle_capacity=routes.vehicle_capacity)
    return assumed


def network_name(result: Result) -> str:
    return count(len(result.plan.open), "center")


def verdict(result: Result) -> str:
    """The answer in one sentence."""
    case, money = result.finance, units_of(result).money
    one = len(result.plan.open) == 1
    subject, s = ("This center", "s") if one else (f"These {network_name(result)}", "")
    horizon = count(result.study.assumptions.horizon_years, "year")
    saving, investment = money(abs(case.annual_saving)), money(case.investment)
    if case.annual_saving <= 0:
        change = (
            f"cost{s} {saving} a year more than" if case.annual_saving else f"cost{s} the same as"
        )
        never = f", so the {investment} invested never pays back" if case.investment else ""
        return f"{subject} {change} today{never}."
    if not case.investment:
        return f"{subject} save{s} {saving} a year, with nothing to invest."
    if case.break_even_years is None:
        return (
            f"{subject} save{s} {saving} a year, too little to pay back {investment} "
            f"within {horizon}."
        )
    pays = f"{subject} save{s} {saving} a year and pay{s} back {investment}"
    pays += f" in {duration(case.break_even_years)}"
    return f"{pays}." if case.npv >= 0 else f"{pays}, too slowly for your discount rate."


def recommendation(result: Result) -> str:
    case, money = result.finance, units_of(result).money
    horizon = count(result.study.assumptions.horizon_years, "year")
    if case.npv > 0:
        return f"Go ahead: the plan is worth {money(case.npv)} over {horizon}"
    if case.npv < 0:
        return f"Keep today's network: the plan loses {money(-case.npv)} over {horizon}"
    return "Keep today's network: the plan gains nothing"


def payback_text(years: float | None, case: InvestmentCase) -> str:
    if not (case.investment or case.annual_saving):
        return "No change"
    if years is None:
        horizon = count(case.assumptions.horizon_years, "year")
        return f"Over {horizon}" if case.annual_saving > 0 else "Never"
    return duration(years) if years else "At once"


def headline_figures(result: Result) -> list[Figure]:
    """Saving, investment, break-even and NPV, in that order."""
    case, money, assumed = result.finance, units_of(result).money, result.study.assumptions
    today, plan = money(result.baseline.annual_cost), money(result.plan.annual_cost)
    return [
        Figure("Saving a year", money(case.annual_saving), f"{today} today, {plan} in the plan."),
        Figure("Investment", money(case.investment), "Paid once, at the start, for new centers."),
        Figure(
            "Break-even",
            payback_text(case.break_even_years, case),
            "When the savings, added up, reach the investment.",
        ),
        Figure(
            "Net present value",
            money(case.npv),
            f"{count(assumed.horizon_years, 'year')} of savings, discounted at "
            f"{rate(assumed.discount_rate)}, less the investment.",
        ),
    ]


def case_figures(result: Result) -> list[Figure]:
    """NPV, IRR, break-even and discounted payback, in that order."""
    case = result.finance
    *_, break_even, npv = headline_figures(result)
    irr_help = "The discount rate at which the net present value would be zero."
    if case.irr is None:
        irr_help = f"There is none, since nothing is {'saved' if case.investment else 'invested'}."
    return [
        npv,
        Figure(
            "Internal rate of return", "No IRR" if case.irr is None else percent(case.irr), irr_help
        ),
        break_even,
        Figure(
            "Discounted payback",
            payback_text(case.discounted_payback_years, case),
            "Break-even, with each year's saving discounted.",
        ),
    ]


def rate(fraction: float) -> str:
    return f"{round(fraction * 100, 4):g}%".replace("-", "−")


def conventions(result: Result) -> str:
    assumed = result.study.assumptions
    by_year = len(assumed.growth_rates) > 1
    growth = (
        "at the rates set for each year" if by_year else f"{rate(assumed.growth_rates[0])} a year"
    )
    return (
        f"The investment is paid now. Savings grow {growth}, count for "
        f"{count(assumed.horizon_years, 'year')} and are discounted at "
        f"{rate(assumed.discount_rate)} from each year's end. "
        "Nominal, before tax, no salvage value."
    )


def standing(result: Result) -> str:
    """How good the plan is known to be, and among what."""
    solution = result.study.solution
    if solution and solution.decided == "placement":
        return "Best placement found. Free placement cannot be proven best."
    if solution and solution.decided == "routing":
        if result.on_tours:
            return "Best tours found. Routing cannot be proven best."
        return "The allocation made for shared tours, priced by direct trips."
    among = "allocation to these centers"
    if solution and solution.decided == "choice":
        size = f"{solution.open_count:,} of" if solution.open_count else "centers among"
        among = f"choice of {size} {count(solution.candidates, 'candidate')}"
    if result.status == "optimal":
        closeness = ", to within 0.01%" if (result.gap or 0) > 1e-6 else ""
        return f"Proven best {among}{closeness}."
    if result.gap is None:
        return f"Best {among} found so far."
    shown = percent(max(result.gap * 1.05, 1e-4))
    return f"Best {among} found: within {shown} of the best possible."


def opened_and_closed(before: Study, after: Study) -> str | None:
    """For a solve whose purpose is not to choose centers."""
    was, now = ([quote(c.name) for c in study.centers if c.open] for study in (before, after))
    opened, closed = [n for n in now if n not in was], [n for n in was if n not in now]
    changes = [
        f"{verb} {listing(names)}"
        for verb, names in (("opens", opened), ("closes", closed))
        if names
    ]
    return (
        f"Among the optional centers, the plan now {', and '.join(changes)}." if changes else None
    )


def assumption_text(assumptions: Assumptions, name: str) -> str:
    return value_text(assumptions, name, getattr(assumptions, name))


def value_text(assumptions: Assumptions, name: str, value: Any) -> str:
    """A value of this assumption with its unit, as on screen."""
    declared, units = DECLARATIONS[name], Units.of(assumptions)
    if value is None:
        return "none"
    if isinstance(value, str):
        return ORDERING_LABELS[value] if name == "ordering" else value
    if declared.is_rate:
        rates = value if isinstance(value, tuple) else (value,)
        return ", ".join(map(rate, rates)) + (" by year" if len(rates) > 1 else " a year")
    shown = value * units.scale_of(declared)
    number = f"{shown:,.{2 if shown >= 1 else 6}f}".rstrip("0").rstrip(".")
    unit = units.unit_of(declared)
    if declared.unit.startswith("$"):
        number += "0" * (number[-2:-1] == ".")
        return f"{units.prefix}{number}{unit.removeprefix(units.currency)}"
    return f"{number} {'year' if (number, unit) == ('1', 'years') else unit}"
