"""The ledger as formulas: the cash flows, when they pay back, and the same begun later."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats
from mfa.exports.workbook.formats import DECIMAL, FACTOR
from mfa.exports.workbook.rollout import cash_lines, gain_name, phased_ledger, saved_by
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.table import Column
from mfa.exports.workbook.years import add_yearly_sheet, in_year, within_horizon, yearly
from mfa.investment.appraisal import Result
from mfa.investment.finance import last_rise_through_zero
from mfa.investment.ledger import LINES, Ledger
from mfa.report import tables

_AT_END = "([year]=Horizon)"
# Each line's formula at time 0, and in later years.
_LINES = {
    "opening": ("-Opening", "0"),
    "closing": ("-Closing", "0"),
    "working_capital": ("-Tied_up", f"Tied_up*{_AT_END}"),
    "saving": ("0", "INDEX(Savings_by_year,[year])*[^prices]*[open]"),
    "tax": (
        "0",
        "Tax_rate*(Opening/Depreciation_years*([year]<=Depreciation_years)+Closing*([year]=1)"
        f"-[saving])-Tax_on_sale*{_AT_END}",
    ),
    "residual": ("0", f"Residual_share*Opening*{_AT_END}"),
}


def add_cash_flow(book: Book, result: Result) -> None:
    ledger, money = result.finance.ledger, book.formats.money
    outlook, lines = ledger.outlook, cash_lines(result) if result.steps else _LINES
    paid = "as on the Roll-out sheet" if result.steps else "now, in year 0"
    note = (
        f"The investment is paid {paid}. Each later year's saving is at the prices of its "
        "start, and is discounted from its end. Money that comes in is positive."
    )
    add_yearly_sheet(book, "Cash flow", note, ("Year", 0), [
        yearly(
            "Prices", outlook.prices, FACTOR, "[^prices]*(1+INDEX(Growth_by_year,[year]))",
            at_start="1", key="prices", name="Prices",
        ),
        yearly(
            "Part of the year open", outlook.open_part, DECIMAL,
            "MAX(0,MIN(1,[year]-Build_months/12))", key="open", name="Part_open",
        ),
        *(
            yearly(
                label, ledger.lines[key], money, lines[key][1],
                at_start=lines[key][0], key=key, name=f"Flow_{key}",
            )
            for key, label in LINES.items()
        ),
        yearly(
            "Cash flow", ledger.net, money, "SUM([opening]:[residual])",
            key="flow", name="Cash_flows",
        ),
        yearly(
            "Cash so far", np.cumsum(ledger.net), money, "[^cash]+[flow]",
            at_start="[flow]", key="cash", name="Net_so_far",
        ),
        yearly(
            "Discount factor", outlook.discount, FACTOR, "1/(1+Discount)^[year]",
            key="discount", name="Discount_factors",
        ),
        yearly(
            "Present value", ledger.present_values, money, "[flow]*[discount]", key="present"
        ),
        yearly(
            "Present value so far", np.cumsum(ledger.present_values), money, "[^value]+[present]",
            at_start="[present]", key="value", name="Present_so_far",
        ),
    ])  # fmt: skip


def add_payback(book: Book, result: Result) -> None:
    note = (
        "The steps to break-even. Within a year, tax relief accrues evenly and the saving from "
        "opening day; what comes back at the horizon arrives at its end."
    )
    money = book.formats.money
    columns = [*_crossings(result, money, False), *_crossings(result, money, True)]
    add_yearly_sheet(book, "Payback", note, ("Year", 1), columns)


def _crossings(result: Result, money: str, discounted: bool) -> list[Column]:
    kind, so_far = ("Discounted", "Present_so_far") if discounted else ("Cash", "Net_so_far")
    weight = f"*{in_year('Discount_factors')}" if discounted else ""
    start, opening, end = (f"[{kind}_{key}]" for key in ("start", "opening", "end"))
    waited, short = f"(1-{in_year('Part_open')})", "<-ABS(Investment)/10^12"
    saved = f"(1-Tax_rate)*{in_year('Flow_saving')}{weight}"
    lumps, ledger = f"Returned*{_AT_END}", result.finance.ledger
    times, totals = (each[:-1] for each in ledger.running_total(discounted=discounted))
    years = ledger.outlook.times[1:]
    moments = np.array([years - 1, years - ledger.outlook.open_part[1:], years])
    values: Floats = np.interp(moments, times, totals)
    if result.steps:
        waited, lumps = "MOD(Build_months/12,1)", f"({lumps}-SUMIF(Step_time,[year],Step_paid))"
        starting = saved_by(result, "(#>0)*(#<=1)*(#)")
        saved = f"(1-Tax_rate)*{starting}*INDEX(Prices,[year]){weight}"
        moments[1] = years - 1 + ledger.outlook.build_years % 1
        values = np.array(phased_ledger(result).within_years(discounted=discounted))
    crossing = (
        f"IF({end}{short},[year],IF({opening}{short},[year]-(1-{waited})*{end}/({end}-{opening}),"
        f"IF({start}{short},[year]-1+{waited}*{start}/({start}-{opening}),0)))"
    )
    size = result.finance.investment
    below_until = [
        year if (time := last_rise_through_zero(at, total, size)) is None else time
        for year, at, total in zip(years.tolist(), moments.T, values.T, strict=True)
    ]
    return [
        yearly(
            f"{kind}: at the start", values[0], money, f"INDEX({so_far},[year])", key=start[1:-1]
        ),
        yearly(
            f"{kind}: on opening day", values[1], money,
            f"{start}+({end}-{start}-{saved})*{waited}", key=opening[1:-1],
        ),
        yearly(
            f"{kind}: at the end", values[2], money,
            f"{in_year(so_far)}-{lumps}{weight}", key=end[1:-1],
        ),
        yearly(
            f"{kind}: below zero until", below_until, DECIMAL, crossing, name=f"{kind}_below_until"
        ),
    ]  # fmt: skip


def add_delay(book: Book, result: Result) -> None:
    money, case = book.formats.money, result.finance
    _, lost, investment, today = tables.delay_table(result).to_numpy().T
    whole = "SUM(Center_opening_cost)", "Opening_by_size", "Closing", "Tied_up"
    parts = [_Part("", 0, case.ledger, "Savings_by_year", *whole)]
    if result.steps:
        names = ("fixed", "by_size", "shut", "capital")
        parts = [
            _Part(
                f"{k + 1}", time, each, gain_name(k), *(f"INDEX(Step_{n},{k + 1})" for n in names)
            )
            for k, (time, each) in enumerate(phased_ledger(result).steps)
        ]
    value = "".join(f"-[savings{part.number}]-[rest{part.number}]" for part in parts)
    paid = "+".join(f"[paid{part.number}]" for part in parts)
    todays = f"INDEX(Today_by_year,MIN([year]+1,Horizon))*{in_year('Prices')}"
    note = (
        "The net present value lost by starting later, at that year's prices and demand. The end "
        "date stays fixed, so a later start has fewer years to count. A negative loss is a gain."
    )
    add_yearly_sheet(book, "Cost of delay", note, ("Years of waiting", 1), [
        yearly("Present value lost", lost, money, f"Net_present_value{value}", name="Delay_costs"),
        yearly("Investment then", investment, money, paid),
        yearly("Today's network then", today, money, todays),
        *(column for part in parts for column in _begun_later(part, money)),
    ])  # fmt: skip


class _Part(NamedTuple):
    """The whole plan, or one step of its roll-out, with the cells that hold its amounts."""

    number: str
    time: int
    ledger: Ledger
    savings: str
    opening: str
    by_size: str
    closing: str
    tied_up: str


def _begun_later(part: _Part, money: str) -> list[Column]:
    outlook, start = part.ledger.outlook, f"([year]+{part.time})" if part.time else "[year]"
    opening, paid = f"[opening{part.number}]", f"[paid{part.number}]"
    prices, discount = in_year("Prices", start), in_year("Discount_factors", start)
    left = f"(Horizon-{start})"
    busiest = f"MAX(INDEX(Levels,MIN({start}+1,Horizon)):INDEX(Levels,Horizon))"
    # The part of each year after the build, held between 0 and 1 without MIN and MAX.
    since = f"{within_horizon('Years')}-{start}-Build_months/12"
    savings = (
        f"(1-Tax_rate)*SUMPRODUCT(INDEX({part.savings},1):INDEX({part.savings},Horizon),"
        f"INDEX(Prices,1):INDEX(Prices,Horizon),{within_horizon('Discount_factors')},"
        f"(ABS({since})-ABS({since}-1)+1)/2)"
    )
    relief = (
        f"Tax_rate*({opening}/Depreciation_years*PV(Discount,MIN(Depreciation_years,{left}),-1)"
        f"+{part.closing}*{prices}*({left}>0)/(1+Discount))"
    )
    returned = (
        f"{part.tied_up}*{prices}+{opening}*(Residual_share-Tax_rate*(Residual_share"
        f"-MAX(1-{left}/Depreciation_years,0)))"
    )
    rest = f"({relief}-{paid})*{discount}+({returned})*{in_year('Discount_factors', 'Horizon')}"
    horizon = outlook.demand.size
    values = np.zeros((horizon, 4))
    for row, time in enumerate(range(part.time + 1, horizon + (not part.time))):
        later, to_now = part.ledger.delayed(time), outlook.discount[time]
        saved = to_now * (1 - outlook.tax_rate) * later.lines["saving"] @ later.outlook.discount
        values[row] = (
            -later.lines["opening"][0],
            later.investment,
            saved,
            to_now * later.npv - saved,
        )
    columns = {
        "opening": ("Opening centers then", f"({part.opening}+{part.by_size}*{busiest})*{prices}"),
        "paid": ("All paid then", f"{opening}+({part.closing}+{part.tied_up})*{prices}"),
        "savings": ("Present value of the savings", savings),
        "rest": ("Present value of the rest", rest),
    }
    return [
        yearly(
            f"Step {part.number}: {header.lower()}" if part.number else header, amounts, money,
            f"IF({left}>0,{formula},0)" if part.time else formula, key=key + part.number,
        )
        for (key, (header, formula)), amounts in zip(columns.items(), values.T, strict=True)
    ]  # fmt: skip
