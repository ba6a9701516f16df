import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mfa
from mfa.costing.centers import Outlay
from mfa.investment.finance import InvestmentCase
from mfa.report import wording
from tests.by_hand import ByHand
from tests.cases import on_equator, with_everything


def case(investment, saving, **assumed):
    outlay = investment if isinstance(investment, Outlay) else Outlay(investment)
    return InvestmentCase.of(saving, outlay, mfa.Assumptions(**assumed))


def test_the_textbook_case():
    five_years = case(1_000, 300, growth_rate=0, horizon_years=5)
    assert five_years.npv == pytest.approx(137.24, abs=0.005)
    assert five_years.irr == pytest.approx(0.1524, abs=5e-5)
    assert five_years.break_even_years == pytest.approx(3.33, abs=0.005)
    assert five_years.discounted_payback_years == pytest.approx(4.26, abs=0.005)
    assert five_years.cost_of_delay(1) == pytest.approx(181.82, abs=0.005)


def test_growth_by_year_repeats_its_last_rate():
    growing = case(0, 100, growth_rate=(0.1, 0.2), horizon_years=4)
    assert growing.ledger.net == pytest.approx([0, 100, 110, 132, 158.4])


@given(
    investment=st.floats(100, 1e6),
    saving=st.floats(100, 1e6),
    rates=st.lists(st.floats(-0.2, 0.3), min_size=1, max_size=4),
    discount=st.floats(0, 0.4),
    horizon=st.integers(2, 25),
)
def test_agrees_with_numpy_financial(investment, saving, rates, discount, horizon):
    ours = case(
        investment, saving, growth_rate=rates, discount_rate=discount, horizon_years=horizon
    )
    flows = [-investment, saving]
    for rate in (rates + rates[-1:] * horizon)[: horizon - 1]:
        flows.append(flows[-1] * (1 + rate))
    a_year_late = [0, -investment * (1 + rates[0]), *flows[2:]]
    assert ours.npv == pytest.approx(npf.npv(discount, flows), abs=1e-4)
    assert ours.irr == pytest.approx(npf.irr(flows), rel=1e-6, abs=1e-8)
    lost = npf.npv(discount, flows) - npf.npv(discount, a_year_late)
    assert ours.cost_of_delay(1) == pytest.approx(lost, abs=1e-4)
    if ours.break_even_years is not None:
        saved = np.interp(ours.break_even_years, range(horizon + 1), np.cumsum([0, *flows[1:]]))
        assert saved == pytest.approx(investment)


@pytest.mark.parametrize(
    ("center", "assumed", "verdict", "break_even", "has_irr"),
    [
        # Moving to the branch saves 10 trips × 2 × 111.19 km × 5.7 = 12,676 a year.
        (1, {"opening_cost": 0}, "saves $12.7k a year, with nothing to invest", "At once", False),
        (1, {"opening_cost": 6_338}, "pays back $6.34k in 6 months.", "6 months", True),
        (1, {"opening_cost": 1e6}, "too little to pay back $1.00M", "Over 15 years", True),
        (1, {"opening_cost": 2e5}, "too slowly for your discount rate", "10.8 years", True),
        (3, {}, "costs $12.7k a year more than today, so the $50.0k", "Never", False),
        (2, {}, "costs the same as today", "Never", False),
    ],
)
def test_every_outcome_is_said_in_words(center, assumed, verdict, break_even, has_irr):
    result = mfa.appraise(on_equator([1], [center], **assumed))
    figures = {figure.label: figure.text for figure in wording.case_figures(result)}
    assert verdict in wording.verdict(result)
    assert figures["Break-even"] == break_even
    assert (figures["Internal rate of return"] != "No IRR") == has_irr


def test_the_textbook_case_after_tax():
    taxed = case(
        Outlay(122_000, working_capital=5_000), 40_000, growth_rate=0, tax_rate=0.25,
        depreciation_years=5, horizon_years=5, residual_share=18 / 122, discount_rate=0.09,
    )  # fmt: skip
    assert taxed.ledger.net == pytest.approx([-127_000, *[36_100] * 4, 36_100 + 5_000 + 13_500])
    assert taxed.npv == pytest.approx(25_440.14, abs=0.005)
    assert taxed.break_even_years == pytest.approx(127_000 / 36_100)


@pytest.mark.parametrize("seed", range(16))
def test_cash_flows_and_delay_agree_with_plain_loops(seed):
    result = mfa.appraise(with_everything(seed))
    by_hand, ours = ByHand(result.study, result.baseline.assignment), result.finance
    network = result.plan.open, result.plan.assignment
    flows = [row["net"] for row in mfa.summary(result)["finance"]["cash_flows"]]
    assert flows == pytest.approx(by_hand.flows(*network), abs=0.01)
    assert result.plan.investment == pytest.approx(-flows[0])
    assert ours.npv == pytest.approx(by_hand.npv(*network), abs=0.01)
    for years in range(1, len(flows) - 1):
        lost = ours.npv - by_hand.npv(*network, delay=years)
        assert ours.cost_of_delay(years) == pytest.approx(lost, abs=0.01)
    if ours.irr is not None:
        assert npf.npv(ours.irr, flows) == pytest.approx(0, abs=1e-6 * abs(flows[0]))


@pytest.mark.parametrize(
    ("outlay", "savings", "assumed", "years"),
    [
        # Nine months of building, then 100 of the 120 a year.
        (Outlay(100), 120, {"build_months": 9}, 0.75 + 100 / 120),
        (Outlay(10), 120, {"build_months": 18}, 1.5 + 10 / 120),
        # Relief of 25 a year from the start, and 100 a year after tax from month six.
        (Outlay(50), 200, {"build_months": 6, "tax_rate": 0.5, "depreciation_years": 1}, 0.8),
        # Only the working capital, which comes back on the last day, makes it up.
        (Outlay(100, working_capital=500), 50, {}, 3),
        # Above zero in year 1, below again in year 2.
        (Outlay(50), [100, -100, 200], {}, 2.25),
        (Outlay(50), [100, 100, -200], {}, None),
        (Outlay(closing=-100), -10, {}, 0),
    ],
)
def test_break_even_is_the_last_rise_through_zero(outlay, savings, assumed, years):
    three_years = case(outlay, savings, growth_rate=0, horizon_years=3, **assumed)
    assert three_years.break_even_years == pytest.approx(years)


def test_two_rates_of_return_are_both_told():
    # −100 + 230 / (1 + r) − 132 / (1 + r)² is zero at 10% and at 20%.
    twice = case(100, [230, -132], growth_rate=0, horizon_years=2, discount_rate=0.18)
    assert twice.rates_of_return == pytest.approx([0.1, 0.2])
    assert twice.irr == pytest.approx(0.2)
    assert "change sign 2 times; the rate shown is the nearest" in wording.irr_note(twice)
    assert "beside 10%" in wording.irr_note(twice)
