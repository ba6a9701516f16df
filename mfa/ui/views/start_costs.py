"""Step 3 of Start: the costs that a manager knows, and today's yearly cost as they make it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from mfa.investment.appraisal import Result
from mfa.investment.bridge import calibrated
from mfa.investment.decision import needs
from mfa.reading import answers
from mfa.report import advice, doubts
from mfa.report.assumptions import derivations
from mfa.report.caveats import reality_check
from mfa.report.money_charts import parts_chart
from mfa.study import Study
from mfa.study.assumptions import DECLARATIONS, DERIVED, EXAMPLE, TARIFF
from mfa.study.declaration import Declaration
from mfa.ui import display, frame, markup
from mfa.ui.fields import amount_field, assumption_field, equal_demand_field
from mfa.ui.inputs import bound
from mfa.ui.session import session
from mfa.ui.views.start import onward

_WHERE = "start"
_TRUCK = replace(
    DECLARATIONS["fuel_per_km"],
    title="A truck's cost",
    help="All in: fuel, driver, tolls and wear.",
)
_OFTEN = replace(
    DECLARATIONS["deliveries_per_year"],
    help="52 for weekly. If a branch needs more trucks than that, it gets more.",
)


def _ask(name: str, label: str, declared: Declaration, value: float | None, **options: Any) -> None:
    amount_field(
        declared, value, lambda study, typed: answers.with_answer(study, name, typed),
        key=f"start-{name}", where=_WHERE, label=label, **options,
    )  # fmt: skip


def _ask_for(name: str, label: str, placeholder: str = "") -> None:
    """An example is left blank, so that it anchors nobody."""
    assumed = session().study.assumptions
    value = None if assumed.source_of(name) == EXAMPLE else getattr(assumed, name)
    figures = 4 if assumed.source_of(name) == DERIVED else 10
    _ask(name, label, DECLARATIONS[name], value, placeholder=placeholder, figures=figures)


def _by(way: str, study: Study) -> Study:
    return answers.with_answer(study, "freight", way)


def _freight() -> None:
    current = session()
    study, assumed = current.study, current.study.assumptions
    names = DECLARATIONS["freight"].choices
    bound(
        st.segmented_control, "Deliveries go by", list(names), key="start-freight",
        value=assumed.freight, format_func=names.get, required=True,
        on_change=lambda way: current.edit(partial(_by, way), _WHERE),
    )  # fmt: skip
    by_carrier = assumed.freight == "tariff"
    with st.container(key="fields-start"):
        if by_carrier:
            labels = ("Rate by distance", "Plus, for any distance", "Minimum for a delivery")
            for name, label in zip(TARIFF, labels, strict=True):
                _ask_for(name, label, "" if name == TARIFF[0] else "None")
        price = "A full truck, one way" if by_carrier else "A truck costs"
        _ask("truck_price", price, _TRUCK, answers.truck_price(assumed), figures=4)
        _ask_for("vehicle_capacity", "A truck holds", "In the units of your file")
        if study.branches.without_deliveries:
            usual = "When a truck is full" if assumed.vehicle_capacity else "52 for weekly"
            _ask(
                "frequency",
                "Deliveries to a branch",
                _OFTEN,
                answers.frequency(assumed),
                placeholder=usual,
            )
        if study.branches.demand_assumed:
            equal_demand_field(_WHERE, blank_if_assumed=True)
        _ask_for("running_cost", "Rent and staff of a center")
        _ask_for("opening_cost", "Opening a new center")
        _ask_for("actual_freight", "Last year's freight bill", "Optional, as a check")


def _questions() -> None:
    _freight()
    with (
        st.expander("Closing, inbound freight, roads and units"),
        st.container(key="fields-start-more"),
    ):
        _ask_for("closing_cost", "Closing a center", "Nothing")
        _ask_for("inbound_per_unit_km", "Bringing goods in")
        for name in ("currency", "distance_unit", "distances"):
            assumption_field(name, _WHERE)
    session().show_notices(_WHERE)
    onward("Recommend a network", "answer")


def _shown_back(result: Result) -> None:
    current = session()
    chart = parts_chart(result)
    if needs(result):
        chart = replace(chart, title=f"{chart.title}, partly on examples")
    display.chart(chart, "start-parts", height=80 + 42 * len(chart.series[0].x))
    if check := reality_check(result):
        with st.container(horizontal=True, vertical_alignment="center"):
            markup.text(check, "body")
            if "matches" not in check:
                st.button(
                    "Match the bill", on_click=current.edit, args=(calibrated, _WHERE),
                    help="Scales your freight price until the two are equal.",
                )  # fmt: skip
    markup.text(doubts.typical_delivery(result), "body")
    lacking = advice.what_to_enter(result)
    markup.warnings([*([f"For a verdict, {lacking}."] if lacking else []), *doubts.doubts(result)])
    if derived := derivations(result.study):
        markup.heading("Derived for you")
        for sentence in derived:
            markup.small_print(sentence)


def costs() -> None:
    outcome = session().outcome
    markup.answer("What do deliveries and centers cost you?")
    left, right = st.columns([1, 1], gap="large")
    with left, st.container(key="start-questions"):
        _questions()
    with right:
        if isinstance(outcome, Result):
            _shown_back(outcome)
        else:
            frame.no_plan(outcome)
