"""The service promise: what the plan reaches, and what each further point would cost."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from mfa.costing.promise import share_text
from mfa.investment.appraisal import Result
from mfa.report.network_charts import coverage_chart
from mfa.report.promise import service_chart, service_finding, service_table
from mfa.solve.service_curve import ServicePoint, cost_by_share
from mfa.study import Study
from mfa.ui import display, jobs, markup
from mfa.ui.fields import assumption_field
from mfa.ui.inputs import row_button
from mfa.ui.session import session
from mfa.ui.views.solver_controls import request_on_screen

_CURVE = "service-curve"


def _question(study: Study) -> object:
    """What the curve depends on. Taking one of its plans leaves that as it is."""
    return study.with_assumptions(service_share=0).searched_inputs()


def _price() -> None:
    request, asked = request_on_screen(), _question(session().study)

    def keep(points: tuple[ServicePoint, ...]) -> None:
        st.session_state[_CURVE] = asked, points

    jobs.start(cost_by_share, request, time_limit=request.time_limit, on_answer=keep)


def _take(point: ServicePoint) -> None:
    def with_plan(study: Study) -> Study:
        promised = study.with_assumptions(service_share=point.study.assumptions.service_share)
        changed = promised.changed(centers=point.study.centers)
        return replace(changed, solution=point.study.solution, routes=None)

    if session().try_edit(with_plan):
        session().notify("toast", f"The plan now reaches {share_text(point.share)} of demand.")


def service() -> None:
    current = session()
    study, outcome = current.study, current.outcome
    if isinstance(outcome, Result):
        markup.heading(service_finding(outcome) or "How near must demand be to its center?")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in ("service_km", "service_share"):
            with st.container(width=190):
                assumption_field(name, "service")
        unready = jobs.is_busy() or study.assumptions.service_km is None
        st.button("Price each further point", on_click=_price, disabled=unready)
    current.show_notices("service")
    asked, points = st.session_state.get(_CURVE, (None, ()))
    if points and asked == _question(study):
        left, right = st.columns([1, 1.1], gap="large")
        with left:
            display.chart(service_chart(points, study), "cost_by_share", height=300)
            markup.small_print("Each point is a network solved afresh, the first with no promise.")
        with right:
            button = row_button("take-share", list(points), _take)
            frame = service_table(points).assign(Take="Take")
            display.table(frame, "cost_by_share", buttons={"Take": button})
    elif isinstance(outcome, Result):
        display.chart(coverage_chart(outcome), "coverage", height=300)
