"""The Assumptions sheet. An assumption is an input only where a change to it flows through."""

from __future__ import annotations

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from mfa.costing.route_flags import has_minutes
from mfa.exports.workbook.formats import PERCENT, WARNING
from mfa.exports.workbook.names import cell_name
from mfa.exports.workbook.sheet import Book, Cell, Sheet, Value
from mfa.exports.workbook.table import Column, add_table_sheet
from mfa.investment.appraisal import Result
from mfa.report.assumptions import whose
from mfa.report.wording import assumptions_used
from mfa.study.assumptions import DECLARATIONS, FARE, REALITY, ROUTES, TARIFF
from mfa.study.center import OWN_COSTS

LONGEST_HORIZON = int(DECLARATIONS["horizon_years"].maximum)
_LIMITS = ("max_distance_km", "service_km", "service_share", "center_capacity")
_NOT_IN_FORMULAS = (*_LIMITS, "currency", "yearly_budget", "distance_unit", "freight", "distances")
_OF_OWN_TRUCKS = (*FARE, "cost_per_hour", "speed_kmh", "stop_minutes")
BY_YEAR = {"growth_rate": "Prices", "demand_growth": "Demand"}
_SHAPE_THE_TOURS = (
    "detour_factor", "ordering", "min_deliveries", "vehicle_capacity", "speed_kmh", "stop_minutes",
    "deliveries_per_year",
)  # fmt: skip
_HELP = {
    **dict.fromkeys(BY_YEAR, "From the first year on. The Growth sheet changes it later."),
    "ordering": "The rule that decides how often each branch is delivered, today too.",
    "horizon_years": f"How many years of savings count, from 1 to {LONGEST_HORIZON}.",
    "vehicle_capacity": "No lot is larger than this, unless the deliveries are given. "
    "Leave it empty for no limit.",
}


def add_assumptions(book: Book, result: Result) -> None:
    sheet = Sheet(book, "Assumptions", [44, 24, 14, 24, 66])
    sheet.sentence("Assumptions", "title")
    sheet.sentence(
        "Change any yellow cell and the workbook follows. Grey cells are fixed. The centers, and "
        "which of them serves each branch, are held as exported, and rules such as capacities are "
        "not checked again. To choose them afresh, solve again in mfa.",
        "note",
    )
    sheet.header("Assumption", "Value", "Unit", "As exported", "What it is", numbers=range(1, 4, 2))
    sheet.grid.freeze_panes(sheet.row, 0)
    first, fixed = sheet.row, _fixed(result)
    for name in in_formulas(result):
        if name not in fixed:
            _add_assumption(sheet, result, name, "")
    _mark_changes(sheet, "Inputs", first, 1, 3)
    sheet.skip()
    sheet.sentence("Fixed in this workbook", "heading")
    for name, reason in fixed.items():
        _add_assumption(sheet, result, name, reason)


def in_formulas(result: Result) -> list[str]:
    assumed = result.study.assumptions
    unused: tuple[str, ...] = _OF_OWN_TRUCKS if assumed.freight == "tariff" else TARIFF
    unused += ("detour_factor",) * assumed.by_road
    return [
        name
        for name, declared in DECLARATIONS.items()
        if declared.group not in (ROUTES, REALITY) and name not in (*_NOT_IN_FORMULAS, *unused)
    ]


def _fixed(result: Result) -> dict[str, str]:
    """The assumptions that cannot be changed here, each with the reason."""
    study, fixed = result.study, {"freight": "The formulas were written for it."}
    used = [center for center in study.centers if center.open or center.today]
    roads = [study.roads.from_center(center) if study.roads else None for center in used]
    if all(roads) and not study.plants:
        fixed["detour_factor"] = "The distance table gives every distance."
    if all(has_minutes(study, center) for center in used):
        giver = "distance table" if all(roads) else "router"
        fixed["speed_kmh"] = f"The {giver} gives every driving time."
    if not study.plants:
        fixed["inbound_per_unit_km"] = "The study has no plant to bring goods from."
    if all(center.today or center.opening_cost is not None for center in used):
        fixed["opening_cost"] = "Each center has its own figure, on the Centers sheet."
    for name in OWN_COSTS:
        if all(getattr(center, name) is not None for center in used):
            fixed[name] = "Each center has its own figure, on the Centers sheet."
    if result.on_tours:
        fixed |= dict.fromkeys(_SHAPE_THE_TOURS, "The tours were planned with it.")
    if study.assumptions.freight == "tariff":
        fixed.pop("speed_kmh", None)
    if study.assumptions.by_road:
        fixed.pop("detour_factor", None)
        fixed["distances"] = "They were measured in mfa."
    for name, declared in DECLARATIONS.items():
        if name in _LIMITS and getattr(study.assumptions, name):
            fixed[name] = "The plan was made to keep to it."
        elif declared.group == ROUTES and study.routes:
            fixed[name] = "The tours were planned with it."
    return fixed


