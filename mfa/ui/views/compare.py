"""Which scenario wins?"""

from __future__ import annotations

import pandas as pd
import streamlit as st

from mfa.basics.text import count, listing, quote
from mfa.investment.appraisal import Result
from mfa.investment.comparison import baseline_differences, changing_branches, differing_assumptions
from mfa.report import wording
from mfa.report.money_charts import comparison_chart
from mfa.study import Study
from mfa.study.assumptions import DECLARATIONS
from mfa.study.scenarios import is_current
from mfa.ui import display, markup
from mfa.ui.map import load_maps, network_scene, show_map
from mfa.ui.markup import literal
from mfa.ui.session import session
from mfa.ui.views.scenarios import scenario_outcomes

_CURRENT = "Current what-if"
_MOST_COMPARED = 6
_MAPS_IN_A_ROW = 3


def basis() -> bool:
    """Whether to show the scenarios as they were kept. Asked only where that makes a difference."""
    study = session().study
    stale = [quote(s.name) for s in study.scenarios if not is_current(s.study, study)]
    if not stale:
        return False
    with st.container(horizontal=True, vertical_alignment="center"):
        said = st.container(width="stretch")
        as_kept = st.toggle("Show them as kept", key="as-kept")
    repriced = "" if as_kept else ", and repriced on the current ones"
    with said:
        markup.small_print(f"Kept with other data or costs{repriced}: {listing(stale, 3)}.")
    return as_kept


def comparable(*, as_kept: bool) -> dict[str, Result]:
    """The scenarios that have a plan, and the current what-if unless it is one of them."""
    current = session()
    outcomes = dict(scenario_outcomes(as_kept=as_kept))
    study = current.study
    if not any(
        isinstance(each, Result) and _same_plan(each.study, study) for each in outcomes.values()
    ):
        outcomes[_CURRENT + " (not kept)" * (_CURRENT in outcomes)] = current.outcome
    if lost := [quote(name) for name, each in outcomes.items() if isinstance(each, Exception)]:
        markup.small_print(f"Left out, as no plan keeps to the rules: {listing(lost, 3)}.")
    return {name: each for name, each in outcomes.items() if isinstance(each, Result)}


def _same_plan(one: Study, other: Study) -> bool:
    plans = [(s.centers, s.pins, s.solution, s.routes) for s in (one, other)]
    return plans[0] == plans[1] and is_current(one, other)


def on_one_footing(named: dict[str, Result]) -> dict[str, Result]:
    """Each search for tours routes today's network anew, so tours give each its own baseline."""
    results = list(named.values())
    if not (any(each.on_tours for each in results) and baseline_differences(results)):
        return named
    markup.small_print("All are priced by direct trips here, as their tours were planned apart.")
    return {name: each.direct for name, each in named.items()}


def choose(available: dict[str, Result]) -> dict[str, Result]:
    names = list(available)
    if len(names) <= 2:
        return available
    chosen = st.multiselect(
        "Scenarios to compare", names, names[-_MOST_COMPARED:], max_selections=_MOST_COMPARED,
        label_visibility="collapsed",
    )  # fmt: skip
    return {name: available[name] for name in chosen}


def headline(named: dict[str, Result]) -> None:
    if len(named) < 2:
        markup.answer("Keep this what-if, change something, and come back to compare the two.")
        return
    (best, first), (runner_up, second) = sorted(named.items(), key=lambda i: -i[1].finance.npv)[:2]
    money, lead = wording.units_of(first).money, first.finance.npv - second.finance.npv
    if reasons := baseline_differences(list(named.values())):
        markup.answer("As they were kept, these scenarios have no winner.")
        st.warning(literal(f"They are not like with like: {listing(reasons)}."))
    elif first.finance.npv <= 0:
        markup.answer(f"No scenario beats today's network; {quote(best)} comes closest.")
    elif lead < 0.005:
        markup.answer(f"{quote(best)} and {quote(runner_up)} tie, at {money(first.finance.npv)}.")
    else:
        markup.answer(
            f"{quote(best)} wins: it is worth {money(lead)} more than {quote(runner_up)}."
        )


def _side_by_side(named: dict[str, Result]) -> pd.DataFrame:
    differing = differing_assumptions(list(named.values()))
    columns = {}
    for name, result in named.items():
        figures = [*wording.headline_figures(result), *wording.case_figures(result)]
        assumed = result.study.assumptions
        columns[name] = {
            "Centers": f"{len(result.plan.open):,}",
            "Deliveries": "Shared tours" if result.on_tours else "Direct trips",
            "Cost a year": wording.units_of(result).money(result.plan.annual_cost),
            **{figure.label: figure.text for figure in figures},
            **{
                DECLARATIONS[each].title: wording.assumption_text(assumed, each)
                for each in differing
            },
        }
    return pd.DataFrame(columns).rename_axis(" ").reset_index()


def figures_and_curves(named: dict[str, Result]) -> None:
    left, right = st.columns([1.15, 1], gap="large")
    with left:
        differing = differing_assumptions(list(named.values()))
        markup.heading(
            "Figures, and the assumptions that differ"
            if differing
            else "Figures, on the same assumptions"
        )
        display.table(_side_by_side(named), "scenarios", rows=14)
    with right:
        display.chart(comparison_chart(named), "comparison", height=360)


def maps(named: dict[str, Result]) -> None:
    load_maps(*(result.study.branches for result in named.values()))
    columns = st.columns(min(len(named), _MAPS_IN_A_ROW))
    for index, (name, result) in enumerate(named.items()):
        with columns[index % len(columns)]:
            markup.heading(name)
            scene = network_scene(result.study, result.plan.open, result.plan.assignment)
            show_map(scene, f"scenario-{index}", height=320)


def moving_branches(named: dict[str, Result]) -> None:
    moving = changing_branches(named)
    markup.heading(
        f"{count(len(moving), 'branch')} {'changes' if len(moving) == 1 else 'change'} center"
    )
    if len(moving):
        branches = next(iter(named.values())).study.branches
        names = [branches.names[branches.index_of[branch_id]] for branch_id in moving.index]
        labels = pd.DataFrame({"Id": moving.index, "Branch": names}, index=moving.index)
        display.table(labels.join(moving.add_prefix("In ")), "changing_branches", rows=8)
