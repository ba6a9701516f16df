"""In which year to make each of the plan's changes."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from mfa.basics.text import count
from mfa.investment.appraisal import Result
from mfa.report.rollout import (
    cash_chart,
    network_in,
    rollout_finding,
    rollout_notes,
    timeline_chart,
)
from mfa.solve.phasing import phased
from mfa.solve.request import DEFAULT_TIME_LIMIT
from mfa.solve.rollout import adopted, with_rollout
from mfa.study import Study
from mfa.ui import display, jobs, markup
from mfa.ui.fields import assumption_field
from mfa.ui.map import load_maps, network_scene, show_map
from mfa.ui.session import session


def _find() -> None:
    current = session()

    def keep(found: Study) -> None:
        asked = current.study.rollout and current.study.rollout.in_case
        ours = replace(current.study, solution=found.solution, routes=None)
        current.edit(lambda _: adopted(ours) if asked else ours)

    jobs.start(with_rollout, time_limit=DEFAULT_TIME_LIMIT, on_answer=keep)


def _set_aside(study: Study) -> Study:
    assert study.rollout is not None
    return study.rolled_out(replace(study.rollout, in_case=False))


def _controls(study: Study) -> None:
    current, rollout = session(), study.rollout
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=210):
            assumption_field("yearly_budget", "rollout", "No limit")
        if not rollout:
            st.button("Find the best years", on_click=_find, disabled=jobs.is_busy())
            note = "Times each opening and closing in the plan, as demand grows."
        elif rollout.in_case:
            st.button("Go back to all at once", on_click=current.edit, args=(_set_aside,))
            note = "The investment case and the exports follow this roll-out."
        else:
            st.button("Adopt this roll-out", on_click=current.edit, args=(adopted,))
            never = any(time is None for _, time in rollout.times)
            note = "The case and the exports will follow it."
            note += " What is never done leaves the plan." * never
        with st.container(height=40, border=False, vertical_alignment="center"):
            markup.small_print(note)
    current.show_notices("rollout")


def _year_on_the_map(result: Result) -> None:
    study, heading = result.study, st.container()
    place, horizon = st.container(), study.assumptions.horizon_years
    year = st.slider(
        "Year", 0, horizon, 1, key=f"rollout-year-{horizon}", label_visibility="collapsed"
    )
    plan = network_in(result, year)
    with heading:
        markup.heading(f"{f'Year {year}' if year else 'Today'}: {count(len(plan.open), 'center')}")
    with place:
        load_maps(study.branches)
        show_map(network_scene(study, plan.open, plan.assignment), "map-rollout", height=270)


def rollout(result: Result) -> None:
    if not result.study.rollout:
        _controls(result.study)
        return
    result = session().memo("phased", lambda: phased(result), result)
    markup.heading(rollout_finding(result))
    _controls(result.study)
    if not (result.study.rollout and result.study.rollout.times):
        return
    left, right = st.columns(2, gap="large")
    with left:
        markup.heading("When each center runs")
        display.chart(timeline_chart(result), "timeline", height=300, titled=False)
        markup.small_print(*rollout_notes(result))
    with right:
        _year_on_the_map(result)
    display.chart(cash_chart(result), "phased-cash", height=300)
