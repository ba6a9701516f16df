"""How sure are we?"""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
import streamlit as st

from mfa.investment.appraisal import Result
from mfa.investment.risks import labels
from mfa.investment.sensitivity import swings
from mfa.investment.simulation import simulate
from mfa.report import risk_charts
from mfa.study import Study
from mfa.study.ranges import IN_POINTS
from mfa.ui import display, markup
from mfa.ui.inputs import editable
from mfa.ui.session import session

_ENDS = ("Low", "High")


def _with_end(study: Study, name: str, end: str, percent: float | None) -> Study:
    ends = list(study.ranges.of(name))
    ends[_ENDS.index(end)] = float(f"{(percent or 0) / 100:.12g}")
    return replace(study, ranges=study.ranges.with_range(name, (ends[0], ends[1])))


def how_sure(result: Result) -> None:
    current = session()
    found, simulation = current.memo("risk", lambda: (swings(result), simulate(result)), result)
    left, right = st.columns([1.05, 1], gap="large")
    with left:
        height = max(display.rows_height(len(found), 20) + 50, 240)
        display.chart(risk_charts.tornado_chart(result, found), "tornado", height=height)
    with right:
        heading = risk_charts.tipping_heading(result)
        rows = {
            swing.name: (
                f"{swing.label} ({'points' if swing.name in IN_POINTS else '%'})",
                *(round(end * 100, 10) for end in result.study.ranges.of(swing.name)),
                risk_charts.tipping_point(result, swing),
            )
            # In a fixed order, so that a row does not move while it is being edited.
            for swing in sorted(found, key=lambda swing: list(labels()).index(swing.name))
        }
        markup.heading("Your ranges, and the tipping points")
        editable(
            pd.DataFrame.from_dict(rows, orient="index", columns=["Figure", *_ENDS, heading]),
            "ranges",
            lambda name, end, value: current.edit(
                lambda s: _with_end(s, name, end, value), "ranges"
            ),
            disabled=["Figure", heading],
            height=display.rows_height(len(rows), 20),
            column_config={
                end: st.column_config.NumberColumn(format="%+g", width=55) for end in _ENDS
            },
        )
        current.show_notices("ranges")
        markup.small_print("Double-click a low or high end to change it.", risk_charts.HELD_FIXED)
    markup.text(risk_charts.simulation_summary(result, simulation), "body")
    left, right = st.columns([1.05, 1], gap="large")
    with left:
        display.chart(risk_charts.band_chart(result, simulation), "band")
    with right:
        display.chart(risk_charts.chance_chart(result, simulation), "chance")
    low, middle, high = simulation.running_total
    columns = {"Cash so far: low": low, "Middle": middle, "High": high}
    by_year = pd.DataFrame({**columns, "Broken even (%)": 100 * simulation.chance_of_break_even})
    with st.expander("The cases by year"):
        markup.small_print(
            risk_charts.simulation_method(simulation), "One case in ten lies beyond each end."
        )
        display.table(by_year.rename_axis("Year").reset_index(), "simulation")
