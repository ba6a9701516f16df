"""What explains a network: today's beside it, coverage, load, worth and the allocation."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from mfa.basics.text import count
from mfa.investment.appraisal import Result
from mfa.report import tables, wording
from mfa.report.advice import actions
from mfa.report.network_charts import load_chart
from mfa.solve.worth import worth_of_centers
from mfa.ui import display, frame, markup
from mfa.ui.map import load_maps, network_scene, show_map
from mfa.ui.session import session


def headline() -> None:
    outcome = session().outcome
    if isinstance(outcome, Exception):
        frame.no_plan(outcome)
        return
    solution, snapping = outcome.study.solution, None
    if solution and solution.snap_cost is not None:
        price = wording.units_of(outcome).money(max(solution.snap_cost, 0))
        snapping = f"Snapping to towns costs {price} a year."
    said = [wording.verdict(outcome), wording.standing(outcome), snapping]
    if not outcome.study.is_sample:
        said.insert(0, f"{actions(outcome)}.")
    markup.answer(said.pop(0) or "")
    markup.text(" ".join(filter(None, said)), "body")
    frame.warnings(outcome)


def of_the_plan(view: Callable[[Result], None]) -> Callable[[], None]:
    outcome = session().outcome
    if isinstance(outcome, Result):
        return partial(view, outcome)
    return partial(markup.small_print, "This shows once a plan keeps to the rules.")


def side_by_side(result: Result) -> None:
    if result.on_tours:
        markup.small_print("These are priced by direct trips here, not by your tours.")
    result, study, money = result.direct, result.study, wording.units_of(result).money
    load_maps(study.branches)
    plans = {"Today": result.baseline}
    if study.is_sample:
        plans["Nearest neighbour"] = result.nearest_neighbour
    plans["Optimal" if session().outcome is result and result.status == "optimal" else "Plan"] = (
        result.plan
    )
    for column, (name, plan) in zip(st.columns(len(plans)), plans.items(), strict=True):
        with column:
            markup.heading(f"{name}: {money(plan.annual_cost)} a year")
            key = f"map-{name.replace('Optimal', 'Plan').split()[0]}"
            show_map(network_scene(study, plan.open, plan.assignment), key, height=300)
    networks = tables.without_unused_costs(tables.network_table(result))
    if not study.is_sample:
        display.table(networks[networks["Network"] != "Nearest neighbour"], "networks")
        return
    display.table(networks, "networks")
    markup.small_print(
        "Nearest neighbour is our reading of a published rule of thumb: the centers take turns to "
        "claim their nearest branch, heeding no rules. Savings are always against today."
    )


def centers(result: Result) -> None:
    display.chart(load_chart(result), "load", height=max(260, 22 * len(result.plan.open)))
    display.table(tables.without_unused_costs(tables.center_table(result)), "centers")
    _worth(result)
    branches = st.expander("Every branch, and its center", key="every-branch", on_change="rerun")
    if branches.open:
        with branches:
            _allocation(result)


def _worth(result: Result) -> None:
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


def _allocation(result: Result) -> None:
    frame = session().memo("allocation", lambda: tables.allocation_table(result), result)
    display.table(frame, "allocation", rows=12)
