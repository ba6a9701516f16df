"""The verdict, the draggable map and the break-even curve."""

from __future__ import annotations

import numpy as np
import streamlit as st

from mfa.costing.plan import SLACK, direct_trips
from mfa.investment.allocation import cheapest_center
from mfa.investment.appraisal import Result
from mfa.investment.decision import needs
from mfa.investment.finance import InvestmentCase
from mfa.report import advice, wording
from mfa.report.alternatives import todays_figures
from mfa.report.caveats import caveats, warnings, why_nothing_pays
from mfa.report.money_charts import break_even_chart, parts_chart
from mfa.solve.candidates import nearest_is_best
from mfa.solve.request import Request
from mfa.solve.starting import with_another_center
from mfa.study import CenterKey, Study
from mfa.study.units import MINUS, Units, duration
from mfa.ui import display, frame, jobs, markup
from mfa.ui.map import Scene, network_scene, show_map
from mfa.ui.previews.orders import order_previews
from mfa.ui.session import session
from mfa.ui.views import centers, my_studies, scenarios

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
        # Nobody has to read the sample's plan to a board; a user's own says where to build.
        own = not outcome.study.is_sample
        markup.answer(f"{advice.actions(outcome)}." if own else wording.verdict(outcome))
        if own:
            markup.text(_lead(outcome), "body")
        if outcome.changes_nothing and outcome.study.alternatives:
            display.figures(current.memo("today", lambda: todays_figures(outcome), outcome))
        else:
            changes = _changes(current.before, outcome.finance)
            display.figures(wording.headline_figures(outcome), changes)


def _lead(result: Result) -> str:
    """The odds take longer than a drag may, so they are given for a solved plan alone."""
    if not result.study.solution or needs(result):
        return wording.verdict(result)
    return f"{advice.recommendation(result)}. {wording.verdict(result)}"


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
        own = not current.study.is_sample
        if own:
            st.button("Recommend", type="primary", disabled=jobs.is_busy(), on_click=jobs.recommend)
        st.button(
            "Find the best spots",
            disabled=not movable or jobs.is_busy(),
            on_click=jobs.solve,
            args=(lambda: Request(place=movable, keep_today=own, time_limit=30),),
        )
        st.button("Add center", on_click=_add_center)
        st.button("Undo", on_click=current.undo, disabled=not current.can_undo)
        st.button("Reset", on_click=current.reset)
        scenarios.keep_button()


def _add_center() -> None:
    current = session()
    if current.try_edit(with_another_center):
        st.session_state["added-center"] = current.study.centers[-1].key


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
    scene = _scene(current.study, current.outcome)
    preview = {
        **order_previews(current.outcome),
        "added": st.session_state.pop("added-center", None),
    }
    show_map(scene, "network", height=MAP_HEIGHT, on_move=_move, preview=preview)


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


def _invitation() -> None:
    with st.container(border=True, key="invitation"):
        markup.text(
            "This is a published case from Mexico. Drag a numbered center on the map, and watch "
            "the figures follow.",
            "body",
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Start with my data", type="primary", icon=":material/arrow_forward:"):
                frame.go_to("Start")
            my_studies.continue_link()


def side_panel() -> None:
    current = session()
    study, outcome = current.study, current.outcome
    guessed = any(center.guessed for center in study.centers)
    with st.container():
        if study.is_sample:
            _invitation()
        if guessed:
            centers.ask_where_today_is()
    if isinstance(outcome, Exception):
        markup.small_print("Drag or add centers until the rules are met, or let the solver try.")
        return
    frame.warnings(outcome)
    height = 290 if guessed or study.is_sample or warnings(outcome) else 420
    if outcome.changes_nothing:
        display.chart(parts_chart(outcome), "todays-parts", height=220)
        if reason := why_nothing_pays(outcome):
            markup.text(reason, "body")
    else:
        break_even(outcome, height=height)
    money = wording.units_of(outcome).money
    today, plan = (money(each.annual_cost) for each in (outcome.baseline, outcome.plan))
    costs = (
        None if outcome.changes_nothing else f"A year costs {today} today and {plan} in the plan."
    )
    standing = wording.standing(outcome) if outcome.status != "optimal" or study.solution else None
    markup.small_print(costs, standing, *caveats(outcome))
