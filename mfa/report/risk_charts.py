"""How sure the investment case is, in charts and sentences."""

from __future__ import annotations

import math
from collections.abc import Sequence

from mfa.basics.text import count, listing
from mfa.investment.appraisal import Result
from mfa.investment.sensitivity import Swing
from mfa.investment.simulation import Simulation
from mfa.report import palette
from mfa.report.chart import Chart, Series
from mfa.report.money_charts import running_total_name
from mfa.report.wording import rate, units_of
from mfa.study.ranges import IN_POINTS
from mfa.study.units import MINUS, percent

HELD_FIXED = "The centers, and the branches that each serves, stay as they are; only figures vary."


def change_text(name: str, change: float) -> str:
    unit = " points" if name in IN_POINTS else "%"
    return f"{round(change * 100, 2):+g}{unit}".replace("-", MINUS)


def range_text(swing: Swing) -> str:
    high = change_text(swing.name, swing.high)
    if swing.low == -swing.high:
        return high.replace("+", "±")
    return f"{change_text('', swing.low).removesuffix('%')} to {high}"


def tornado_chart(result: Result, swings: Sequence[Swing]) -> Chart:
    units, npv = units_of(result), result.finance.npv
    names = [f"{swing.label} {range_text(swing)}" for swing in swings]
    worse = [min(swing.npv_at_low, swing.npv_at_high) for swing in swings]
    better = [max(swing.npv_at_low, swing.npv_at_high) for swing in swings]
    sides = ("Worse", worse, palette.LOSS), ("Better", better, palette.GAIN)
    series = [
        Series(
            name, names, values, colour, "bar", [npv] * len(names),
            labels=[units.money(value) if abs(value - npv) > 0.005 else "" for value in values],
        )
        for name, values, colour in sides
    ]  # fmt: skip
    worst, best = min(worse, default=npv), max(better, default=npv)
    title = "None of these ranges changes the value"
    if best > worst:
        holds = (
            "stays positive" if worst > 0 else "stays negative" if best < 0 else "can change sign"
        )
        title = f"{_widest(swings)}; the value {holds} within these ranges"
    return Chart(
        title, "", "Net present value", tuple(series), units, sideways=True, from_zero=False
    )


def _widest(swings: Sequence[Swing]) -> str:
    widest = max(swing.width for swing in swings)
    names = [s.label for s in swings if math.isclose(s.width, widest, rel_tol=1e-3)]
    return f"{listing(names).capitalize()} {'matter' if len(names) > 1 else 'matters'} most"


def tipping_point(result: Result, swing: Swing) -> str:
    """The value of one figure at which the NPV is zero."""
    assumed, units, change = result.study.assumptions, units_of(result), swing.zero_at
    if change is None:
        return "Never, on its own"
    if swing.name == "running":
        return (
            f"{units.money(abs(change))} a year {'more' if change > 0 else 'less'} for each center"
        )
    if swing.name == "discount":
        return percent(assumed.discount_rate + change)
    if swing.name == "tax":
        return percent(assumed.tax_rate + change)
    if swing.name in IN_POINTS:
        rates = assumed.rates("growth_rate" if swing.name == "growth" else swing.name)
        if len(rates) > 1:
            return f"{change_text(swing.name, round(change, 3))} in every year"
        return f"{rate(round(rates[0] + change, 3))} a year"
    share = f"{percent(abs(change))} {'more' if change > 0 else 'less'}"
    if change >= 2:
        share = f"{1 + change:,.{1 if change < 9 else 0}f} times as much"
    if swing.name == "fare" and assumed.freight == "trips" and not assumed.cost_per_hour:
        fare = assumed.fare_per_km * (1 + change) * units.km_per_unit
        return f"{units.money(fare)}/{units.distance_unit} ({share})"
    if swing.name == "investment":
        opening = -result.finance.ledger.lines["opening"].sum()
        return f"{units.money(opening * (1 + change))} ({share})"
    return share


def tipping_heading(result: Result) -> str:
    return f"The value turns {'negative' if result.finance.npv >= 0 else 'positive'} at"


def chance_text(share: float) -> str:
    """Rounded toward even odds, and never certain: a simulation cannot show that."""
    if share > 0.99:
        return "over 99 chances in 100"
    if share < 0.01:
        return "under 1 chance in 100"
    in_100 = math.floor(share * 100 + 1e-9) if share >= 0.5 else math.ceil(share * 100 - 1e-9)
    return f"{count(in_100, 'chance')} in 100"


def band_chart(result: Result, simulation: Simulation) -> Chart:
    units, (low, middle, high) = units_of(result), simulation.running_total.tolist()
    years = list(range(len(middle)))
    series = (
        Series("Eight cases in ten", years, high, palette.GAIN, "band", base=low),
        Series("Middle case", years, middle, palette.GAIN),
    )
    span = f"{units.money(low[-1])} to {units.money(high[-1])} ahead"
    if high[-1] < 0:
        span = f"{units.money(-high[-1])} to {units.money(-low[-1])} behind"
    elif low[-1] < 0:
        span = f"between {units.money(-low[-1])} behind and {units.money(high[-1])} ahead"
    title = f"By year {years[-1]}, eight cases in ten are {span}"
    return Chart(title, "Years from the decision", running_total_name(result), series, units)


def chance_chart(result: Result, simulation: Simulation) -> Chart:
    chances = simulation.chance_of_break_even[1:].tolist()
    years = list(range(1, len(chances) + 1))
    year = next((y for y, chance in zip(years, chances, strict=True) if chance >= 0.9), years[-1])
    title = f"It has {chance_text(chances[year - 1])} of breaking even by year {year}"
    bars = Series("Chance", years, chances, palette.PLAN, "bar")
    return Chart(
        title, "By the end of year", "Chance of breaking even", (bars,), units_of(result), "share"
    )


def simulation_summary(result: Result, simulation: Simulation) -> str:
    low, _, high = map(units_of(result).money, simulation.npv)
    return (
        f"The value has {chance_text(simulation.chance_npv_positive)} of being positive. "
        f"In eight cases of ten it lies between {low} and {high}."
    )


def simulation_method(simulation: Simulation) -> str:
    return (
        f"In each of {simulation.draws:,} cases, {count(len(simulation.figures), 'figure')} vary "
        "at once and independently, each within its range and most often near its own value."
    )
