"""Does it pay? Break-even, future value, the source of the saving, and the cost of waiting."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from mfa.investment.appraisal import Result
from mfa.investment.bridge import calibrated, cost_bridge
from mfa.report import money_charts, tables
from mfa.report.caveats import reality_check
from mfa.study import Study
from mfa.ui import display, markup
from mfa.ui.fields import assumption_field
from mfa.ui.inputs import editable
from mfa.ui.session import session
from mfa.ui.views import what_if

_HEIGHT = 430


def break_even(result: Result) -> None:
    left, right = st.columns([1, 1.2], gap="large")
    with left:
        what_if.break_even(result, height=_HEIGHT)
    with right:
        display.table(tables.cash_flow_table(result), "cash_flows", rows=11)


def future_value(result: Result) -> None:
    chart, frame = money_charts.future_value_chart(result), tables.future_value_table(result)
    display.chart_with_table(chart, frame, "future_value", height=_HEIGHT)
    with st.expander(
        "Growth rates by year", expanded=len(result.study.assumptions.growth_rates) > 1
    ):
        _growth_by_year(result.study)


def savings(result: Result) -> None:
    chart, frame = money_charts.savings_chart(result), tables.savings_table(result)
    display.chart_with_table(chart, frame, "savings", height=_HEIGHT)


def _with_rate(study: Study, year: int, percent: float | None) -> Study:
    """Later years repeat the last rate. Clearing a year's rate clears those after it too."""
    rates = list(study.assumptions.growth_rates)
    if percent is None:
        return study.with_assumptions(growth_rate=rates[: max(year - 1, 1)])
    rates += rates[-1:] * (year - len(rates))
    rates[year - 1] = float(f"{percent / 100:.12g}")
    return study.with_assumptions(growth_rate=rates)


def _growth_by_year(study: Study) -> None:
    current, rates = session(), study.assumptions.growth_rates
    years = [f"Year {year}" for year in range(1, study.assumptions.horizon_years + 1)]
    shown = [round(rate * 100, 10) for rate in rates[: len(years)]]
    shown += [float("nan")] * (len(years) - len(shown))
    markup.small_print("Type a rate in % for any year. Blank years repeat the last rate given.")
    editable(
        pd.DataFrame([shown], columns=years),
        "growth",
        lambda _, year, rate: current.edit(
            lambda s: _with_rate(s, years.index(year) + 1, rate), "growth"
        ),
        placeholder="",
        column_config={
            year: st.column_config.NumberColumn(format="%g%%", width=76) for year in years
        },
    )
    current.show_notices("growth")


def source_of_saving(result: Result) -> None:
    current, bridge = session(), cost_bridge(result)
    left, right = st.columns([1.6, 1], gap="large")
    with left:
        display.chart(money_charts.waterfall_chart(result), "waterfall", height=_HEIGHT)
        markup.small_print(money_charts.waterfall_note(result))
    with right:
        steps = {"Today": bridge.today, **bridge.steps, "Plan": bridge.plan}
        display.table(pd.DataFrame(steps.items(), columns=["Step", "Cost a year"]), "waterfall")
        with st.container(border=True):
            markup.heading("Reality check")
            assumption_field("actual_freight", "reality", placeholder="From your accounts")
            if check := reality_check(result):
                markup.text(check, "body")
                st.button(
                    "Match the bill", on_click=current.edit, args=(calibrated, "reality"),
                    help="Scales your freight prices alike, until the two match.",
                )  # fmt: skip
            current.show_notices("reality")


def cost_of_waiting(result: Result) -> None:
    horizon = result.study.assumptions.horizon_years
    with st.container(horizontal=True, vertical_alignment="center", gap="large"):
        wait = (
            st.slider("Start this many years later", 1, horizon, 1, width=320) if horizon > 1 else 1
        )
        markup.text(money_charts.delay_growth(result, wait), "body")
    chart = money_charts.delay_chart(result, wait)
    display.chart_with_table(chart, tables.delay_table(result), "delay", height=360)
