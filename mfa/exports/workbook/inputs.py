"""The Assumptions sheet. An assumption is an input only where a change to it flows through."""

from __future__ import annotations

from typing import Any

from mfa.exports.workbook.formats import PERCENT, WARNING
from mfa.exports.workbook.sheet import Book, Cell, Sheet, Value
from mfa.exports.workbook.table import Column, write_table
from mfa.investment.appraisal import Result
from mfa.report.wording import assumptions_used
from mfa.study.assumptions import DECLARATIONS, Assumptions

LONGEST_HORIZON = int(DECLARATIONS["horizon_years"].maximum)
# The name by which formulas know each assumption.
NAMES = {
    "growth_rate": "Growth", "discount_rate": "Discount", "horizon_years": "Horizon",
    "opening_cost": "Opening_cost", "running_cost": "Running_cost", "fuel_per_km": "Fuel",
    "wage_per_km": "Wage", "toll_per_km": "Toll", "detour_factor": "Detour",
    "order_cost": "Order_cost", "holding_cost": "Holding_cost", "ordering": "Ordering",
    "min_deliveries": "Min_deliveries", "vehicle_capacity": "Vehicle",
    "cost_per_hour": "Hourly_cost", "speed_kmh": "Speed", "stop_minutes": "Stop_minutes",
    "inbound_per_unit_km": "Inbound_rate",
}  # fmt: skip
_SHAPE_THE_TOURS = (
    "detour_factor", "ordering", "min_deliveries", "vehicle_capacity", "speed_kmh", "stop_minutes",
)  # fmt: skip
_HELP = {
    "growth_rate": "The growth of costs and savings from the first year on. "
    "The table below changes it from any later year.",
    "horizon_years": f"How many years of savings count, from 1 to {LONGEST_HORIZON}.",
    "vehicle_capacity": "No lot is larger than this, unless the deliveries are given. "
    "Leave it empty for no limit.",
}


def add_assumptions(book: Book, result: Result) -> None:
    sheet = Sheet(book, "Assumptions", [34, 18, 18, 18, 70])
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
    for name in NAMES:
        if name not in fixed:
            _add_assumption(sheet, result, name, "")
    _mark_changes(sheet, "Inputs", first)
    if fixed:
        sheet.skip()
        sheet.sentence("Fixed in this workbook", "heading")
    for name, reason in fixed.items():
        _add_assumption(sheet, result, name, reason)
    sheet.skip()
    _add_growth_by_year(sheet, result.study.assumptions)


def _fixed(result: Result) -> dict[str, str]:
    """The assumptions that cannot be changed here, each with the reason."""
    study, usual, fixed = result.study, Assumptions(), {}
    used = [center for center in study.centers if center.open or center.today]
    roads = [study.roads.from_center(center) if study.roads else None for center in used]
    if all(roads) and not study.plants:
        fixed["detour_factor"] = "The distance table gives every distance."
    if all(each and each.minutes is not None for each in roads):
        fixed["speed_kmh"] = "The distance table gives every driving time."
    if not study.plants:
        fixed["inbound_per_unit_km"] = "The study has no plant to bring goods from."
    if all(center.today or center.opening_cost is not None for center in used):
        fixed["opening_cost"] = "Each center has its own figure, on the Centers sheet."
    if all(center.running_cost is not None for center in used):
        fixed["running_cost"] = "Each center has its own figure, on the Centers sheet."
    if result.on_tours:
        fixed |= dict.fromkeys(_SHAPE_THE_TOURS, "The tours were planned with it.")
    for name, declared in DECLARATIONS.items():
        in_use = getattr(study.assumptions, name) != getattr(usual, name)
        if declared.group == "Rules" and in_use:
            fixed[name] = "The plan was made to keep to it."
        elif declared.group == "Routes" and study.routes:
            fixed[name] = "The tours were planned with it."
    return fixed


def _add_assumption(sheet: Sheet, result: Result, name: str, why_fixed: str) -> None:
    declared, units = DECLARATIONS[name], sheet.book.formats.units
    assumed = assumptions_used(result)
    value: Value = assumed.growth_rates[0] if declared.by_year else getattr(assumed, name)
    scale = 1.0 if declared.is_rate else units.scale_of(declared)
    if not isinstance(value, str | None):
        value *= scale
    digits = PERCENT if declared.is_rate else _digits(name)
    if not why_fixed:
        sheet.allow(1, sheet.row, sheet.row, _rule(result, name, scale))
    sheet.line(
        Cell(declared.title),
        Cell(value, "fixed" if why_fixed else "input", digits, name=NAMES.get(name, "")),
        Cell("a year" if declared.is_rate else units.unit_of(declared)),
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
        has_deliveries = result.study.branches.deliveries is not None
        choices = [each for each in declared.choices if each != "given" or has_deliveries]
        return {"validate": "list", "source": choices, "ignore_blank": False}
    low, high = declared.minimum * scale, declared.maximum * scale
    allowed = declared.allowed if scale == 1 else f"from {low:,g} to {high:,.0f}"
    return _between(low, high, f"{declared.title} must be {allowed}.", whole=declared.whole)


def _between(low: float, high: float, message: str, *, whole: bool = False) -> dict[str, Any]:
    return {
        "validate": "integer" if whole else "decimal", "criteria": "between",
        "minimum": low, "maximum": high, "error_message": message,
    }  # fmt: skip


def _mark_changes(sheet: Sheet, name: str, first: int) -> None:
    """Names the inputs above and their exported values, and tints the latter where they differ."""
    last = sheet.row - 1
    sheet.name(name, 1, first, last)
    sheet.name(f"{name}_exported", 3, first, last)
    changed = {"type": "formula", "criteria": f"=$B{first + 1}<>$D{first + 1}"}
    tint = sheet.book.workbook.add_format(WARNING)
    sheet.grid.conditional_format(first, 3, last, 3, {**changed, "format": tint})


def _add_growth_by_year(sheet: Sheet, assumed: Assumptions) -> None:
    sheet.sentence("Growth by year", "heading")
    sheet.sentence(
        "A rate holds until the next one that you type. The first year's is the growth rate above.",
        "note",
    )
    rates, years = assumed.growth_rates, range(1, LONGEST_HORIZON + 1)
    typed = [rates[year - 1] if year <= len(rates) else None for year in years]
    used = [rates[min(year, len(rates)) - 1] for year in years]
    later = LONGEST_HORIZON - 1
    declared = DECLARATIONS["growth_rate"]
    rule = _between(declared.minimum, declared.maximum, f"A rate must be {declared.allowed}.")
    carried = ["=[typed]", *["=IF(ISNUMBER([typed]),[typed],[^used])"] * later]
    write_table(sheet, [
        Column("Year", [f"Year {year}" for year in years]),
        Column("New rate", typed, PERCENT, ["=Growth", *[""] * later], key="typed", rule=rule),
        Column("Rate used", used, PERCENT, carried, key="used", name="Growth_by_year"),
        Column("As exported", typed, PERCENT),
    ])  # fmt: skip
    _mark_changes(sheet, "Rates", sheet.row - LONGEST_HORIZON)
