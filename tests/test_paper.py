"""The paper's printed figures, and the sample's figures as computed outside this project."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mfa
from mfa.costing.centers import Outlay
from mfa.investment.finance import InvestmentCase

PAPER = Path(__file__).parent / "paper"
BASELINE, NEAREST, OPTIMAL, INVESTMENT = 5_193_684.42, 3_071_700, 2_209_200, 300_000


def test_table_3_as_printed(sample):
    printed = pd.read_csv(PAPER / "table3_legible_rows.csv", dtype={"branch": str})
    ours = mfa.table(mfa.appraise(sample), "branches").set_index("Id").loc[printed["branch"]]
    assert len(printed) == 98
    assert ours["Demand a year (D)"].tolist() == printed["D"].tolist()
    assert ours["Lot size (Q)"].to_numpy() == pytest.approx(printed["Q"], abs=0.501)
    assert ours["Deliveries a year (N)"].to_numpy() == pytest.approx(printed["N"], abs=0.00501)
    assert ours["Inventory cost a year"].to_numpy() == pytest.approx(printed["TC"], abs=0.00501)


def test_tables_4_and_5_as_printed(sample):
    printed, result = pd.read_csv(PAPER / "tables4_5.csv"), mfa.appraise(sample)

    def costing(plan, cost):
        return replace(
            plan, by_center={key: np.array([cost * (key == "transport")]) for key in plan.costs}
        )

    result = replace(
        result, baseline=costing(result.baseline, BASELINE), plan=costing(result.plan, OPTIMAL)
    )
    vars(result)["nearest_neighbour"] = costing(result.plan, NEAREST)
    values, savings = mfa.table(result, "future_value"), mfa.table(result, "savings")
    ours = np.column_stack([values, savings.drop(columns="Year")])
    assert ours == pytest.approx(printed.to_numpy(), rel=5e-5)


@pytest.mark.parametrize(("cost", "months"), [(OPTIMAL, 1.206), (NEAREST, 1.697)])
def test_break_even_on_the_papers_figures(cost, months):
    case = InvestmentCase.of(BASELINE - cost, Outlay(INVESTMENT), mfa.Assumptions())
    assert case.break_even_years * 12 == pytest.approx(months, abs=5e-4)


@pytest.mark.parametrize("solver", [mfa.appraise, mfa.optimise])
def test_the_samples_figures(sample, solver):
    result = solver(sample)
    plans = result.baseline, result.nearest_neighbour, result.plan
    transport = [plan.transport_cost for plan in plans]
    assert transport == pytest.approx([6_056_844.51, 3_022_068.61, 2_623_397.31], abs=0.005)
    assert result.plan.inventory_cost == pytest.approx(54_864.16, abs=0.005)
    assert mfa.table(result, "centers")["Branches"].tolist() == [21, 20, 40, 45, 21, 23]
    case = result.finance
    money = [case.annual_saving, case.npv, case.cost_of_delay(1)]
    assert money == pytest.approx([3_433_447.19, 39_757_106.42, 3_114_497.45], abs=0.005)
    assert case.break_even_years == pytest.approx(0.08738, abs=5e-6)
    assert case.irr == pytest.approx(11.520, abs=5e-4)
    assert (result.status, result.gap) == ("optimal", 0)


def test_a_drags_closed_form_equals_pulps_answer(sample):
    moved = sample.with_center("Center 2", latitude=25.0, longitude=-100.0)
    solved = mfa.optimise(moved, full_model=True)
    assert solved.study.solution.variables >= 6 * 170
    assert solved.plan.assignment.tolist() == mfa.appraise(moved).plan.assignment.tolist()


def test_the_papers_model_goes_through_pulp_by_default(sample):
    assert mfa.optimise(sample).study.solution.variables >= 6 * 170


def test_six_centers_placed_freely(sample):
    result = mfa.optimise(sample, place=6)
    assert result.plan.transport_cost <= 1_876_422
    assert (result.status, result.gap) == ("feasible", None)
    assert [center.name for center in result.study.centers] == [c.name for c in sample.centers]


def test_transport_aware_ordering(sample):
    result = mfa.optimise(sample.with_assumptions(ordering="transport-aware", min_deliveries=4))
    assert result.plan.annual_cost == pytest.approx(2_004_745.54, abs=0.005)
