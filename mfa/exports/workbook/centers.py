"""The Centers sheet: each center's own figures, and the costs that go by center."""

from __future__ import annotations

import numpy as np

from mfa.costing.centers import capacity, figure
from mfa.costing.distances import supply_km
from mfa.costing.plan import Plan, root_shares
from mfa.costing.terms import TERMS, CenterTerm, CostTerm, DeliveryTerm, UnitTerm
from mfa.exports.workbook.formats import DECIMAL, DEGREES, FACTOR, WHOLE, Formats
from mfa.exports.workbook.names import cell_name, expanded
from mfa.exports.workbook.rollout import networks
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.table import ANY_NUMBER, NOT_NEGATIVE, Column, add_table_sheet
from mfa.geography.towns import describe_position
from mfa.investment.appraisal import Result
from mfa.study import Center, Study
from mfa.study.center import OWN_COSTS

_NOTE = (
    "The centers of the plan and of today's network, in year 1. A yellow cost is the center's own; "
    "the others follow the Assumptions sheet, and you may type over them. Grey cells are fixed."
)
_HEADERS = {
    "opening_cost": "Investment", "running_cost": "Running cost a year",
    "handling_cost": "Handling a unit", "closing_cost": "Cost of closing",
}  # fmt: skip


def add_centers(book: Book, result: Result) -> None:
    study, formats = result.study, book.formats
    today_only = [index for index in result.baseline.open if index not in result.plan.open]
    listed = [*result.plan.open, *today_only]
    centers = [study.centers[index] for index in listed]
    near = [describe_position(c.latitude, c.longitude, formats.units) for c in centers]
    columns = [
        Column("No.", [index + 1 for index in listed], "0", key="number", name="Center_number"),
        Column("Center", [center.name for center in centers]),
        Column("Near", near),
        Column("Latitude", [center.latitude for center in centers], DEGREES),
        Column("Longitude", [center.longitude for center in centers], DEGREES),
        *(
            Column(header, ["Yes" if on else "No" for on in runs], key=name, name=name)
            for header, name, runs in (
                ("In the plan", "Plan_open", [center.open for center in centers]),
                ("Runs today", "Today_open", [center.today for center in centers]),
            )
        ),
        *(_own_figures(study, centers, name, formats) for name in OWN_COSTS),
        *_limits_and_plants(study, centers, formats),
        *_totals(study, result.plan, "Plan", listed, formats),
        *_totals(study, result.baseline, "Today", listed, formats),
    ]
    for side, plan in list(networks(result).items())[2:]:
        runs = ["Yes" if index in plan.open else "No" for index in listed]
        columns.append(Column(f"{side}: runs", runs, key=f"{side}_open"))
        columns += _totals(study, plan, side, listed, formats)
    add_table_sheet(book, "Centers", _NOTE, columns, frozen=2)


def _own_figures(study: Study, centers: list[Center], name: str, formats: Formats) -> Column:
    values, formulas = [], []
    for center in centers:
        # A center that stays is never paid to close, nor one that closes to open.
        paid = {"opening_cost": center.open, "closing_cost": not center.open}.get(name, True)
        usual = getattr(center, name) is None and not (name == "opening_cost" and center.today)
        values.append(figure(study, center, name) if paid else 0.0)
        formulas.append("=0" if not paid else f"={cell_name(name)}" if usual else "")
    digits = formats.cents if name == "handling_cost" else formats.money
    rule = ANY_NUMBER if name == "closing_cost" else NOT_NEGATIVE
    return Column(
        _HEADERS[name], values, digits, formulas, key=name, name=f"Center_{name}", rule=rule
    )


def _limits_and_plants(study: Study, centers: list[Center], formats: Formats) -> list[Column]:
    columns, sizes = [], [capacity(study, center) for center in centers]
    if np.isfinite(sizes).any():
        limits = [size if np.isfinite(size) else "No limit" for size in sizes]
        columns.append(Column("Capacity (units a year)", limits, WHOLE))
    if study.plants:
        by_road = study.assumptions.by_road
        per_unit = (1 if by_road else study.assumptions.detour_factor) * formats.units.km_per_unit
        direct = [min(supply_km(study, center)) / per_unit for center in centers]
        how = "by road" if by_road else "before the detour"
        header = f"From a plant, {how} ({formats.units.distance_unit})"
        columns.append(Column(header, direct, DECIMAL, key="plant"))
    return columns


def _totals(
    study: Study, plan: Plan, side: str, listed: list[int], formats: Formats
) -> list[Column]:
    """Branches are matched by number: SUMIF would read a name such as `<b>` or `*` as a test."""
    own, load = f"{side}_center,[number]", f"{side}_load"
    branches = np.bincount(plan.assignment, minlength=len(study.centers))[listed]
    return [
        Column(f"{side}: branches", branches, WHOLE, f"=COUNTIF({own})"),
        Column(
            f"{side}: load (units a year)", plan.loads[listed], WHOLE, f"=SUMIF({own},Demand)",
            key=load, name=load,
        ),
        Column(
            f"{side}: root of its share", root_shares(plan.loads)[listed], FACTOR,
            f"=SQRT([{load}]/SUM({load}))", key=f"{side}_root", name=f"{side}_root",
        ),
        *(
            Column(
                f"{side}: {term.label.lower()} a year", plan.by_center[term.key][listed],
                formats.money, "=" + _formula(study, term, side), name=by_center(side, term),
            )
            for term in TERMS
        ),
    ]  # fmt: skip


def by_center(side: str, term: CostTerm) -> str:
    return f"{side}_{term.key}_by_center"


def _formula(study: Study, term: CostTerm, side: str) -> str:
    if isinstance(term, DeliveryTerm):
        return f"SUMIF({side}_center,[number],{side}_{term.key})"
    own = {name: f"[{name}]" for name in OWN_COSTS}
    supply = "[plant]" if study.assumptions.by_road else "[plant]*Detour"
    price = expanded(term, {**own, "supply_km": supply if study.plants else "0"})
    if isinstance(term, UnitTerm):
        return f"[{side}_load]*({price})"
    if isinstance(term, CenterTerm):
        return f'IF([{side}_open]="Yes",{price},0)'
    return f"({price})*SUM({side}_load)*[{side}_root]/SUM(Today_root)"
