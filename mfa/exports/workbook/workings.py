"""The Workings sheet: the steps between the tables and the Summary."""

from __future__ import annotations

import numpy as np

from mfa.exports.workbook.formats import PERCENT
from mfa.exports.workbook.inputs import BY_YEAR, rates_name
from mfa.exports.workbook.rollout import RETURNED, SALE_TAX
from mfa.exports.workbook.sheet import Book, Cell, Sheet, Value
from mfa.exports.workbook.years import in_year, within_horizon
from mfa.investment.appraisal import Result
from mfa.report import wording
from mfa.report.advice import recommendation

# Beyond this rate the years after the tenth weigh nothing, and discounting them would overflow.
_HUGE_RATE, _YEARS_THAT_WEIGH = 100, 10


def add_workings(book: Book, result: Result) -> None:
    sheet = Sheet(book, "Workings", [36, 18, 80])
    sheet.sentence("Workings", "title")
    sheet.sentence("Steps that the other sheets use. There is nothing to change here.", "note")
    sheet.header("Step", "Value", "What it is", numbers=range(1, 2))

    def step(name: str, value: Value, number_format: str, formula: str, remark: str) -> None:
        shown = Cell(value, "ruled", number_format, formula, name)
        sheet.line(Cell(name.replace("_", " ")), shown, Cell(remark, "remark"))

    case, units = result.finance, book.formats.units
    assumed, ledger, money = case.assumptions, case.ledger, book.formats.money
    if assumed.freight == "trips":
        step(
            "Fare", assumed.fare_per_km * units.km_per_unit, book.formats.cents, "=Fuel+Wage+Toll",
            f"Fuel, wage and tolls for each {units.distance_unit} driven.",
        )  # fmt: skip
    new_load = 'SUMIF(Today_open,"No",Plan_load)'
    for name, amount, formula, remark in (
        (
            "Opening_by_size", ledger.outlay.opening_by_size, f"Opening_cost_per_unit*{new_load}",
            "The part of the opening cost that goes with size, at year 1's demand.",
        ),
        (
            "Opening", 0 - result.all_at_once.finance.ledger.lines["opening"][0],
            "SUM(Center_opening_cost)+Opening_by_size*MAX(Levels)",
            "Opening the centers, each sized for its busiest year.",
        ),
        (
            "Closing", ledger.outlay.closing, "SUM(Center_closing_cost)",
            "Closing those of today's centers that are not in the plan.",
        ),
        (
            "Tied_up", ledger.outlay.working_capital, 'Working_capital*COUNTIF(Today_open,"No")',
            "The working capital of the new centers.",
        ),
        (
            "Tax_on_sale", ledger.sale_tax[0],
            SALE_TAX if result.steps else
            "Tax_rate*Opening*(Residual_share-MAX(1-Horizon/Depreciation_years,0))",
            "On the residual value, less what is not yet written off. A negative tax is relief.",
        ),
        (
            "Returned", ledger.returned,
            RETURNED if result.steps else "Tied_up+Residual_share*Opening-Tax_on_sale",
            "All that comes back at the horizon.",
        ),
    ):  # fmt: skip
        step(name, float(amount) + 0.0, money, f"={formula}", remark)
    guess, flows = assumed.discount_rate, within_horizon("Cash_flows")
    if case.investment > 0 and ledger.net[-1] > 0:
        returns = np.maximum(ledger.net[1:], 0) / case.investment
        guess = float((returns ** (1 / ledger.outlook.times[1:])).max() - 1)
    alone = f"(({flows}+ABS({flows}))/2/Investment)^(1/({within_horizon('Years')}))"
    if result.is_phased:
        guess = assumed.discount_rate if case.irr is None else case.irr
        step("IRR_guess", guess, PERCENT, "", "The IRR as exported, from which the search starts.")
    else:
        step(
            "IRR_guess", guess, PERCENT,
            f"=IF(AND(Investment>0,{in_year('Cash_flows', 'Horizon')}>0),"
            f"SUMPRODUCT(MAX({alone}))-1,Discount)",
            "The best return that one year's cash would give alone. It lies near the IRR, so the "
            "search converges from it however high or low the IRR is.",
        )  # fmt: skip
    horizon = assumed.horizon_years
    inputs = ("Inputs", *map(rates_name, BY_YEAR))
    step(
        "IRR_years", min(horizon, _YEARS_THAT_WEIGH) if guess > _HUGE_RATE else horizon, "0",
        f"=IF(IRR_guess>{_HUGE_RATE},MIN(Horizon,{_YEARS_THAT_WEIGH}),Horizon)",
        f"The horizon. Above {_HUGE_RATE:,.0%}, later years are too small to count.",
    )  # fmt: skip
    step(
        "Changes", 0, "0",
        "=" + "".join(f"SUMPRODUCT(--({name}<>{name}_exported))+" for name in inputs)
        + "SUMPRODUCT(--(ABS(Totals-Totals_exported)>0.001+ABS(Totals_exported)/10^9))",
        "How many assumptions and totals differ from the export.",
    )  # fmt: skip
    for name, words in (
        ("Exported_finding", recommendation(result)),
        ("Exported_verdict", wording.verdict(result)),
    ):
        sheet.line(Cell(name.replace("_", " ")), Cell(None), Cell(words, "remark", name=name))