def _add_assumption(sheet: Sheet, result: Result, name: str, why_fixed: str) -> None:
    declared, units = DECLARATIONS[name], sheet.book.formats.units
    assumed = assumptions_used(result)
    value: Value = assumed.rates(name)[0] if declared.by_year else getattr(assumed, name)
    scale = 1.0 if declared.is_rate else units.scale_of(declared)
    if isinstance(value, str):
        value = declared.choices[value]
    elif value is not None:
        value *= scale
    digits = PERCENT if declared.is_rate else _digits(name)
    if not why_fixed:
        sheet.allow(1, sheet.row, sheet.row, _rule(result, name, scale))
    sheet.line(
        Cell(declared.title + whose(result, name)),
        Cell(value, "fixed" if why_fixed else "input", digits, name=cell_name(name)),
        Cell(units.unit_of(declared).removeprefix("%").strip()),
        Cell(None if why_fixed else value, "ruled" if why_fixed else "fixed", digits),
        Cell(f"Fixed. {why_fixed}" if why_fixed else _HELP.get(name, declared.help), "remark"),
    )


def _digits(name: str) -> str:
    declared = DECLARATIONS[name]
    if declared.choices or declared.whole:
        return "General"
    return "#,##0" if declared.step >= 100 else "#,##0.00####"


def _rule(result: Result, name: str, scale: float) -> dict[str, Any]:
    declared = DECLARATIONS[name]
    if declared.choices:
        study = result.study
        lacking = {
            "given": not study.deliveries_known,
            "full-loads": not study.assumptions.vehicle_capacity,
        }
        choices = [label for each, label in declared.choices.items() if not lacking.get(each)]
        return {"validate": "list", "source": choices, "ignore_blank": False}
    low, high = declared.minimum * scale, declared.maximum * scale
    allowed = declared.allowed if scale == 1 else f"from {low:,g} to {high:,.0f}"
    return _between(low, high, f"{declared.title} must be {allowed}.", whole=declared.whole)


def _between(low: float, high: float, message: str, *, whole: bool = False) -> dict[str, Any]:
    return {
        "validate": "integer" if whole else "decimal", "criteria": "between",
        "minimum": low, "maximum": high, "error_message": message,
    }  # fmt: skip


def _mark_changes(sheet: Sheet, name: str, first: int, typed: int, exported: int) -> None:
    """Names the inputs above and their exported values, and tints the latter where they differ."""
    last = sheet.row - 1
    sheet.name(name, typed, first, last)
    sheet.name(f"{name}_exported", exported, first, last)
    now, then = (xl_rowcol_to_cell(first, column, col_abs=True) for column in (typed, exported))
    tint = sheet.book.workbook.add_format(WARNING)
    changed = {"type": "formula", "criteria": f"={now}<>{then}", "format": tint}
    sheet.grid.conditional_format(first, exported, last, exported, changed)


def add_growth(book: Book, result: Result) -> None:
    assumed, years = result.study.assumptions, range(1, LONGEST_HORIZON + 1)
    columns, later = [Column("Year", [f"Year {year}" for year in years])], LONGEST_HORIZON - 1
    for name, what in BY_YEAR.items():
        rates, declared, first = assumed.rates(name), DECLARATIONS[name], cell_name(name)
        typed = [rates[year - 1] if year <= len(rates) else None for year in years]
        used = [rates[min(year, len(rates)) - 1] for year in years]
        rule = _between(declared.minimum, declared.maximum, f"A rate must be {declared.allowed}.")
        carried = [f"=[{name}]", *[f"=IF(ISNUMBER([{name}]),[{name}],[^{what}])"] * later]
        columns += [
            Column(
                f"{what}: new rate", typed, PERCENT, [f"={first}", *[""] * later],
                key=name, rule=rule,
            ),
            Column(f"{what}: rate used", used, PERCENT, carried, key=what, name=f"{first}_by_year"),
            Column(f"{what}: as exported", typed, PERCENT),
        ]  # fmt: skip
    note = "A rate holds until the next one that you type. Year 1's is on the Assumptions sheet."
    sheet = add_table_sheet(book, "Growth", note, columns, used=assumed.horizon_years)
    for number, name in enumerate(BY_YEAR):
        column = 1 + 3 * number
        _mark_changes(sheet, rates_name(name), sheet.row - LONGEST_HORIZON, column, column + 2)


def rates_name(assumption: str) -> str:
    return f"{cell_name(assumption)}_typed"
