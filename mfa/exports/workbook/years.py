"""The sheets that go by year. Each has rows up to the longest horizon, blank beyond the one set."""

from __future__ import annotations

from collections.abc import Iterable

from mfa.exports.workbook.formats import FACTOR
from mfa.exports.workbook.inputs import LONGEST_HORIZON
from mfa.exports.workbook.sheet import Book, Value
from mfa.exports.workbook.table import Column, add_table_sheet
from mfa.investment.appraisal import Result
from mfa.report import tables

_GROWN = "*INDEX(Growth_factors,[year]+1)"


def _year_column(header: str, result: Result, first: int, name: str = "") -> Column:
    horizon, years = result.study.assumptions.horizon_years, range(first, LONGEST_HORIZON + 1)
    shown: list[Value] = [year if year <= horizon else "" for year in years]
    later = '=IF([^year]="","",IF([^year]<Horizon,[^year]+1,""))'
    return Column(
        header, shown, "0", [f"={first}", *[later] * (len(years) - 1)], key="year", name=name
    )


def _column(
    header: str, values: Iterable[float], number_format: str, formula: str, *,
    at_start: str = "", first: int = 0, key: str = "", name: str = "",
) -> Column:  # fmt: skip
    """`at_start` is the first row's formula, where it differs."""
    rows = LONGEST_HORIZON + 1 - first
    shown: list[Value] = [*map(float, values)]
    shown += [""] * (rows - len(shown))
    formulas = [f"={at_start or formula}", *[f'=IF([year]="","",{formula})'] * (rows - 1)]
    return Column(header, shown, number_format, formulas, key=key, name=name)


def add_cash_flow(book: Book, result: Result) -> None:
    case, money = result.finance, book.formats.money
    _, flow, saved, net, present, present_net = tables.cash_flow_table(result).to_numpy().T
    note = (
        "The investment is paid now, in year 0. Each later year's saving is the first year's, "
        "grown to the start of that year and discounted from its end. Nominal, before tax, no "
        "salvage value."
    )
    add_table_sheet(book, "Cash flow", note, [
        _year_column("Year", result, 0, "Years"),
        _column(
            "Growth factor", case.growth, FACTOR, "[^growth]*(1+INDEX(Growth_by_year,[year]))",
            at_start="1", key="growth", name="Growth_factors",
        ),
        _column(
            "Cash flow", flow, money, "Saving*[^growth]",
            at_start="-Investment", key="flow", name="Cash_flows",
        ),
        _column("Savings so far", saved, money, "[^saved]+[flow]", at_start="0", key="saved"),
        _column("Less the investment", net, money, "[saved]-Investment", name="Net_so_far"),
        _column(
            "Discount factor", case.discount, FACTOR, "1/(1+Discount)^[year]",
            key="discount", name="Discount_factors",
        ),
        _column(
            "Present value", present, money, "[flow]*[discount]",
            key="present", name="Present_values",
        ),
        _column(
            "Present value so far", present_net, money, "[^so_far]+[present]",
            at_start="[present]", key="so_far", name="Present_so_far",
        ),
    ])  # fmt: skip


def add_future_value(book: Book, result: Result) -> None:
    amounts = (
        ("Today's network", "Cost_today", result.baseline.annual_cost),
        ("Plan", "Cost_plan", result.plan.annual_cost),
        ("Saving", "Saving", result.finance.annual_saving),
        ("Investment", "Investment", result.plan.investment),
    )
    grown = (
        _column(header, amount * result.finance.growth, book.formats.money, name + _GROWN)
        for header, name, amount in amounts
    )
    note = "Each network's yearly cost, the yearly saving and the investment, grown to each year."
    add_table_sheet(book, "Future value", note, [_year_column("Years from now", result, 0), *grown])


def add_delay(book: Book, result: Result) -> None:
    money = book.formats.money
    _, lost, investment, today = tables.delay_table(result).to_numpy().T
    forgone = "INDEX(Present_so_far,[year]+1)+[investment]*INDEX(Discount_factors,[year]+1)"
    note = (
        "The net present value lost by starting later. The end date stays fixed, so a later start "
        "has fewer years to count. A negative loss is a gain."
    )
    add_table_sheet(book, "Cost of delay", note, [
        _year_column("Years of waiting", result, 1),
        _column("Present value lost", lost, money, forgone, first=1, name="Delay_costs"),
        _column(
            "Investment then", investment, money, "Investment" + _GROWN, first=1, key="investment"
        ),
        _column("Today's network then", today, money, "Cost_today" + _GROWN, first=1),
    ])  # fmt: skip
