"""Cost against the number of centers. A click on the curve takes that number."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
import streamlit as st

from mfa.basics.text import count
from mfa.investment.allocation import todays_plan
from mfa.investment.appraisal import Result
from mfa.report.alternatives import changes_in
from mfa.report.network_charts import count_chart
from mfa.solve.curve import Curve, cost_by_count, taken
from mfa.ui import display, jobs, markup
from mfa.ui.inputs import row_button
from mfa.ui.session import session
from mfa.ui.views.solver_controls import request_on_screen

_STANDING = {"optimal": "Proven", "feasible": "Best found", "infeasible": "No plan"}
_HOW = {"centers": "from your list", "branches": "among the branch sites", "towns": "in any town"}


def _take(number: int) -> None:
    current = session()
    chosen = next(each for each in current.study.alternatives if each.count == number)
    if current.try_edit(lambda study: taken(study, chosen)):
        current.notify("toast", f"The plan now has {count(number, 'center')}.")


def _controls() -> None:
    current, request = session(), request_on_screen()
    if request.allocate_only:
        request = replace(request, allocate_only=False, place=1)

    def keep(curve: Curve) -> None:
        current.refine(replace(current.study, alternatives=curve.points))

    def draw() -> None:
        most = st.session_state["curve-most"]
        jobs.start(cost_by_count, request, most, time_limit=request.time_limit, on_answer=keep)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Up to this many centers", 2, 100, 12, key="curve-most", width=190,
            persist_state="session",
        )  # fmt: skip
        st.button("Draw the curve", on_click=draw, disabled=jobs.is_busy())
        markup.small_print(f"Centers go {_HOW.get(request.choose or '', 'anywhere')}.")


def how_many() -> None:
    study, outcome = session().study, session().outcome
    if study.alternatives:
        points = study.alternatives
        today = outcome.direct.baseline if isinstance(outcome, Result) else todays_plan(study)
        left, right = st.columns([1, 1.1], gap="large")
        with left:
            chart = count_chart(Curve.kept_in(study), study, today)
            display.chart(chart, "cost_by_count", height=330, on_click=lambda x: _take(int(x)))
            markup.small_print("Click a point to make that network your plan.")
        rows = [
            (
                point.count, changes_in(study, point), point.npv,
                _STANDING.get(point.status, "None found"), "Take" if point.centers else None,
            )
            for point in points
        ]  # fmt: skip
        frame = pd.DataFrame(rows, columns=["Centers", "Change", "Value", "Standing", "Take"])
        button = row_button("take-count", [point.count for point in points], _take)
        with right:
            display.table(frame.astype({"Value": float}), "cost_by_count", buttons={"Take": button})
    _controls()
