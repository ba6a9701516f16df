"""The Summary sheet. Its exported sentences give way to live ones as soon as anything changes."""

from __future__ import annotations

from mfa.exports.workbook.formats import PERCENT, WARNING, YEARS, quoted
from mfa.exports.workbook.sheet import Book, Cell, Sheet, Value
from mfa.exports.workbook.workings import within_horizon
from mfa.investment.appraisal import Result
from mfa.report import wording
from mfa.report.caveats import caveats

_AS_EXPORTED = "These are the figures as exported. Try others on the Assumptions sheet."
_CHANGED = "Changed since the export. The centers and the allocation have not been chosen again."
_HORIZON = 'Horizon&IF(Horizon=1," year"," years")'


def add_summary(book: Book, result: Result) -> None:
    sheet = Sheet(book, "Summary", [36, 28, 28, 28])
    _add_finding(sheet, result)
    sheet.skip()
    _add_case(sheet, result)
    sheet.skip()
    _add_yearly_costs(sheet, result)
    sheet.skip()
    heading = "Before you decide"
    stale = "Notes on the case as exported, which may no longer hold"
    _add_warning(sheet, heading, stale, "heading")
    for note in (wording.standing(result), *caveats(result), wording.conventions(result)):
        sheet.sentence(note, "note")


def _add_finding(sheet: Sheet, result: Result) -> None:
    def money(name: str) -> str:
        # FIXED follows the reader's own separators, where TEXT would need their format codes.
        return f"{quoted(sheet.book.formats.units.prefix)}&FIXED(ABS({name}),0)"

    worth = 'IF(Net_present_value<0,"loses ","is worth ")'
    finding = f'"As changed, the plan "&{worth}&{money("Net_present_value")}&" over "&{_HORIZON}'
    verdict = (
        f'"It "&IF(Saving<0,"costs ","saves ")&{money("Saving")}&" a year"&'
        f'IF(Saving<0," more than today","")&", for an investment of "&{money("Investment")}&"."'
    )
    sheet.sentence(
        wording.recommendation(result), "title", f"=IF(Changes=0,Exported_finding,{finding})"
    )
    sheet.sentence(wording.verdict(result), "lead", f"=IF(Changes=0,Exported_verdict,{verdict})")
    _add_warning(sheet, _AS_EXPORTED, _CHANGED, "note")


def _add_warning(sheet: Sheet, unchanged: str, changed: str, look: str) -> None:
    tint = sheet.book.workbook.add_format(WARNING)
    rule = {"type": "cell", "criteria": "!=", "value": quoted(unchanged), "format": tint}
    sheet.grid.conditional_format(sheet.row, 0, sheet.row, 0, rule)
    sheet.sentence(unchanged, look, f"=IF(Changes=0,{quoted(unchanged)},{quoted(changed)})")


def _add_case(sheet: Sheet, result: Result) -> None:
    def figure(label: str, name: str, value: Value, number_format: str, formula: str) -> None:
        live = Cell(value, "strong", number_format, f"={formula}", name)
        sheet.line(Cell(label), live, Cell(value, "fixed", number_format))

    case, money = result.finance, sheet.book.formats.money
    sheet.header("The case", "Now", "As exported", numbers=range(1, 3))
    first = sheet.row
    saving = "IF(ABS(Cost_today-Cost_plan)<=Cost_plan/10^12,0,Cost_today-Cost_plan)"
    figure("Saving a year", "Saving", case.annual_saving, money, saving)
    figure("Investment", "Investment", case.investment, money, "SUM(Center_investment)")
    npv = f"-Investment+NPV(Discount,{within_horizon('Cash_flows')})"
    figure("Net present value", "Net_present_value", case.npv, money, npv)
    sheet.name("Totals", 1, first, sheet.row - 1)
    sheet.name("Totals_exported", 2, first, sheet.row - 1)
    flows = "INDEX(Cash_flows,1):INDEX(Cash_flows,IRR_years+1)"
    irr = f'IF(AND(Investment>0,Saving>0),IRR({flows},IRR_guess),"No IRR")'
    shown = "No IRR" if case.irr is None else case.irr
    figure("Internal rate of return", "Rate_of_return", shown, PERCENT, irr)
    for label, name, years, formula in (
        (
            "Break-even", "Break_even", case.break_even_years,
            _payback("Years_short", "Net_so_far", "Cash_flows"),
        ),
        (
            "Discounted payback", "Discounted_payback", case.discounted_payback_years,
            _payback("Discounted_years_short", "Present_so_far", "Present_values"),
        ),
    ):  # fmt: skip
        figure(label, name, years or wording.payback_text(years, case), YEARS, formula)
    delay = case.cost_of_delay(1)
    figure("Cost of waiting 1 year", "Cost_of_waiting", delay, money, "INDEX(Delay_costs,1)")


def _payback(short: str, so_far: str, flows: str) -> str:
    """The whole years, and the part of the next that covers what is still missing."""
    crossing = f"{short}-INDEX({so_far},{short}+1)/INDEX({flows},{short}+2)"
    return (
        'IF(AND(Investment=0,Saving>=0),"At once",IF(Saving<=0,"Never",'
        f'IF({short}>=Horizon,"Over "&{_HORIZON},{crossing})))'
    )


def _add_yearly_costs(sheet: Sheet, result: Result) -> None:
    money, networks = sheet.book.formats.money, {"Today": result.baseline, "Plan": result.plan}
    sheet.header("Cost a year", "Today", "Plan", "Saving", numbers=range(1, 4))
    first = sheet.row + 1
    inbound = "=SUM({side}_inbound)" if result.study.plants else "=0"
    for label, field, formula in (
        ("Transport", "transport_cost", "=SUM({side}_transport)"),
        ("Inventory", "inventory_cost", "=SUM({side}_inventory)"),
        ("Running the centers", "running_cost", '=SUMIF({side}_open,"Yes",Center_running)'),
        ("Inbound", "inbound_cost", inbound),
        ("Total", "annual_cost", f"=SUM({{column}}{first}:{{column}}{first + 3})"),
    ):
        is_total, row = field == "annual_cost", sheet.row + 1
        look = "strong" if is_total else "ruled"
        amounts = [getattr(plan, field) for plan in networks.values()]
        cells = (
            Cell(
                amount, look, money, formula.format(side=side, column=column),
                f"Cost_{side.lower()}" if is_total else "",
            )
            for side, column, amount in zip(networks, "BC", amounts, strict=True)
        )  # fmt: skip
        saved = Cell(amounts[0] - amounts[1], look, money, f"=B{row}-C{row}")
        sheet.line(Cell(label, look), *cells, saved)
