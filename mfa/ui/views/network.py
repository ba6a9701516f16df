"""What explains a network: the paper's three, the number of centers, coverage, load and worth."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from mfa.basics.text import count
from mfa.investment.appraisal import Result
from mfa.report import tables, wording
from mfa.report.network_charts import count_chart, coverage_chart, load_chart
from mfa.solve.curve import Curve, cost_by_count
from mfa.solve.request import Request
from mfa.solve.worth import worth_of_centers
from mfa.study import Study
from mfa.study.center import OWN_COSTS
from mfa.study.units import Units
from mfa.ui import display, frame, jobs, markup
from mfa.ui.map import load_maps, network_scene, show_map
from mfa.ui.session import session
from mfa.ui.views.solver_controls import request_on_screen


def headline() -> None:
    outcome = session().outcome
    if isinstance(outcome, Exception):
        frame.no_plan(outcome)
        return
    solution, snapping = outcome.study.solution, None
    if solution and solution.snap_cost is not None:
        price = wording.units_of(outcome).money(max(solution.snap_cost, 0))
        snapping = f"Snapping to towns costs {price} a year."
    markup.answer(wording.verdict(outcome))
    markup.text(" ".join(filter(None, [wording.standing(outcome), snapping])), "body")


def of_the_plan(view: Callable[[Result], None]) -> Callable[[], None]:
    outcome = session().outcome
    if isinstance(outcome, Result):
        return partial(view, outcome)
    return partial(markup.small_print, "This shows once a plan keeps to the rules.")


def three_networks(result: Result) -> None:
    if result.on_tours:
        markup.small_print("All three are priced by direct trips here, not by your tours.")
    result, study, money = result.direct, result.study, wording.units_of(result).money
    load_maps(study.branches)
    plans = {"Today": result.baseline, "Nearest neighbour": result.nearest_neighbour}
    plans["Optimal" if session().outcome is result and result.status == "optimal" else "Plan"] = (
        result.plan
    )
    for column, (name, plan) in zip(st.columns(3), plans.items(), strict=True):
        with column:
            markup.heading(f"{name}: {money(plan.annual_cost)} a year")
            key = f"map-{name.replace('Optimal', 'Plan').split()[0]}"
            show_map(network_scene(study, plan.open, plan.assignment), key, height=300)
    display.table(tables.without_unused_costs(tables.network_table(result)), "networks")
    markup.small_print(
        "Nearest neighbour is our reading of the paper's rule of thumb: the centers take turns to "
        "claim their nearest branch, heeding no rules. Savings are always against today."
    )


def _curve_inputs(study: Study, request: Request) -> object:
    """What a curve depends on. Solving moves or closes the free centers, which it does not."""
    anywhere = request.place is not None or request.choose == "branches"
    centers = [
        c if c.pinned else replace(c, open=c.open or c.optional, optional=False)
        for c in study.centers
        if c.today
        or c.pinned
        or not anywhere
        or c.capacity
        or any(getattr(c, n) for n in OWN_COSTS)
    ]
    given = study.branches, study.assumptions, study.roads, study.plants, study.pins
    return *given, centers, request.choose, request.place is None, request.snap


def how_many() -> None:
    study, request = session().study, request_on_screen()
    if request.allocate_only:
        request = replace(request, allocate_only=False, place=1)
    inputs = _curve_inputs(study, request)

    def draw() -> None:
        def keep(curve: Curve) -> None:
            st.session_state["curve"] = inputs, curve

        most = st.session_state["curve-most"]
        jobs.start(cost_by_count, request, most, time_limit=request.time_limit, on_answer=keep)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Up to this many centers",
            2,
            100,
            12,
            key="curve-most",
            width=190,
            persist_state="session",
        )
        st.button("Draw the curve", on_click=draw, disabled=jobs.is_busy())
        how = {"centers": "chosen from your list", "branches": "chosen among the branch sites"}
        found = how.get(request.choose or "", "placed anywhere")
        markup.small_print(
            f"The centers are {found}, and priced by direct trips. Your plan stays as it is."
        )
    drawn_for, curve = st.session_state.get("curve", (None, None))
    if drawn_for != inputs or not curve.points:
        return
    standing = {
        "optimal": "Proven",
        "feasible": "Best found",
        "infeasible": "No plan",
        "unknown": "None found",
    }
    rows = [
        (p.count, p.present_cost, p.annual_cost, p.npv, standing[p.status]) for p in curve.points
    ]
    frame = pd.DataFrame(
        rows, columns=["Centers", "Present cost", "Cost a year", "NPV", "Standing"]
    )
    chart = count_chart(curve, Units.of(study.assumptions), study.assumptions.horizon_years)
    display.chart_with_table(chart, frame, "cost_by_count", height=370)


def coverage_and_load(result: Result) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        display.chart(coverage_chart(result), "coverage")
    with right:
        display.chart(load_chart(result), "load", height=max(340, 22 * len(result.plan.open)))
    display.table(tables.without_unused_costs(tables.center_table(result)), "centers")


def worth(result: Result) -> None:
    worths = session().memo("worth", lambda: worth_of_centers(result.direct), result)
    if not worths:
        markup.small_print("Under capacities this is worked out for smaller studies only.")
        return
    losing = sum(each.present_value is not None and each.present_value < 0 for each in worths)
    markup.heading(
        f"Closing a center would pay in {count(losing, 'case')}"
        if losing
        else "Every center pays its way"
    )
    display.table(tables.worth_table(result, worths), "worth")
    markup.small_print(
        "What it would cost to do without each center, the others staying where they are, by "
        "direct trips. A blank means that the others were not found to meet the rules without it."
    )


def allocation(result: Result) -> None:
    frame = session().memo("allocation", lambda: tables.allocation_table(result), result)
    display.table(frame, "allocation", rows=12)
