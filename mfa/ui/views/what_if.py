"""The verdict, the draggable map and the break-even curve."""

from __future__ import annotations

import numpy as np
import streamlit as st

from mfa.costing.plan import SLACK, direct_trips
from mfa.investment.allocation import cheapest_center
from mfa.investment.appraisal import Result
from mfa.investment.finance import InvestmentCase
from mfa.report import wording
from mfa.report.caveats import caveats
from mfa.report.money_charts import break_even_chart
from mfa.solve.candidates import nearest_is_best
from mfa.solve.request import Request
from mfa.solve.starting import with_another_center
from mfa.study import CenterKey, Study
from mfa.study.units import MINUS, Units, duration
from mfa.ui import display, frame, jobs, markup
from mfa.ui.map import Scene, network_scene, show_map
from mfa.ui.session import session
from mfa.ui.views import centers, scenarios

MAP_HEIGHT = 560


def follow(framed: Study) -> None:
    """Keep up with edits inside the fragment. An undo may also change what lies outside it."""
    jobs.collect()
    study = session().study
    if (study.branches, study.assumptions) != (framed.branches, framed.assumptions):
        st.rerun()
    jobs.improve_if_possible()


def headline() -> None:
    current = session()
    outcome = current.outcome
    with st.container():
        if isinstance(outcome, Exception):
            frame.no_plan(outcome)
            return
        markup.answer(wording.verdict(outcome))
        display.figures(
            wording.headline_figures(outcome), _changes(current.before, outcome.finance)
        )


def _changes(before: InvestmentCase | None, now: InvestmentCase) -> list[display.Change]:
    if before is None:
        return []

    def money(change: float, *, good_if_up: bool = True) -> display.Change:
        text = Units.of(now.assumptions).money(change, signed=True)
        return (text, (change > 0) == good_if_up) if abs(change) >= 0.005 else None

    sooner = None
    if now.break_even_years is not None and before.break_even_years is not None:
        years = now.break_even_years - before.break_even_years
        if abs(years) * 365 >= 0.5:
            sooner = f"{'+' if years > 0 else MINUS}{duration(abs(years))}", years < 0
    return [
        money(now.annual_saving - before.annual_saving),
        money(now.investment - before.investment, good_if_up=False),
        sooner,
        money(now.npv - before.npv),
    ]


def toolbar() -> None:
    current = session()
    movable = sum(center.movable for center in current.study.centers)
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Find the best spots",
            type="primary",
            icon=":material/my_location:",
            disabled=not movable or jobs.is_busy(),
            on_click=jobs.solve,
            args=(lambda: Request(place=movable, time_limit=30),),
        )
        st.button(
            "Add center", icon=":material/add:", on_click=current.edit, args=(with_another_center,)
        )
        st.button(
            "Undo", icon=":material/undo:", on_click=current.undo, disabled=not current.history
        )
        st.button("Reset", icon=":material/restart_alt:", on_click=current.reset)
        scenarios.keep_button()


def _move(key: CenterKey, latitude: float, longitude: float) -> None:
    session().edit(lambda study: study.with_center(key, latitude=latitude, longitude=longitude))


def _scene(study: Study, outcome: Result | Exception) -> Scene:
    opened, assumed = study.open_indices, study.assumptions
    if isinstance(outcome, Result):
        plain = nearest_is_best(study)
        return network_scene(study, opened, outcome.plan.assignment, others=True, by_distance=plain)
    assignment = cheapest_center(study, opened, ruled=True)
    km = direct_trips(study, opened, assignment).out_km
    beyond = np.flatnonzero(km > (assumed.max_distance_km or np.inf) * SLACK)[:2_000].tolist()
    return network_scene(study, opened, assignment, others=True, flagged=beyond)


def network_map() -> None:
    current = session()
    show_map(_scene(current.study, current.outcome), "network", height=MAP_HEIGHT, on_move=_move)


def break_even(result: Result, *, height: int) -> None:
    title = st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    )
    slot = title.container(width="stretch")
    whole = title.toggle("All years", key="whole-horizon", persist_state="session")
    chart = break_even_chart(result, whole_horizon=whole)
    with slot:
        markup.heading(chart.title)
    display.chart(chart, "break-even", height=height, titled=False)


def side_panel() -> None:
    current = session()
    outcome = current.outcome
    guessed = any(center.guessed for center in current.study.centers)
    with st.container():
        if guessed:
            centers.ask_where_today_is()
    if isinstance(outcome, Exception):
        markup.small_print("Drag or add centers until the rules are met, or let the solver try.")
        return
    break_even(outcome, height=310 if guessed else 460)
    notes = caveats(outcome)
    if outcome.status != "optimal" or current.study.solution:
        notes.insert(0, wording.standing(outcome))
    markup.small_print(*notes)
