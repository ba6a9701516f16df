"""The Summary sheet. Its exported sentences give way to live ones as soon as anything changes."""

from __future__ import annotations

from mfa.costing.terms import TERMS
from mfa.exports.workbook.centers import by_center
from mfa.exports.workbook.formats import PERCENT, WARNING, YEARS, quoted
from mfa.exports.workbook.sheet import Book, Cell, Sheet, Value
from mfa.exports.workbook.years import in_year, within_horizon
from mfa.investment.appraisal import Result
from mfa.report import wording
from mfa.report.advice import actions, recommendation
from mfa.report.caveats import caveats, warnings
from mfa.report.credits import credits_for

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
    for note in (
        f"The plan: {actions(result)}.",
        *warnings(result),
        wording.standing(result),
        *caveats(result),
        wording.conventions(result),
        credits_for(result.study),
    ):
        sheet.sentence(note, "note")


def _add_finding(sheet: Sheet, result: Result) -> None:
    def money(name: str) -> str:
        # FIXED follows the reader's own separators, where TEXT would need their format codes.
        return f"{quoted(sheet.book.formats.units.prefix)}&FIXED(ABS({name}),0)"

    worth = 'IF(Net_present_value<0,"loses ","is worth ")'
    finding = f'"As changed, the plan "&{worth}&{money("Net_present_value")}&" over "&{_HORIZON}'
    verdict = (
        f'"It "&IF(Saving<0,"costs ","saves ")&{money("Saving")}&" a year"&'
        f'IF(Saving<0," more than today","")&IF(Investment<0,", and closing brings in ",'
        f'", for an investment of ")&{money("Investment")}&"."'
    )
    sheet.sentence(recommendation(result), "title", f"=IF(Changes=0,Exported_finding,{finding})")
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
    figure("Saving a year", "Saving", case.annual_saving, money, "INDEX(Savings_by_year,1)")
    paid = "SUM(Step_paid)" if result.steps else "Opening+Closing+Tied_up"
    figure("Investment", "Investment", case.investment, money, paid)
    now = "INDEX(Cash_flows,1)" if result.steps else "-Investment"
    npv = f"{now}+NPV(Discount,{within_horizon('Cash_flows')})"
    figure("Net present value", "Net_present_value", case.npv, money, npv)
    sheet.name("Totals", 1, first, sheet.row - 1)
    sheet.name("Totals_exported", 2, first, sheet.row - 1)
    flows = "INDEX(Cash_flows,1):INDEX(Cash_flows,IRR_years+1)"
    found = f"IRR({flows},IRR_guess)"
    irr = f'IF(OR(MIN({flows})>=0,MAX({flows})<=0,ISERROR({found})),"No IRR",{found})'
    shown = "No IRR" if case.irr is None else case.irr
    figure("Internal rate of return", "Rate_of_return", shown, PERCENT, irr)
    for label, name, years, formula in (
        (
            "Break-even", "Break_even", case.break_even_years,
            _payback("Net_so_far", "Cash_below_until"),
        ),
        (
            "Discounted payback", "Discounted_payback", case.discounted_payback_years,
            _payback("Present_so_far", "Discounted_below_until"),
        ),
    ):  # fmt: skip
        figure(label, name, years or wording.payback_text(years, case), YEARS, formula)
    delay = case.cost_of_delay(1)
    figure("Cost of waiting 1 year", "Cost_of_waiting", delay, money, "INDEX(Delay_costs,1)")


def _payback(so_far: str, below_until: str) -> str:
    last = f"MAX({below_until})"
    return (
        f"IF({in_year(so_far, 'Horizon')}<-ABS(Investment)/10^12,"
        f'IF(Saving>0,"Over "&{_HORIZON},"Never"),IF({last}>0,{last},'
        'IF(AND(MIN(Cash_flows)=0,MAX(Cash_flows)=0),"No change","At once")))'
    )


def _add_yearly_costs(sheet: Sheet, result: Result) -> None:
    money, today, plan = sheet.book.formats.money, result.baseline, result.plan
    sheet.header("Cost a year", "Today", "Plan", "Saving", numbers=range(1, 4))
    first = sheet.row + 1

    def line(label: str, look: str, *sides: tuple[float, str, str]) -> None:
        cells = [Cell(amount, look, money, f"=SUM({parts})", name) for amount, parts, name in sides]
        saved = Cell(sides[0][0] - sides[1][0], look, money, "=B{0}-C{0}".format(sheet.row + 1))
        sheet.line(Cell(label, look), *cells, saved)

    for term in TERMS:
        line(
            term.label, "ruled",
            (today.costs[term.key], by_center("Today", term), ""),
            (plan.costs[term.key], by_center("Plan", term), ""),
        )  # fmt: skip
    line(
        "Total", "strong",
        (today.annual_cost, f"B{first}:B{sheet.row}", "Cost_today"),
        (plan.annual_cost, f"C{first}:C{sheet.row}", "Cost_plan"),
    )  # fmt: skip
