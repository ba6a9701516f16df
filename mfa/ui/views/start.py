"""From a file to a recommendation: the steps, and all of them but the costs."""

from __future__ import annotations

import secrets
from collections.abc import Callable

import streamlit as st

from mfa.basics.text import count, listing
from mfa.investment.appraisal import Result
from mfa.reading import answers
from mfa.study import CenterKey, Study
from mfa.ui import frame, jobs, markup
from mfa.ui.draft import Draft, current_draft, set_draft
from mfa.ui.inputs import bound
from mfa.ui.map import Scene, load_maps, network_scene, show_map
from mfa.ui.session import session
from mfa.ui.study_menu import name_field
from mfa.ui.views import centers, review, upload
from mfa.ui.visitor import visitor

STEPS = {"branches": "1 Branches", "today": "2 Today", "costs": "3 Costs", "answer": "4 Answer"}
_STEP, _UPLOAD = "step", "upload"


def go_to(step: str) -> None:
    """The step is in the URL, so that a refresh comes back to it."""
    st.query_params[_STEP] = step
    st.session_state.pop("recommending", None)


def steps() -> str:
    step = st.query_params.get(_STEP, "")
    step = step if step in STEPS else "branches"
    bound(
        st.segmented_control, "Step", list(STEPS), key="start-step", value=step, on_change=go_to,
        format_func=STEPS.get, required=True, label_visibility="collapsed",
    )  # fmt: skip
    return step


def onward(label: str, step: str) -> None:
    st.button(label, type="primary", icon=":material/arrow_forward:", on_click=go_to, args=(step,))


def _accepted() -> None:
    current, draft = session(), current_draft()
    if draft and draft.refreshed and not any(c.guessed for c in current.study.centers):
        _let_go()
        frame.go_to("What-if")
    current.origin = answers.localised(current.study)
    current.refine(current.origin)
    _let_go()
    go_to("today")
    st.rerun()


@st.cache_resource(max_entries=4, ttl="1h", show_spinner=False)
def _held(owner: str, token: str) -> list[Draft]:
    return []


def _waiting_file() -> Draft | None:
    """One that is not yet in the study is held under a key in the URL, to outlast a refresh."""
    token, state = st.query_params.get(_UPLOAD), st.session_state
    if token and "draft" not in state:
        set_draft(next(iter(_held(visitor().owner, token)), None))
    draft = current_draft()
    if draft and not draft.follow(session().study):
        st.query_params[_UPLOAD] = token = token or secrets.token_hex(16)
        _held(visitor().owner, token)[:] = [draft]
        return draft
    _let_go()
    return None


def _let_go() -> None:
    if token := st.query_params.pop(_UPLOAD, None):
        _held.clear(visitor().owner, token)


def is_reviewing() -> bool:
    return _UPLOAD in st.query_params


def branches() -> None:
    study = session().study
    if draft := _waiting_file():
        review.review(draft, _accepted, with_study=False)
        return
    if study.is_sample:
        markup.answer("Upload last year's orders, or a list of your branches.")
        markup.text(
            "It needs to say where each went, and how much. Nothing is sent anywhere else.", "body"
        )
        upload.uploader("Branches")
        return
    upload.summary()
    left, right = st.columns([1, 1.3], gap="large")
    with left:
        name_field("start")
        onward("Next: today's centers", "today")
        markup.heading("Refresh with a new export")
        upload.uploader("Branches")
    with right:
        load_maps(study.branches)
        show_map(Scene(study.branches), "start-branches", height=400)


def _towns_field(
    label: str,
    names: list[str],
    change: Callable[[Study, str], tuple[Study, list[str]]],
    **options: str,
) -> None:
    current = session()

    def changed(study: Study, text: str) -> Study:
        study, towns = change(study, text)
        if towns:
            current.notify("success", f"Found {'; '.join(towns)}.", "towns")
        return answers.with_derived(study)

    bound(
        st.text_input, label, value="; ".join(names), autocomplete="off",
        on_change=lambda text: current.edit(lambda study: changed(study, text), "towns"), **options,
    )  # fmt: skip


def _move(key: CenterKey, latitude: float, longitude: float) -> None:
    session().edit(lambda study: study.with_center(key, latitude=latitude, longitude=longitude))


def today() -> None:
    current = session()
    study, outcome = current.study, current.outcome
    running = [center for center in study.centers if center.today]
    guessed, listed = any(center.guessed for center in running), any(study.branches.served_by)
    names = listing([center.name for center in running], 6)
    markup.answer(
        "Where are your distribution centers today?"
        if guessed
        else f"Today, {count(len(study.branches), 'branch')} are served from {names}."
    )
    left, right = st.columns([1, 1.3], gap="large")
    with left:
        if guessed and listed:
            centers.ask_where_today_is()
        else:
            _towns_field(
                "The towns of today's centers", [] if guessed else [c.name for c in running],
                answers.with_today_in, key="start-today", placeholder="One town or several",
            )  # fmt: skip
        own = [] if answers.goods_come_from_today(study) else [p.name for p in study.plants]
        _towns_field(
            "Where goods come from", own, answers.with_plants_in, key="start-plants",
            placeholder="Today's centers, unless you name plants or ports",
        )  # fmt: skip
        current.show_notices("towns")
        markup.small_print(
            "Part towns with commas, and add a state or country if there are namesakes: "
            "Reno, NV, Harrisburg. Drag a center on the map to be exact."
        )
        onward("Next: costs", "costs")
    with right:
        load_maps(study.branches)
        scene = Scene(study.branches)
        if isinstance(outcome, Result) and (listed or not guessed):
            scene = network_scene(study, outcome.baseline.open, outcome.baseline.assignment)
        show_map(scene, "start-map", height=560, on_move=_move)


def answer() -> None:
    """Solves on arrival, and then leads on to the plan."""
    current, state = session(), st.session_state
    if "recommending" not in state:
        state["recommending"] = True
        jobs.recommend()
    if jobs.is_busy():
        markup.answer("Looking for the network that is worth most…")
        jobs.progress()
        return
    del state["recommending"]
    if current.study.solution and not any(n.level == "error" for n in current.notices):
        frame.go_to("What-if")
    markup.answer("No network could be recommended.")
    st.button("Back to the costs", on_click=go_to, args=("costs",))
