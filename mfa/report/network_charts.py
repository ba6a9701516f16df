"""The charts that explain a network."""

from __future__ import annotations

import math

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.text import count
from mfa.costing.centers import capacity
from mfa.costing.plan import Plan
from mfa.investment.appraisal import Result
from mfa.investment.objective import present_cost
from mfa.report import palette
from mfa.report.chart import Chart, Marker, Series
from mfa.report.wording import units_of
from mfa.solve.curve import Curve
from mfa.study import Study
from mfa.study.units import Units, percent

_COVERED = 0.9


def _coverage(result: Result, plan: Plan) -> tuple[Floats, Floats]:
    """Distances in rising order, and the share of demand within each."""
    order = np.argsort(plan.service.trips.out_km)
    demand = np.cumsum(result.study.branches.annual_demand[order])
    return plan.service.trips.out_km[order], demand / demand[-1]


def coverage_chart(result: Result) -> Chart:
    units = units_of(result)
    today, plan = _coverage(result, result.baseline), _coverage(result, result.plan)
    steps = np.linspace(0, max(today[0][-1], plan[0][-1], 1.0), 121)
    x = (steps / units.km_per_unit).tolist()
    series = tuple(
        Series(name, x, np.append(0, share)[np.searchsorted(km, steps, "right")].tolist(), colour)
        for name, (km, share), colour in (
            ("Today", today, palette.TODAY),
            ("Plan", plan, palette.PLAN),
        )
    )
    before, after = (
        units.distance_at_least(km[np.searchsorted(share, _COVERED)]) for km, share in (today, plan)
    )
    title = f"{percent(_COVERED)} of demand is within {after} of its center, against {before} today"
    x_title = f"Distance from the center ({units.distance_unit})"
    return Chart(title, x_title, "Demand covered", series, units, "share")


def load_chart(result: Result) -> Chart:
    study, plan = result.study, result.plan
    centers = [study.centers[index] for index in plan.open]
    names, peak = [center.name for center in centers], study.assumptions.peak_level
    loads = plan.loads[list(plan.open)] * peak
    sizes = np.array([capacity(study, center) for center in centers])
    colours = [palette.colour_of(center) for center in centers]
    series = [Series("Load", names, loads.tolist(), palette.PLAN, "bar", colours=colours)]
    title = (
        f"{names[loads.argmax()]} ships the most: {percent(loads.max() / loads.sum())} of demand"
    )
    if np.isfinite(sizes).any():
        limits = [size if math.isfinite(size) else None for size in sizes.tolist()]
        series.append(Series("Capacity", names, limits, palette.INK, "tick"))
        used = np.where(np.isfinite(sizes), loads / np.maximum(sizes, 1e-12), -1)
        title = f"{names[used.argmax()]} is fullest, at {percent(used.max())} of its capacity"
    axis = "Units a year" if peak == 1 else "Units in the busiest year"
    return Chart(title, "", axis, tuple(series), units_of(result), "number", sideways=True)


def count_chart(curve: Curve, study: Study, todays: Plan) -> Chart:
    units, horizon_years = Units.of(study.assumptions), study.assumptions.horizon_years
    points, best = curve.points, curve.best
    markers: tuple[Marker, ...] = ()
    if best is None or best.present_cost is None:
        title = "No plan was found with any of these numbers of centers"
    elif curve.still_falling:
        title = f"The cost is still falling at {count(best.count, 'center')}"
    else:
        proven = all(point.status in ("optimal", "infeasible") for point in points)
        title = f"The cost is lowest with {count(best.count, 'center')}"
        title += "" if proven else ", among the plans found"
        markers = (
            Marker(best.count, best.present_cost, f"Lowest: {units.money(best.present_cost)}"),
        )
    line = Series(
        "Best network found",
        [point.count for point in points],
        [point.present_cost for point in points],
        palette.PLAN,
        "dotted-line",
    )
    y_title = f"Cost of {count(horizon_years, 'year')}, in today's money"
    todays_cost = [present_cost(study, todays)] * len(points)
    today = Series("Today's network", line.x, todays_cost, palette.TODAY, "dashed")
    return Chart(
        title, "Centers open", y_title, (line, today), units, markers=markers, from_zero=False
    )
