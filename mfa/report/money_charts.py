"""The charts of the investment case."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from mfa.basics.text import count
from mfa.costing.terms import TERMS
from mfa.investment.appraisal import Result
from mfa.investment.bridge import cost_bridge
from mfa.report import palette
from mfa.report.chart import Chart, Marker, Series
from mfa.report.wording import units_of
from mfa.study.units import duration, percent

# A unit of time, and the longest window in years that is drawn in it.
_TIME_UNITS = (("Days", 365, 0.08), ("Weeks", 52, 0.5), ("Months", 12, 4), ("Years", 1, math.inf))


def break_even_chart(result: Result, *, whole_horizon: bool = False) -> Chart:
    """By default, a window about twice as long as the payback, so that the crossing shows."""
    case, units = result.finance, units_of(result)
    horizon, crossing = case.assumptions.horizon_years, case.break_even_years
    window = horizon if whole_horizon or not crossing else min(2.2 * crossing, horizon)
    unit, per_year, _ = next(each for each in _TIME_UNITS if window <= each[2])
    if window == horizon and horizon > 1:
        unit, per_year = "Years", 1
    last = min(max(math.ceil(window * per_year), 2), horizon * per_year)
    times, totals = case.ledger.running_total()
    # Whole steps for the axis, and every corner of the curve that lies between them.
    steps = np.setdiff1d(np.arange(last + 1), times * per_year)
    points = [(x, float(np.interp(x / per_year, times, totals))) for x in steps.tolist()]
    corners = zip((times * per_year).tolist(), totals.tolist(), strict=True)
    points = sorted([*points, *(p for p in corners if p[0] <= last)], key=lambda point: point[0])
    x, so_far = zip(*points, strict=True)
    markers: tuple[Marker, ...] = ()
    if crossing is None:
        title = f"No break-even within {count(horizon, 'year')}"
    elif not case.ledger.net.any():
        title = "Nothing is invested, and nothing saved"
    else:
        when = duration(crossing) if crossing else "at once"
        title = f"Pays back {'in ' if crossing else ''}{when}"
        markers = (Marker(crossing * per_year, 0.0, f"Break-even: {when}"),)
    colour = palette.LOSS if crossing is None else palette.GAIN
    series = (Series(running_total_name(result), x, so_far, colour),)
    return Chart(title, f"{unit} from the decision", series[0].name, series, units, markers=markers)


def running_total_name(result: Result) -> str:
    return "Cash so far, after tax" if result.study.assumptions.tax_rate else "Cash so far"


def _years(result: Result) -> list[int]:
    return list(range(result.study.assumptions.horizon_years + 1))


def _at_first_demand(result: Result) -> str:
    """The paper's curves grow with prices alone."""
    return ", at today's demand" if result.study.assumptions.demand_growth else ""


def future_value_chart(result: Result) -> Chart:
    """The paper's Table 4."""
    grown, units, years = result.finance.future_value, units_of(result), _years(result)
    today, plan = result.baseline.annual_cost, result.plan.annual_cost
    lines = [("Today's network", today, palette.TODAY), ("Plan", plan, palette.PLAN)]
    if not result.on_tours:
        lines.insert(1, ("Nearest neighbour", result.nearest_neighbour.annual_cost, palette.SECOND))
    series = [Series(name, years, grown(cost).tolist(), hue) for name, cost, hue in lines]
    invested = grown(result.plan.investment).tolist()
    title = (
        f"By year {years[-1]}, today's network costs {units.money(grown(today)[-1])} a year "
        f"and the plan {units.money(grown(plan)[-1])}{_at_first_demand(result)}"
    )
    series.append(Series("Investment", years, invested, palette.INK, "dashed"))
    return Chart(title, "Years from now", "Future value", tuple(series), units)


def savings_chart(result: Result) -> Chart:
    """The paper's Table 5."""
    grown, units, years = result.finance.future_value, units_of(result), _years(result)
    saving = result.finance.annual_saving
    by_rule = result.case_for(result.nearest_neighbour).annual_saving
    series = (
        Series("Nearest neighbour", years, grown(by_rule).tolist(), palette.SECOND),
        Series("Plan", years, grown(saving).tolist(), palette.PLAN),
    )[result.on_tours :]
    title = (
        f"The yearly {'saving' if saving >= 0 else 'loss'} goes from {units.money(abs(saving))} "
        f"to {units.money(grown(abs(saving))[-1])} by year {years[-1]}{_at_first_demand(result)}"
    )
    return Chart(title, "Years from now", "Saving a year against today", series, units)


