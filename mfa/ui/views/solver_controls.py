"""Ask the solver."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from mfa.basics.errors import InputError
from mfa.engines.discrete import MAX_MODEL_PAIRS
from mfa.investment.objective import Objective
from mfa.solve.candidates import candidates_for
from mfa.solve.optimise import model_as_lp
from mfa.solve.recommending import has_candidates, recommending
from mfa.solve.request import DEFAULT_TIME_LIMIT, MAX_PLACED, Request
from mfa.study import Study
from mfa.ui import display, jobs, markup
from mfa.ui.session import session

_KEEP, _CHOOSE, _PLACE = "Keep my centers", "Choose among candidates", "Place anywhere"
_AMONG = {"centers": "My list of centers", "towns": "Any town", "branches": "The branch sites"}
_HELP = {
    _KEEP: "Finds which of the centers on the map should serve each branch.",
    _CHOOSE: "Opens the candidates with the lowest cost over the horizon. Pinned centers stay.",
    _PLACE: "Moves the centers to the cheapest spots it can find, around any pinned ones.",
}


def _where() -> str:
    listed = has_candidates(session().study)
    return str(st.session_state.get("recommend-among", "centers")) if listed else "towns"


def controls() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Recommend", type="primary", icon=":material/play_arrow:", disabled=jobs.is_busy(),
            on_click=lambda: jobs.recommend(_where()),
        )  # fmt: skip
        if has_candidates(session().study):
            places = {"towns": "In any town", "centers": "Among my centers"}
            st.selectbox(
                "Where new centers may go", list(places), list(places).index(_where()),
                format_func=places.__getitem__, key="recommend-among", width=190,
                label_visibility="collapsed", persist_state="session",
            )  # fmt: skip
        markup.small_print("Keeps or closes each of today's centers, and opens as many as pay.")
    others = st.expander("Other ways to solve", key="other-ways", on_change="rerun")
    if others.open:
        with others:
            _modes()
            _details()
    jobs.progress()


def _modes() -> None:
    study = session().study
    with st.container():
        with st.container(horizontal=True, vertical_alignment="bottom"):
            mode = st.segmented_control(
                "What to decide", list(_HELP), default=_KEEP, required=True, key="solve-mode",
                persist_state="session",
            )  # fmt: skip
            if mode == _CHOOSE:
                st.selectbox(
                    "Candidates", list(_AMONG), format_func=_AMONG.__getitem__, key="solve-among",
                    width=185, persist_state="session",
                )  # fmt: skip
                st.number_input(
                    "Centers to open", 1, value=None, placeholder="As many as pay",
                    key="solve-count", width=205, persist_state="session",
                )  # fmt: skip
            elif mode == _PLACE:
                movable = min(sum(center.movable for center in study.centers) or 1, MAX_PLACED)
                st.session_state.setdefault("solve-place", movable)
                st.number_input(
                    "Centers to place",
                    1,
                    MAX_PLACED,
                    key="solve-place",
                    width=150,
                    persist_state="session",
                )
                st.toggle("Snap to towns", key="solve-snap", persist_state="session")
            st.button(
                "Solve", disabled=jobs.is_busy(), on_click=jobs.solve, args=(request_on_screen,)
            )
        markup.small_print(_HELP[mode])


def _keep_today_key() -> str:
    """The sample's plan replaces today's center, as in the paper, so it has a switch of its own."""
    return f"solve-keep-today-{session().study.is_sample}"


def request_on_screen() -> Request:
    state = st.session_state
    if not state.get("other-ways"):
        return recommending(session().study, _where())
    limit, whole = state["solve-seconds"], state["solve-full"]
    request = Request(time_limit=limit, full_model=whole, keep_today=state[_keep_today_key()])
    if state["solve-mode"] == _CHOOSE:
        return replace(request, choose=state["solve-among"], open_count=state["solve-count"])
    if state["solve-mode"] == _PLACE:
        return replace(request, place=state["solve-place"], snap=state["solve-snap"])
    return replace(request, allocate_only=True)


def _has_model(study: Study, request: Request) -> bool:
    try:
        sites = len(candidates_for(study, request).centers)
    except InputError:
        return False
    linear = request.choose != "towns" and not Objective.of(study).pools_stock
    return linear and request.place is None and sites * len(study.branches) <= MAX_MODEL_PAIRS


def _details() -> None:
    study = session().study
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.toggle(
            "May keep today's centers", not study.is_sample, key=_keep_today_key(),
            persist_state="session", help="Each is kept or closed, whichever pays.",
        )  # fmt: skip
        st.number_input(
            "Time limit (seconds)", 1.0, 3_600.0, DEFAULT_TIME_LIMIT, 10.0, "%g",
            key="solve-seconds", width=170, persist_state="session",
        )  # fmt: skip
        st.toggle(
            "Hand PuLP the whole model", key="solve-full", persist_state="session",
            help="No search, bound or reduction first. The same optimum, far more slowly.",
        )  # fmt: skip
        request = request_on_screen()
        display.download(
            "Model as an LP file", lambda: model_as_lp(study, request),
            "model.lp", "text/plain", disabled=not _has_model(study, request),
            help=f"For keeping or choosing centers, up to {MAX_MODEL_PAIRS:,} center-branch pairs, "
            "without safety stock.",
        )  # fmt: skip
    if solution := study.solution:
        model = "No PuLP model was needed: the search and its bound sufficed."
        if solution.variables:
            model = (
                f"PuLP and HiGHS solved a model of {solution.variables:,} variables and "
                f"{solution.constraints:,} constraints."
            )
        bound = f"Lower bound on present cost: {solution.bound:,.0f}." if solution.bound else None
        markup.small_print(
            f"The last solve took {solution.seconds:.2f} s.", model if bound else None, bound
        )
