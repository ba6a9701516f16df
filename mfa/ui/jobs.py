"""The visitor's running solve: start it, show its progress, and take its answer."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from mfa.basics.errors import InputError, NoPlanError
from mfa.investment.appraisal import Result
from mfa.report.wording import opened_and_closed, standing
from mfa.solve.candidates import open_centers
from mfa.solve.job import Job
from mfa.solve.optimise import solve_request
from mfa.solve.recommending import recommending
from mfa.solve.request import Request
from mfa.study import Study
from mfa.study.units import Units, percent_at_least
from mfa.ui.markup import literal
from mfa.ui.session import session

_IMPROVING = Request(allocate_only=True, time_limit=6)
_POLL_SECONDS = 0.4


@dataclass(frozen=True)
class Running:
    job: Job[Any]
    basis: Study
    on_answer: Callable[[Any], object]
    # Started by the app, not by the user.
    quiet: bool


def _running() -> Running | None:
    running: Running | None = st.session_state.get("job")
    return running


def is_busy() -> bool:
    running = _running()
    return bool(running and not running.quiet)


def start(
    task: Callable[..., Any],
    *arguments: Any,
    time_limit: float,
    on_answer: Callable[[Any], object],
    quiet: bool = False,
) -> None:
    """Runs `task(study, *arguments, watch)`."""
    current = session()
    if running := _running():
        running.job.stop()
    if not quiet:
        current.notices.clear()
    job = Job(task, replace(current.study, scenarios=()), *arguments, time_limit=time_limit)
    st.session_state["job"] = Running(job, current.study, on_answer, quiet)


def _adopted(result: Result) -> Study:
    study = session().study
    # The branches came back as a copy. Keeping ours keeps the caches that go by identity.
    return replace(
        result.study, branches=study.branches, roads=study.roads, scenarios=study.scenarios
    )


def solve(build_request: Callable[[], Request]) -> None:
    current = session()
    try:
        request = build_request()
    except InputError as error:
        current.notices.clear()
        current.notify("error", str(error))
        return

    def adopt(result: Result) -> None:
        changed = request.routes and opened_and_closed(current.study, result.study)
        study = _adopted(result)
        if study.routes:
            # Tours price the case only once the user has asked for that.
            asked = bool(current.study.routes and current.study.routes.in_case)
            study = replace(study, routes=replace(study.routes, in_case=asked))
        current.edit(lambda _: study)
        if changed:
            current.notify("info", changed)
        if not request.recommend:
            current.notify("toast", standing(result))

    start(solve_request, request, time_limit=request.time_limit, on_answer=adopt)


def recommend(among: str | None = None) -> None:
    solve(lambda: recommending(session().study, among))


def improve_if_possible() -> None:
    """Under capacities a drag gets a quick allocation at once, and the solver's soon after."""
    current = session()
    quick, study = current.outcome, current.study
    if not isinstance(quick, Result) or quick.status == "optimal" or study.solution or _running():
        return
    if st.session_state.get("improved") is study or not open_centers(study).capacities:
        return
    st.session_state["improved"] = study

    def keep_if_better(result: Result) -> None:
        if result.present_cost <= quick.present_cost + 1e-9 * abs(quick.present_cost):
            current.refine(_adopted(result))

    start(
        solve_request,
        _IMPROVING,
        time_limit=_IMPROVING.time_limit,
        on_answer=keep_if_better,
        quiet=True,
    )


def collect() -> None:
    """Take a finished job's answer, and drop a job whose inputs have changed."""
    current, running = session(), _running()
    if not running:
        return
    if replace(running.basis, scenarios=current.study.scenarios) != current.study:
        running.job.stop()
        del st.session_state["job"]
        if not running.quiet:
            current.notify("info", "The solve was stopped, because the study changed.")
    elif running.job.done:
        del st.session_state["job"]
        try:
            running.on_answer(running.job.result())
        except (InputError, NoPlanError) as error:
            if not running.quiet:
                current.notify("error", str(error))


def progress() -> None:
    with st.container(key="progress"):
        if _running():
            _poll()


@st.fragment(run_every=_POLL_SECONDS)
def _poll() -> None:
    running = _running()
    if not running or running.job.done:
        st.rerun()
    job, step = running.job, running.job.progress
    if running.quiet:
        st.caption("Improving the allocation under the capacities…")
        return
    elapsed, text = time.monotonic() - job.started, step.stage
    if step.cost is not None:
        text += f". Best total cost so far {Units.of(running.basis.assumptions).money(step.cost)}"
    # The first bounds are too weak to say anything.
    if step.cost and step.bound and step.bound > step.cost / 2:
        text += f"; no plan is over {percent_at_least(1 - step.bound / step.cost)} cheaper"
    with st.container(horizontal=True, vertical_alignment="center"):
        shown = f"{text} ({elapsed:.0f} s of at most {job.time_limit:g})"
        st.progress(min(elapsed / job.time_limit, 1.0), literal(shown))
        st.button("Stop and keep the best", on_click=job.stop, icon=":material/stop_circle:")
