"""The sentences and headline figures of a result. Plain text: whoever shows it escapes it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from mfa.basics.text import count, listing, quote
from mfa.basics.typed import shown_amount
from mfa.investment.appraisal import Result
from mfa.investment.finance import InvestmentCase
from mfa.investment.ledger import LINES
from mfa.study import Study
from mfa.study.assumptions import DECLARATIONS, Assumptions
from mfa.study.units import MINUS, Units, duration, percent, percent_at_least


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
    if result.changes_nothing:
        return f"The plan is today's network, which costs {money(result.plan.annual_cost)} a year."
    one = len(result.plan.open) == 1
    subject, s = ("This center", "s") if one else (f"These {network_name(result)}", "")
    horizon = count(result.study.assumptions.horizon_years, "year")
    if result.is_phased:
        return _phased_verdict(result, subject.lower(), one, horizon)
    saving, investment = money(abs(case.annual_saving)), money(case.investment)
    effect = f"save{s} {saving} a year"
    if case.annual_saving < 0:
        effect = f"cost{s} {saving} a year more than today"
    elif not case.annual_saving:
        effect = f"cost{s} the same as today"
    if (last := case.ledger.savings[-1]) * case.annual_saving < 0:
        turns = f"save{s} {money(last)}" if last > 0 else f"cost{s} {money(-last)} more"
        effect += f" at first (and {turns} by the last year)"
    if case.investment < 0:
        return f"{subject} {effect}, and closing brings in {money(-case.investment)} net."
    if not case.investment:
        return f"{subject} {effect}{', with nothing to invest' * (case.annual_saving > 0)}."
    if case.break_even_years is None:
        if case.annual_saving <= 0:
            return f"{subject} {effect}, so the {investment} invested never pays back."
        return f"{subject} {effect}, too little to pay back {investment} within {horizon}."
    pays = f"{subject} {effect} and pay{s} back {investment} in {duration(case.break_even_years)}"
    return f"{pays}." if case.npv >= 0 else f"{pays}, too slowly for your discount rate."


def _phased_verdict(result: Result, subject: str, one: bool, horizon: str) -> str:
    case, money = result.finance, units_of(result).money
    years = count(result.steps[-1].time, "year")
    effect = f"save{'s' * one} {money(case.annual_saving)} a year once complete"
    if case.annual_saving <= 0:
        # Only growth makes such a plan pay.
        effect = f"{'is' if one else 'are'} worth {money(case.npv)}"
    worth = f"Phased over {years}, {subject} {effect}"
    if case.investment <= 0:
        return f"{worth}, with nothing to invest on balance."
    if case.break_even_years is None:
        return f"{worth}, and the {money(case.investment)} invested is not back within {horizon}."
    return f"{worth}, for {money(case.investment)} invested in all."


def payback_text(years: float | None, case: InvestmentCase) -> str:
    if not case.ledger.net.any():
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
        Figure(
            "Saving a year",
            money(case.annual_saving),
            f"{today} today, {plan} in the plan{' once it is complete' * result.is_phased}.",
        ),
        Figure("Investment", money(case.investment), investment_parts(result)),
        Figure(
            "Break-even",
            payback_text(case.break_even_years, case),
            "When the cash flows, added up, rise through zero for good.",
        ),
        Figure(
            "Net present value",
            money(case.npv),
            f"{count(assumed.horizon_years, 'year')} of savings{_after_tax(assumed)}, "
            f"discounted at {rate(assumed.discount_rate)}, less the investment.",
        ),
    ]


def case_figures(result: Result) -> list[Figure]:
    """NPV, IRR, break-even and discounted payback, in that order."""
    case = result.finance
    *_, break_even, npv = headline_figures(result)
    irr_help = irr_note(case) or "The discount rate at which the net present value would be zero."
    if case.irr is None:
        irr_help = "There is none: no discount rate brings the net present value to zero."
    return [
        npv,
        Figure(
            "Internal rate of return", "No IRR" if case.irr is None else percent(case.irr), irr_help
        ),
        break_even,
        Figure(
            "Discounted payback",
            payback_text(case.discounted_payback_years, case),
            "Break-even, with each year's cash flow discounted.",
        ),
    ]


def investment_parts(result: Result) -> str:
    if result.is_phased:
        return "All the steps of the roll-out, each at the prices of its year."
    money, lines = units_of(result).money, result.finance.ledger.lines
    parts = [f"{LINES[key].lower()} {money(-line[0])}" for key, line in lines.items() if line[0]]
    return f"Paid at the start: {listing(parts)}." if parts else "Nothing is paid at the start."


def irr_note(case: InvestmentCase) -> str | None:
    """Where the rate of return cannot be read in the usual way."""
    if case.irr is None:
        return None
    if case.sign_changes > 1:
        others = [percent(rate) for rate in case.rates_of_return if rate != case.irr]
        which = "this is the only rate at which their value is zero"
        if others:
            which = f"the rate shown is the nearest to your discount rate, beside {listing(others)}"
        return f"The cash flows change sign {case.sign_changes} times; {which}. Go by the NPV."
    flows = case.ledger.net
    if flows[flows != 0][0] > 0:
        return "Money comes in first, so the rate of return is a borrowing rate: lower is better."
    return None


def _after_tax(assumed: Assumptions) -> str:
    return " after tax" if assumed.tax_rate else ""


def amount(number: float) -> str:
    """A count of goods or deliveries, with decimals only where it is small."""
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def rate(fraction: float) -> str:
    return f"{round(fraction * 100, 4):g}%".replace("-", "−")


def conventions(result: Result) -> str:
    assumed = result.study.assumptions

    def pace(name: str) -> str:
        rates = assumed.rates(name)
        return "at the rates set for each year" if len(rates) > 1 else f"{rate(rates[0])} a year"

    start = f" and savings start after {assumption_text(assumed, 'build_months')}"
    demand = f" and demand {pace('demand_growth')}" if assumed.demand_growth else ""
    tax = "before tax"
    if assumed.tax_rate:
        years = count(assumed.depreciation_years, "year")
        tax = f"after {rate(assumed.tax_rate)} tax with depreciation over {years}"
    residual = f"{rate(assumed.residual_share)}" if assumed.residual_share else "no"
    paid = "Each step is paid in its year" if result.is_phased else "The investment is paid now"
    sentences = [
        f"{paid}{start if assumed.build_months else ''}.",
        f"Prices grow {pace('growth_rate')}{demand}.",
        f"Savings count for {count(assumed.horizon_years, 'year')} and are discounted at "
        f"{rate(assumed.discount_rate)} from each year's end.",
        f"Nominal, {tax}, {residual} residual value.",
        irr_note(result.finance),
    ]
    return " ".join(filter(None, sentences))


def standing(result: Result) -> str:
    """How good the plan is known to be, and among what."""
    solution = result.study.solution
    if solution and solution.decided == "placement":
        return "Best placement found. Free placement cannot be proven best."
    if solution and solution.decided == "towns":
        return "The best network that a search of towns found. It cannot be proven best."
    if result.on_tours:
        return "Best tours found. Routing cannot be proven best."
    among = "way to serve the branches from these centers"
    if solution and solution.decided == "choice":
        size = f"{solution.open_count:,} of" if solution.open_count else "centers among"
        among = f"choice of {size} {count(solution.candidates, 'candidate')}"
    if result.status == "optimal":
        closeness = ", to within 0.01%" if (result.gap or 0) > 1e-6 else ""
        return f"Proven best {among}{closeness}."
    if result.gap is None:
        return f"Best {among} found so far."
    return f"Best {among} found: within {percent_at_least(result.gap)} of the best possible."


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
        return declared.choices.get(value, value)
    if declared.is_rate:
        rates = value if isinstance(value, tuple) else (value,)
        per = " by year" if len(rates) > 1 else declared.unit.removeprefix("%")
        return ", ".join(map(rate, rates)) + per
    shown = abs(value) * units.scale_of(declared)
    number = shown_amount(round(shown, 2), 15) if shown >= 1 else shown_amount(shown, 3)
    unit = units.unit_of(declared)
    if declared.unit.startswith("$"):
        number += "0" * (number[-2:-1] == ".")
        return f"{MINUS * (value < 0)}{units.prefix}{number}{unit.removeprefix(units.currency)}"
    return f"{number} {unit.removesuffix('s') if number == '1' else unit}"
