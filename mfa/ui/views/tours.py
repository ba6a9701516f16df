"""What would shared tours change?"""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from mfa.basics.errors import InputError
from mfa.investment.appraisal import Result, routed
from mfa.report import wording
from mfa.report.caveats import unequal_tours
from mfa.report.routes import RouteReport
from mfa.solve.request import Request
from mfa.solve.route_plan import check_routable, vehicle_for
from mfa.study import Study
from mfa.study.units import MINUS, percent
from mfa.ui import display, jobs, markup
from mfa.ui.fields import assumption_field
from mfa.ui.inputs import bound
from mfa.ui.map import load_maps, network_scene, show_map
from mfa.ui.session import session

_SETTINGS = (
    "periods_per_cycle",
    "cycles_per_year",
    "vehicle_capacity",
    "fleet_size",
    "max_tour_hours",
)


def route_report(study: Study) -> RouteReport | None:
    if not (routes := study.routes):
        return None
    return session().memo("routes", lambda: RouteReport(routed(study), routes), study)


def obstacle(study: Study) -> str | None:
    """Why tours cannot be planned for this study, or on this computer."""
    try:
        check_routable(study)
    except InputError as error:
        return str(error)
    return None


def headline(report: RouteReport | None) -> None:
    if report:
        markup.answer(report.verdict)
        display.figures(report.figures(), [*_against_direct_trips(report), None, None])
    elif obstacle(session().study):
        markup.answer("Shared tours cannot be planned here.")
    else:
        markup.answer(
            "So far every delivery is a round trip. Plan tours to see what sharing saves."
        )


def _against_direct_trips(report: RouteReport) -> list[display.Change]:
    km, cost = (
        1 - own / (other or 1) for own, other in zip(report.shared, report.direct, strict=True)
    )
    return [(f"{MINUS}{percent(cut)}", True) if 1e-4 < cut < 1 else None for cut in (cost, km)]


def direct_map() -> None:
    if isinstance(result := session().outcome, Result):
        load_maps(result.study.branches)
        scene = network_scene(result.study, result.plan.open, result.plan.assignment)
        show_map(scene, "direct-trips", height=560)


def _request() -> Request:
    study = session().study
    usual = min(max(len(study.branches) / 15, 12), 110)
    return Request(
        routes=True,
        open_count=study.solution.open_count if study.solution else None,
        time_limit=st.session_state["route-seconds"] or round(usual),
    )


def _usual_vehicle(study: Study) -> str:
    outcome = session().outcome
    try:
        return (
            f"{vehicle_for(study, outcome.plan):,.0f}"
            if isinstance(outcome, Result)
            else "Automatic"
        )
    except InputError:
        return "Automatic"


def settings() -> None:
    current = session()
    study = current.study
    if reason := obstacle(study):
        st.info(markup.literal(reason))
        return
    with st.container(border=True):
        with st.container(key="route-settings"):
            for name in _SETTINGS:
                usual = _usual_vehicle(study) if name == "vehicle_capacity" else "No limit"
                assumption_field(name, "routes", placeholder=usual)
            st.number_input(
                "Search (seconds)", 1, 3_600, None, placeholder="Automatic",
                key="route-seconds", persist_state="session",
            )  # fmt: skip
            st.button(
                "Plan tours", type="primary", icon=":material/route:", disabled=jobs.is_busy(),
                on_click=jobs.solve, args=(_request,), width="stretch",
            )  # fmt: skip
        current.show_notices("routes")
        jobs.progress()
    if not study.routes:
        markup.small_print(
            "Each branch gets a whole number of evenly spread visits a cycle; the default cycle is "
            "the 13 weeks of a quarter. Unless you set it, a vehicle holds about four typical "
            "lots. Optional centers open only if they pay on tours. Speed and time at each stop "
            "are in the sidebar, under Distance, time and units."
        )


def _with_case(study: Study, in_case: bool) -> Study:
    return replace(study, routes=study.routes and replace(study.routes, in_case=in_case))


def tour_map(report: RouteReport) -> None:
    current, study, plan = session(), report.result.study, report.result.plan
    load_maps(study.branches)
    left, right = st.columns([1.5, 1], gap="medium")
    with right:
        last = study.assumptions.periods_per_cycle
        period = st.slider("Period on the map", 1, last, 1) if last > 1 else 1
        display.chart(report.period_chart(), "periods", height=220)
        bound(
            st.toggle, "Use these tours in the investment case", key="routes-in-case",
            value=report.routes.in_case,
            on_change=lambda wanted: current.edit(lambda s: _with_case(s, wanted)),
        )  # fmt: skip
        markup.small_print(
            "Today's network was put on tours too. On tours:",
            wording.verdict(report.result),
            *unequal_tours(study),
            "Best tours found; they cannot be proven best.",
        )
    with left:
        tours = [tour for tour in report.routes.plan if tour.period == period - 1]
        show_map(network_scene(study, plan.open, plan.assignment, tours=tours), "tours", height=480)


def calendar(report: RouteReport) -> None:
    markup.small_print("Units delivered to each branch in each period of the cycle.")
    display.table(report.calendar_table(), "calendar", rows=11)


def vehicles(report: RouteReport) -> None:
    display.table(report.fleet_table(), "fleet")


def schedule(report: RouteReport) -> None:
    display.table(report.schedule_table(), "schedule", rows=11)