def delay_finding(result: Result, years: int) -> str:
    cost, money = result.finance.cost_of_delay(years), units_of(result).money
    waiting = f"Waiting {count(years, 'year')}"
    if abs(cost) < 0.005:
        return f"{waiting} costs nothing"
    if cost > 0:
        return f"{waiting} loses {money(cost)} of present value"
    effect = "cuts the loss" if result.finance.npv < 0 else "raises the value"
    return f"{waiting} {effect} by {money(-cost)}"


def delay_growth(result: Result, years: int) -> str:
    money, case = units_of(result).money, result.finance
    amounts = {
        "the investment is": (case.investment_after(years), case.investment),
        "today's yearly cost is": (result.todays_cost_after(years), result.baseline.annual_cost),
    }
    grown = [
        f"{what} {money(then)} instead of {money(now)}"
        for what, (then, now) in amounts.items()
        if money(then) != money(now)
    ]
    return f"By then {', and '.join(grown) or 'the amounts have not grown'}."


def delay_chart(result: Result, start_year: int = 1) -> Chart:
    years = _years(result)[1:]
    costs = [result.finance.cost_of_delay(year) for year in years]
    gains = max(costs) <= 0 and min(costs) < 0
    name, hue = ("Loss avoided", palette.GAIN) if gains else ("Present value lost", palette.LOSS)
    colours = [hue if year == start_year else palette.BORDER for year in years]
    bars = Series(name, years, [-c if gains else c for c in costs], hue, "bar", colours=colours)
    title = delay_finding(result, start_year)
    return Chart(title, "Years of waiting", name, (bars,), units_of(result))


def waterfall_note(result: Result) -> str | None:
    """Why the waterfall may start above the baseline that the saving is measured against."""
    money, gain = units_of(result).money, cost_bridge(result).today - result.baseline.annual_cost
    if abs(gain) < 0.005:
        return None
    return (
        f"{money(abs(gain))} of the change comes from how goods are ordered and delivered, and "
        f"needs no new centers. The case leaves it out, and counts from "
        f"{money(result.baseline.annual_cost)}."
    )


def waterfall_chart(result: Result) -> Chart:
    bridge, units = cost_bridge(result), units_of(result)
    changes = list(bridge.steps.values())
    levels = np.cumsum([bridge.today, *changes]).tolist()
    bars = Series(
        "Cost a year",
        ["Today, direct" if result.on_tours else "Today", *bridge.steps, "Plan"],
        [bridge.today, *map(max, levels, levels[1:]), bridge.plan],
        palette.PLAN,
        "bar",
        base=[0.0, *map(min, levels, levels[1:]), 0.0],
        colours=[
            palette.TODAY,
            *(palette.LOSS if c > 0 else palette.GAIN for c in changes),
            palette.PLAN,
        ],
        labels=[
            units.money(bridge.today),
            *(units.money(change, signed=True) for change in changes),
            units.money(bridge.plan),
        ],
    )
    title = f"The yearly cost stays at {units.money(bridge.plan)}"
    if bridge.steps:
        change = bridge.plan / bridge.today - 1
        title = (
            f"The yearly cost {'rises' if change > 0 else 'falls'} {percent(abs(change))}, "
            f"from {units.money(bridge.today)} to {units.money(bridge.plan)}"
        )
        if waterfall_note(result) and (saving := result.finance.annual_saving) > 0:
            title += f"; the centers net {units.money(saving)}"
    return Chart(title, "", "Cost a year", (bars,), units)


def comparison_chart(named: Mapping[str, Result]) -> Chart:
    series = tuple(
        Series(
            name,
            _years(result),
            np.cumsum(result.finance.ledger.net).tolist(),
            palette.SCENARIOS[index % len(palette.SCENARIOS)],
        )
        for index, (name, result) in enumerate(named.items())
    )
    units = units_of(next(iter(named.values())))
    title = "Cash so far: savings, less the investment"
    return Chart(title, "Years from the decision", "", series, units)


def parts_chart(result: Result) -> Chart:
    """Today's yearly cost by part."""
    today, units = result.baseline, units_of(result)
    parts = {term.label: today.costs[term.key] for term in TERMS if today.costs[term.key]}
    parts = parts or {TERMS[0].label: 0.0}
    labels = [units.money(cost) for cost in parts.values()]
    bars = Series("Today", list(parts), list(parts.values()), palette.PLAN, "bar", labels=labels)
    title = f"Today's network costs {units.money(today.annual_cost)} a year"
    return Chart(title, "", "Cost a year", (bars,), units, sideways=True)
