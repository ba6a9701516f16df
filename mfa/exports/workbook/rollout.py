"""An adopted roll-out as formulas: its steps, and what they put in the ledger's place."""

from __future__ import annotations

from itertools import groupby

import numpy as np

from mfa.costing.centers import Outlay
from mfa.costing.plan import Plan
from mfa.exports.workbook.formats import WHOLE
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.table import Column, add_table_sheet
from mfa.investment.appraisal import Result
from mfa.investment.phasing import PhasedLedger, Step

_NOTE = (
    "Each step is paid at its time, at that time's prices, and counts from the year after. The "
    "times, and each year's allocation, are held as exported. Networks on the way have their own "
    "columns on the Centers, Branches and Cost by year sheets."
)
_WRITTEN_OFF = "(Horizon-Step_time)/Depreciation_years"
SALE_TAX = (
    f"Tax_rate*SUMPRODUCT(Step_opening*(Residual_share-(1-{_WRITTEN_OFF})*({_WRITTEN_OFF}<1)))"
)
RETURNED = "SUM(Step_tied_up)+Residual_share*SUM(Step_opening)-Tax_on_sale"


def networks(result: Result) -> dict[str, Plan]:
    """Every network and allocation that the workbook prices, by the start of its names."""
    plans = dict.fromkeys(plan for step in result.steps for plan in step.plans)
    others = [plan for plan in plans if plan not in (result.plan, result.baseline)]
    interim = {f"Interim{number}": plan for number, plan in enumerate(others, 1)}
    return {"Plan": result.plan, "Today": result.baseline, **interim}


def phased_ledger(result: Result) -> PhasedLedger:
    ledger = result.finance.ledger
    assert isinstance(ledger, PhasedLedger)
    return ledger


def gain_name(position: int) -> str:
    return f"Step{position + 1}_adds"


def step_cost(result: Result, step: Step) -> str:
    """On the Cost by year sheet: that of the allocation which the step has in the row's year."""
    side_of = {plan: side for side, plan in networks(result).items()}
    runs = [
        (side_of[plan], [year for year, _ in run])
        for plan, run in groupby(enumerate(step.plans, 1), key=lambda each: each[1])
    ]
    terms = [
        f"[{side}]"
        + f"*([year]>={years[0]})" * (position > 0)
        + f"*([year]<={years[-1]})" * (position < len(runs) - 1)
        for position, (side, years) in enumerate(runs)
    ]
    return f"({'+'.join(terms)})"


def saved_by(result: Result, part_of_year: str) -> str:
    """The steps' saving in the row's year. In `part_of_year`, # is the time since opening day."""
    terms = (
        f"INDEX({gain_name(position)},[year])*"
        + part_of_year.replace("#", f"[year]-{step.time}-Build_months/12")
        for position, step in enumerate(result.steps)
    )
    return f"({'+'.join(terms)})"


def cash_lines(result: Result) -> dict[str, tuple[str, str]]:
    """Each line's formula at time 0, and in later years."""
    at_end = "([year]=Horizon)"
    opening, closing, tied = (
        f"-SUMIF(Step_time,[year],Step_{part})" for part in ("opening", "closing", "tied_up")
    )
    writing_off = "([year]>Step_time)*([year]<=Step_time+Depreciation_years)"
    return {
        "opening": (opening, opening),
        "closing": (closing, closing),
        "working_capital": (tied, f"{tied}+SUM(Step_tied_up)*{at_end}"),
        "saving": ("0", f"{saved_by(result, 'MAX(0,MIN(1,#))')}*[^prices]"),
        "tax": (
            "0",
            f"Tax_rate*(SUMPRODUCT(Step_opening*{writing_off})/Depreciation_years"
            f"+SUMIF(Step_time,[year]-1,Step_closing)-[saving])-Tax_on_sale*{at_end}",
        ),
        "residual": ("0", f"Residual_share*SUM(Step_opening)*{at_end}"),
    }


def add_rollout(book: Book, result: Result) -> None:
    if not result.steps:
        return
    study, steps, money = result.study, result.steps, book.formats.money
    begun = [each for _, each in phased_ledger(result).begun]
    now, levels = Outlay(*np.transpose([s.outlay for s in steps])), study.assumptions.demand_levels
    centers = [[study.centers[index] for index in step.changes] for step in steps]
    sides = networks(result).items()
    build = study.assumptions.build_months / 12

    # A center that is kept may have an opening cost of its own, which is paid now.
    kept = [index for index in study.today_indices if study.centers[index].open]
    paying = [[*step.changes, *kept * (not step.time)] for step in steps]

    def of_centers(name: str) -> list[str]:
        cells = ([f"SUMIF(Center_number,{i + 1},{name})" for i in each] for each in paying)
        return [f"={'+'.join(each) or 0}" for each in cells]

    def sizes(step: Step) -> tuple[float, str]:
        """The new centers' loads, each in its busiest year, and the same as a formula."""
        total, formulas, ends = 0.0, [], [*(s.time for s in steps[1:]), np.inf]
        used = [
            (s.plans[year], year)
            for s, end in zip(steps, ends, strict=True)
            for year in range(len(levels))
            if s.time + build - 1 < year < end + build
        ]
        for index in (i for i in step.changes if used and not study.centers[i].today):
            plan, year = max(used, key=lambda each: each[0].loads[index] * levels[each[1]])
            side = next(name for name, each in sides if each is plan)
            total += plan.loads[index] * levels[year]
            level = f"INDEX(Levels,MIN({year + 1},Horizon))"
            formulas.append(f"SUMIF(Center_number,{index + 1},{side}_load)*{level}")
        return total, f"={'+'.join(formulas) or 0}"

    shipped, shipped_formulas = zip(*map(sizes, steps), strict=True)
    busiest = "MAX(INDEX(Levels,MIN([time]+1,Horizon)):INDEX(Levels,Horizon))"
    prices = "IF([time]<Horizon,INDEX(Prices,[time]+1),0)"

    def column(header: str, values: object, formula: str | list[str], key: str) -> Column:
        amounts = np.asarray(values, float) + 0.0
        return Column(header, amounts, money, formula, key=key, name=f"Step_{key}")

    add_table_sheet(book, "Roll-out", _NOTE, [
        Column("Years from now", [step.time for step in steps], "0", key="time", name="Step_time"),
        Column("Opens", [", ".join(c.name for c in each if not c.today) for each in centers]),
        Column("Closes", [", ".join(c.name for c in each if c.today) for each in centers]),
        column("Paid then", [e.investment for e in begun], "=SUM([opening]:[tied_up])", "paid"),
        column(
            "Opening then", [-each.lines["opening"][0] for each in begun],
            f"=([fixed]+[by_size]*{busiest})*{prices}", "opening",
        ),
        column("Closing then", [e.outlay.closing for e in begun], f"=[shut]*{prices}", "closing"),
        column(
            "Working capital then", [each.outlay.working_capital for each in begun],
            f"=[capital]*{prices}", "tied_up",
        ),
        column("Opening, today's prices", now.opening, of_centers("Center_opening_cost"), "fixed"),
        Column("Size, in yearly units", shipped, WHOLE, shipped_formulas, key="size"),
        column(
            "By size, at year 1's demand", now.opening_by_size,
            f"=Opening_cost_per_unit*[size]/{busiest}", "by_size",
        ),
        column("Closing, today's prices", now.closing, of_centers("Center_closing_cost"), "shut"),
        column(
            "Working capital, today's prices", now.working_capital,
            [f"=Working_capital*{sum(not c.today for c in each)}" for each in centers], "capital",
        ),
    ])  # fmt: skip
