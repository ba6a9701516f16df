"""Ask the solver."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.text import count, quote
from mfa.engines.discrete import MAX_MODEL_PAIRS
from mfa.solve.candidates import candidates_for
from mfa.solve.optimise import model_as_lp
from mfa.solve.request import DEFAULT_TIME_LIMIT, MAX_PLACED, Request
from mfa.study import Study
from mfa.ui import display, jobs, markup
from mfa.ui.inputs import row_button
from mfa.ui.session import session
from mfa.ui.views.centers import center_table

_KEEP, _CHOOSE, _PLACE = "Keep my centers", "Choose among candidates", "Place anywhere"
_AMONG = {"centers": "My list of centers", "branches": "The branch sites"}
_HELP = {
    _KEEP: "Allocates the branches to the centers on the map: the paper's model, solved exactly.",
    _CHOOSE: "Opens the candidates with the lowest cost over the horizon. Pinned centers stay.",
    _PLACE: "Moves the centers to the cheapest spots it can find, around any pinned ones.",
}


def controls() -> None:
    study = session().study
    with st.container(border=True):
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
                "Solve", type="primary", icon=":material/play_arrow:", disabled=jobs.is_busy(),
                on_click=jobs.solve, args=(request_on_screen,),
            )  # fmt: skip
        markup.small_print(_HELP[mode])
        jobs.progress()


def request_on_screen() -> Request:
    state = st.session_state
    limit = state.get("solve-seconds", DEFAULT_TIME_LIMIT)
    request = Request(time_limit=limit, full_model=state.get("solve-full", False))
    if state["solve-mode"] == _CHOOSE:
        return replace(request, choose=state["solve-among"], open_count=state["solve-count"])
    if state["solve-mode"] == _PLACE:
        return replace(request, place=state["solve-place"], snap=state["solve-snap"])
    return replace(request, allocate_only=True)


def candidates() -> None:
    markup.small_print(
        "Give each center its own status, capacity and costs here, or upload a list on the Data "
        "page. The distance limit and a capacity for all are under Rules in the sidebar."
    )
    center_table()
    _pins()


def _pinned(study: Study) -> Study:
    typed, branches = st.session_state["pin-branch"].strip(), study.branches
    named = [i for i, name in zip(branches.ids, branches.names, strict=True) if name == typed]
    if typed not in branches.index_of and len(named) != 1:
        reason = f"{count(len(named), 'branch')} have the name" if named else "No branch is called"
        raise InputError(f"{reason} {quote(typed)}. Type its id, as the Data page lists it.")
    return study.with_pin(
        typed if typed in branches.index_of else named[0], st.session_state["pin-center"]
    )


def _pins() -> None:
    current = session()
    study = current.study
    markup.heading("Branches pinned to a center")
    with st.form("pin", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Branch id or name", key="pin-branch", width=240)
        st.selectbox(
            "Center",
            [center.name for center in study.centers],
            index=study.open_indices[0],
            key="pin-center",
            width=240,
        )
        st.form_submit_button("Pin", on_click=current.edit, args=(_pinned, "pins"))
    current.show_notices("pins")
    if not study.pins:
        return
    names, index_of = study.branches.names, study.branches.index_of
    rows = [
        (i, names[index_of[i]], study.center(key).name, ":material/delete:")
        for i, key in study.pins
    ]
    remove = row_button(
        "pin-remove",
        [row[0] for row in rows],
        lambda i: current.edit(lambda s: s.with_pin(i, None)),
    )
    frame = pd.DataFrame(rows, columns=["Id", "Branch", "Center", "Remove"])
    st.dataframe(frame, hide_index=True, column_config={"Remove": remove}, width=620)


def _has_model(study: Study, request: Request) -> bool:
    try:
        sites = len(candidates_for(study, request).centers)
    except InputError:
        return False
    return request.place is None and sites * len(study.branches) <= MAX_MODEL_PAIRS


def details() -> None:
    study, request = session().study, request_on_screen()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Time limit :gray[seconds]", 1.0, 3_600.0, DEFAULT_TIME_LIMIT, 10.0, "%g",
            key="solve-seconds", width=170, persist_state="session",
        )  # fmt: skip
        st.toggle(
            "Hand PuLP the whole model", key="solve-full", persist_state="session",
            help="No search, bound or reduction first. The same optimum, far more slowly.",
        )  # fmt: skip
        display.download(
            "Model as an LP file", lambda: model_as_lp(study, request),
            "model.lp", "text/plain", disabled=not _has_model(study, request),
            help=f"For keeping or choosing centers, up to {MAX_MODEL_PAIRS:,} center-branch pairs.",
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
