import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mfa
from mfa.investment.finance import InvestmentCase
from mfa.report import wording
from tests.cases import on_equator


def case(investment, saving, **assumed):
    return InvestmentCase(investment, saving, mfa.Assumptions(**assumed))


def test_the_textbook_case():
    five_years = case(1_000, 300, growth_rate=0, horizon_years=5)
    assert five_years.npv == pytest.approx(137.24, abs=0.005)
    assert five_years.irr == pytest.approx(0.1524, abs=5e-5)
    assert five_years.break_even_years == pytest.approx(3.33, abs=0.005)
    assert five_years.discounted_payback_years == pytest.approx(4.26, abs=0.005)
    assert five_years.cost_of_delay(1) == pytest.approx(181.82, abs=0.005)


def test_growth_by_year_repeats_its_last_rate():
    growing = case(0, 100, growth_rate=(0.1, 0.2), horizon_years=4)
    assert growing.savings == pytest.approx([100, 110, 132, 158.4])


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
