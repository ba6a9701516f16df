"""The Centers sheet: each center's own costs, and the totals of its branches."""

from __future__ import annotations

import numpy as np

from mfa.costing import costs
from mfa.costing.plan import Plan
from mfa.exports.workbook.formats import DECIMAL, DEGREES, WHOLE, Formats
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.table import NOT_NEGATIVE, Column, add_table_sheet
from mfa.geography.towns import describe_position
from mfa.investment.appraisal import Result
from mfa.study import Study

_NOTE = (
    "The centers of the plan and of today's network. A yellow cost is the center's own; the others "
    "follow the Assumptions sheet, and you may type over them. Grey cells are fixed."
)


def add_centers(book: Book, result: Result) -> None:
    study, formats = result.study, book.formats
    today_only = [index for index in result.baseline.open if index not in result.plan.open]
    listed = [*result.plan.open, *today_only]
    centers = [study.centers[index] for index in listed]
    # A center that only closes is never paid for, so its investment is no input.
    opening = [
        "=0" if not c.open else "" if c.today or c.opening_cost is not None else "=Opening_cost"
        for c in centers
    ]
    near = [describe_position(c.latitude, c.longitude, formats.units) for c in centers]
    columns = [
        Column("No.", [index + 1 for index in listed], "0", key="number"),
        Column("Center", [center.name for center in centers]),
        Column("Near", near),
        Column("Latitude", [center.latitude for center in centers], DEGREES),
        Column("Longitude", [center.longitude for center in centers], DEGREES),
        Column("In the plan", ["Yes" if c.open else "No" for c in centers], name="Plan_open"),
        Column("Runs today", ["Yes" if c.today else "No" for c in centers], name="Today_open"),
        Column(
            "Investment", [costs.opening_cost(study, c) * c.open for c in centers], formats.money,
            opening, name="Center_investment", rule=NOT_NEGATIVE,
        ),
        Column(
            "Running cost a year", [costs.running_cost(study, c) for c in centers], formats.money,
            ["=Running_cost" if c.running_cost is None else "" for c in centers],
            name="Center_running", rule=NOT_NEGATIVE,
        ),
        *_limits_and_plants(study, listed, formats),
        *_totals(study, result.plan, "Plan", listed, formats),
        *_totals(study, result.baseline, "Today", listed, formats),
    ]  # fmt: skip
    add_table_sheet(book, "Centers", _NOTE, columns, frozen=2)


def _limits_and_plants(study: Study, listed: list[int], formats: Formats) -> list[Column]:
    centers, columns = [study.centers[index] for index in listed], []
    sizes = [costs.capacity(study, center) for center in centers]
    if np.isfinite(sizes).any():
        limits = [size if np.isfinite(size) else None for size in sizes]
        columns.append(Column("Capacity (units a year)", limits, WHOLE))
    if study.plants:
        per_unit = study.assumptions.detour_factor * formats.units.km_per_unit
        straight = [costs.trips_from(study, c, slice(1)).inbound_km[0] / per_unit for c in centers]
        header = f"Straight line from a plant ({formats.units.distance_unit})"
        columns.append(Column(header, straight, DECIMAL, key="plant"))
    return columns


def _totals(
    study: Study, plan: Plan, side: str, listed: list[int], formats: Formats
) -> list[Column]:
    """Branches are matched by number: SUMIF would read a name such as `<b>` or `*` as a test."""
    own, size = f"{side}_center,[number]", len(study.centers)
    branches, transport, inbound = (
        np.bincount(plan.assignment, amounts, size)[listed]
        for amounts in (None, plan.service.transport, plan.service.inbound)
    )
    columns = [
        Column(f"{side}: branches", branches, WHOLE, f"=COUNTIF({own})"),
        Column(
            f"{side}: load (units a year)", plan.loads[listed], WHOLE, f"=SUMIF({own},Demand)",
            key=f"{side}_load",
        ),
        Column(
            f"{side}: transport a year", transport, formats.money, f"=SUMIF({own},{side}_transport)"
        ),
    ]  # fmt: skip
    if study.plants:
        formula = f"=[{side}_load]*[plant]*Detour*Inbound_rate"
        name = f"{side}_inbound"
        columns.append(
            Column(f"{side}: inbound a year", inbound, formats.money, formula, name=name)
        )
    return columns
