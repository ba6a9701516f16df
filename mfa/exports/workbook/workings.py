"""The Workings sheet: the steps between the tables and the Summary."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats
from mfa.exports.workbook.formats import PERCENT
from mfa.exports.workbook.sheet import Book, Cell, Sheet, Value
from mfa.investment.appraisal import Result
from mfa.report import wording

# Beyond this rate the years after the tenth weigh nothing, and discounting them would overflow.
_HUGE_RATE, _YEARS_THAT_WEIGH = 100, 10


def within_horizon(name: str) -> str:
    """Years 1 to the horizon, of a named column that starts at year 0."""
    return f"INDEX({name},2):INDEX({name},Horizon+1)"


def add_workings(book: Book, result: Result) -> None:
    sheet = Sheet(book, "Workings", [36, 18, 80])
    sheet.sentence("Workings", "title")
    sheet.sentence("Steps that the other sheets use. There is nothing to change here.", "note")
    sheet.header("Step", "Value", "What it is", numbers=range(1, 2))

    def step(name: str, value: Value, number_format: str, formula: str, remark: str) -> None:
        shown = Cell(value, "ruled", number_format, formula, name)
        sheet.line(Cell(name.replace("_", " ")), shown, Cell(remark, "remark"))

    case, units = result.finance, book.formats.units
    fare = case.assumptions.fare_per_km * units.km_per_unit
    step(
        "Fare", fare, book.formats.cents, "=Fuel+Wage+Toll",
        f"Fuel, wage and tolls for each {units.distance_unit} driven.",
    )  # fmt: skip
    for name, column, savings, kind in (
        ("Years_short", "Net_so_far", case.savings, "savings"),
        ("Discounted_years_short", "Present_so_far", case.discounted_savings, "discounted savings"),
    ):
        formula = f"=SUMPRODUCT(--({within_horizon(column)}<-Investment/10^12))"
        remark = f"The whole years after which the {kind} are still short of the investment."
        step(name, _years_short(case.investment, savings), "0", formula, remark)
    guess = 0.0
    if case.irr is not None:
        years = np.arange(1, len(case.savings) + 1)
        guess = float(((case.savings / case.investment) ** (1 / years)).max() - 1)
    alone = f"({within_horizon('Cash_flows')}/Investment)^(1/({within_horizon('Years')}))"
    step(
        "IRR_guess", guess, PERCENT,
        f"=IF(AND(Investment>0,Saving>0),SUMPRODUCT(MAX({alone}))-1,0)",
        "The best return that one year's saving would give alone. It lies just under the IRR, so "
        "the search converges from it however high or low the IRR is.",
    )  # fmt: skip
    horizon = case.assumptions.horizon_years
    step(
        "IRR_years", min(horizon, _YEARS_THAT_WEIGH) if guess > _HUGE_RATE else horizon, "0",
        f"=IF(IRR_guess>{_HUGE_RATE},MIN(Horizon,{_YEARS_THAT_WEIGH}),Horizon)",
        f"The horizon. Above {_HUGE_RATE:,.0%}, later years are too small to count.",
    )  # fmt: skip
    step(
        "Changes", 0, "0",
        "=SUMPRODUCT(--(Inputs<>Inputs_exported))+SUMPRODUCT(--(Rates<>Rates_exported))"
        "+SUMPRODUCT(--(ABS(Totals-Totals_exported)>0.001+ABS(Totals_exported)/10^9))",
        "How many assumptions and totals differ from the export.",
    )  # fmt: skip
    for name, words in (
        ("Exported_finding", wording.recommendation(result)),
        ("Exported_verdict", wording.verdict(result)),
    ):
        sheet.line(Cell(name.replace("_", " ")), Cell(None), Cell(words, "remark", name=name))


def _years_short(investment: float, savings: Floats) -> int:
    return int((np.cumsum(savings) - investment < -investment / 1e12).sum())
