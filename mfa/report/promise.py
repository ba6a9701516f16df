"""What there is to say of the service promise."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import pandas as pd

from mfa.costing.plan import Plan
from mfa.costing.promise import share_text, share_within
from mfa.investment.appraisal import Result
from mfa.report import palette
from mfa.report.chart import Chart, Series
from mfa.solve.service_curve import ServicePoint
from mfa.study import Study
from mfa.study.units import Units


def served(result: Result, plan: Plan) -> float | None:
    """The share of demand within the promised distance, if there is one."""
    study = result.study
    return share_within(study, plan.service.trips.out_km) if study.assumptions.service_km else None


def service_finding(result: Result) -> str | None:
    assumed = result.study.assumptions
    if assumed.service_km is None:
        return None
    today, plan = (share_text(served(result, p) or 0.0) for p in (result.baseline, result.plan))
    within = Units.of(assumed).distance(assumed.service_km)
    return f"The plan has {plan} of demand within {within} of its center, against {today} today"


def promise_note(result: Result) -> str | None:
    if finding := service_finding(result):
        return f"{finding}."
    if result.study.assumptions.service_share:
        return "The promised share binds nothing until it has a distance (service_km)."
    return None


def _a_point(lower: ServicePoint, higher: ServicePoint) -> float:
    return (higher.present_cost - lower.present_cost) / (100 * (higher.share - lower.share))


def service_chart(points: Sequence[ServicePoint], study: Study) -> Chart:
    units, first, last = Units.of(study.assumptions), points[0], points[-1]
    extra = [point.present_cost - first.present_cost for point in points]
    title = f"The cheapest plan reaches {share_text(first.share)}, and none was found to do better"
    if len(points) > 1:
        title = (
            f"Going from {share_text(first.share)} to {share_text(last.share)} costs "
            f"{units.money(extra[-1])}, or {units.money(_a_point(first, last))} a point"
        )
    shares = [round(100 * point.share, 2) for point in points]
    line = Series("Extra cost", shares, extra, palette.PLAN, "dotted-line")
    x_title = f"Demand within {units.distance(study.assumptions.service_km or 0.0)} (%)"
    return Chart(title, x_title, "Extra cost, in today's money", (line,), units)


def service_table(points: Sequence[ServicePoint]) -> pd.DataFrame:
    return pd.DataFrame({
        "Demand served": [share_text(point.share) for point in points],
        "Centers": [len(point.study.open_indices) for point in points],
        "Extra cost": [point.present_cost - points[0].present_cost for point in points],
        "Each further point": [float("nan"), *(_a_point(*pair) for pair in pairwise(points))],
        "Standing": ["Proven" if point.proven else "Best found" for point in points],
    })  # fmt: skip
