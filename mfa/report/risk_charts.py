"""How sure the investment case is, in charts and sentences."""

from __future__ import annotations

import math
from collections.abc import Sequence

from mfa.basics.text import listing
from mfa.investment.appraisal import Result
from mfa.investment.sensitivity import Swing
from mfa.investment.simulation import Simulation
from mfa.report import palette
from mfa.report.chart import Chart, Series
from mfa.report.wording import rate, units_of
from mfa.study.ranges import IN_POINTS, LABELS
from mfa.study.units import MINUS, percent

HELD_FIXED = "The centers and the allocation are held fixed; only the figures vary."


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
    names = [f"{LABELS[swing.name]} {range_text(swing)}" for swing in swings]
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
    worst, best = min(worse), max(better)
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
    names = [LABELS[s.name] for s in swings if math.isclose(s.width, widest, rel_tol=1e-3)]
    return f"{listing(names).capitalize()} {'matter' if len(names) > 1 else 'matters'} most"


def tipping_point(result: Result, swing: Swing) -> str:
    """The value of one figure at which the NPV is zero."""
    assumed, units, change = result.study.assumptions, units_of(result), swing.zero_at
    if change is None:
        return "No such value"
    if swing.name == "running":
        return (
            f"{units.money(abs(change))} a year {'more' if change > 0 else 'less'} for each center"
        )
    if swing.name == "discount":
        return percent(assumed.discount_rate + change)
    if swing.name == "growth":
        if len(assumed.growth_rates) > 1:
            return f"{change_text('growth', round(change, 3))} in every year"
        return f"{rate(round(assumed.growth_rates[0] + change, 3))} a year"
    share = f"{percent(abs(change))} {'more' if change > 0 else 'less'}"
    if swing.name == "fare":
        fare = assumed.fare_per_km * (1 + change) * units.km_per_unit
        return f"{units.money(fare)}/{units.distance_unit} ({share})"
    if swing.name == "investment":
        return f"{units.money(result.plan.investment * (1 + change))} ({share})"
    return share


def tipping_heading(result: Result) -> str:
    return f"The value turns {'negative' if result.finance.npv >= 0 else 'positive'} at"


def chance_text(share: float, draws: int) -> str:
    """A simulation cannot show certainty."""
    if share in (0, 1):
        return f"{'all' if share else 'none of'} {draws:,} draws"
    return f"{percent(share)} of {draws:,} draws"


def band_chart(result: Result, simulation: Simulation) -> Chart:
    units, (low, middle, high) = units_of(result), simulation.cumulative_savings.tolist()
    years = list(range(len(middle)))
    series = (
        Series("P10 to P90", years, high, palette.GAIN, "band", base=low),
        Series("Median", years, middle, palette.GAIN),
        Series("Investment", years, [result.plan.investment] * len(years), palette.TODAY, "dashed"),
    )
    span = f"save {units.money(low[-1])} to {units.money(high[-1])}"
    if high[-1] < 0:
        span = f"lose {units.money(-high[-1])} to {units.money(-low[-1])}"
    title = f"By year {years[-1]}, 80% of draws {span}"
    return Chart(title, "Years after opening", "Savings so far", series, units)


def chance_chart(result: Result, simulation: Simulation) -> Chart:
    chances = simulation.chance_of_break_even[1:].tolist()
    years = list(range(1, len(chances) + 1))
    year = next((y for y, chance in zip(years, chances, strict=True) if chance >= 0.9), years[-1])
    title = f"It breaks even by year {year} in {chance_text(chances[year - 1], simulation.draws)}"
    bars = Series("Chance", years, chances, palette.PLAN, "bar")
    return Chart(
        title, "By the end of year", "Chance of breaking even", (bars,), units_of(result), "share"
    )


def simulation_summary(result: Result, simulation: Simulation) -> str:
    low, _, high = map(units_of(result).money, simulation.npv)
    positive = chance_text(simulation.chance_npv_positive, simulation.draws)
    return f"The net present value is positive in {positive}; P10 is {low} and P90 is {high}."
