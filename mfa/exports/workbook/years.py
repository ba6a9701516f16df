"""The sheets that go by year. Each has rows up to the longest horizon, blank beyond the one set."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from mfa.costing.terms import TERMS, CenterTerm, DeliveryTerm
from mfa.exports.workbook.branches import at_level
from mfa.exports.workbook.centers import by_center
from mfa.exports.workbook.formats import FACTOR
from mfa.exports.workbook.inputs import LONGEST_HORIZON
from mfa.exports.workbook.rollout import gain_name, networks, phased_ledger, step_cost
from mfa.exports.workbook.sheet import Book, Value
from mfa.exports.workbook.table import Column, add_table_sheet
from mfa.investment.appraisal import Result


def in_year(name: str, year: str = "[year]") -> str:
    """Of a named column that starts at year 0."""
    return f"INDEX({name},{year}+1)"


def within_horizon(name: str) -> str:
    """Years 1 to the horizon, of a named column that starts at year 0."""
    return f"INDEX({name},2):INDEX({name},Horizon+1)"


def yearly(
    header: str, values: Iterable[float], number_format: str, formula: str, *,
    at_start: str = "", key: str = "", name: str = "",
) -> Column:  # fmt: skip
    """`at_start` is the first row's formula, where it differs."""
    formulas = [f"={at_start or formula}", f'=IF([year]="","",{formula})']
    # Adding 0 turns −0.0 into 0.0.
    shown = [float(value) + 0.0 for value in values]
    return Column(header, shown, number_format, formulas, key=key, name=name)


def add_yearly_sheet(
    book: Book, title: str, note: str, years: tuple[str, int], columns: Sequence[Column]
) -> None:
    """`years` is the first column's header, and its first year."""
    header, first = years
    used, rows = len(columns[0].values), LONGEST_HORIZON + 1 - first
    counting = [f"={first}", '=IF([^year]="","",IF([^year]<Horizon,[^year]+1,""))']
    name = "Years" if title == "Cash flow" else ""
    year = Column(header, range(first, first + used), "0", counting, key="year", name=name)

    def to_the_end(column: Column) -> Column:
        values: list[Value] = [*column.values, *[""] * (rows - used)]
        formulas = [column.formula[0], *[column.formula[1]] * (rows - 1)]
        return replace(column, values=values, formula=formulas)

    add_table_sheet(book, title, note, [to_the_end(each) for each in (year, *columns)], used=used)


def add_cost_by_year(book: Book, result: Result) -> None:
    money, levels = book.formats.money, result.study.assumptions.demand_levels
    grown = "[^level]*(1+INDEX(Demand_growth_by_year,[year]-1))"
    saving = "IF(ABS([Today]-[Plan])<=[Plan]/10^12,0,[Today]-[Plan])"
    totals, parts = [], []
    for side, plan in {"Today": result.baseline, **networks(result)}.items():
        keys = [f"{side}_{term.key}" for term in TERMS]
        added, name = f"SUM([{keys[0]}]:[{keys[-1]}])", f"{side}_by_year"
        totals.append(
            yearly(f"{side}: total", plan.yearly_costs, money, added, key=side, name=name)
        )
        for term, key in zip(TERMS, keys, strict=True):
            first = f"SUM({by_center(side, term)})"
            later = first if isinstance(term, CenterTerm) else f"[level]*{first}"
            if isinstance(term, DeliveryTerm):
                afresh = f"SUM({at_level(term, result, side, '[level]')})"
                later = f"IF([level]=[^level],[^{key}],{afresh})"
            header, costs = f"{side}: {term.label.lower()}", plan.by_year[term.key]
            column = yearly(header, costs, money, later, at_start=first, key=key)
            parts.append(replace(column, is_array=isinstance(term, DeliveryTerm)))
    note = (
        "Each year's demand, at year 1's prices. Deliveries do not grow in proportion to demand, "
        "so each year prices every row of the Branches sheet afresh."
    )
    add_yearly_sheet(book, "Cost by year", note, ("Year", 1), [
        yearly("Demand ×", levels, FACTOR, grown, at_start="1", key="level", name="Levels"),
        yearly("Saving", result.finance.ledger.savings, money, saving, name="Savings_by_year"),
        *_gains_by_step(result, money), *totals, *parts,
    ])  # fmt: skip


def _gains_by_step(result: Result, money: str) -> list[Column]:
    costs = ["[Today]", *(step_cost(result, step) for step in result.steps)]
    return [
        yearly(
            f"Step {k + 1} of the roll-out adds", ledger.savings, money,
            f"{costs[k]}-{costs[k + 1]}", name=gain_name(k),
        )
        for k, (_, ledger) in enumerate(phased_ledger(result).steps if result.steps else ())
    ]  # fmt: skip


def add_future_value(book: Book, result: Result) -> None:
    amounts = (
        ("Today's network", "Cost_today", result.baseline.annual_cost),
        ("Plan", "Cost_plan", result.plan.annual_cost),
        ("Saving", "Saving", result.finance.annual_saving),
        ("Investment", "(Opening+Closing+Tied_up)", result.plan.investment),
    )
    grown, money = result.finance.future_value, book.formats.money
    columns = [
        yearly(header, grown(amount), money, f"{name}*{in_year('Prices')}")
        for header, name, amount in amounts
    ]
    note = "Year 1's costs and saving, and the investment, at each year's prices."
    add_yearly_sheet(book, "Future value", note, ("Years from now", 0), columns)
