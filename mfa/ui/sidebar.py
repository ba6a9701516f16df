"""The assumptions, as fields built from their declarations."""

from __future__ import annotations

from typing import Any

import streamlit as st

from mfa.study.assumptions import (
    CENTERS,
    DECLARATIONS,
    DELIVERIES,
    FREIGHT,
    MEASURES,
    MONEY,
    MORE_COSTS,
    RULES,
    YEARS,
)
from mfa.study.units import Units
from mfa.ui import markup
from mfa.ui.inputs import bound
from mfa.ui.markup import literal
from mfa.ui.session import session

_ALWAYS_SHOWN = (FREIGHT, DELIVERIES, CENTERS, MONEY)
_FOLDED = (MORE_COSTS, YEARS, RULES, MEASURES)


def assumption_field(name: str, where: str = "sidebar", placeholder: str = "None") -> None:
    current, declared = session(), DECLARATIONS[name]
    assumptions = current.study.assumptions
    units, value = Units.of(assumptions), getattr(assumptions, name)
    scale, unit = units.scale_of(declared), units.unit_of(declared)

    def change(entered: Any) -> None:
        if isinstance(entered, float) and scale != 1:
            entered = float(f"{entered / scale:.14g}")
        current.edit(lambda study: study.with_assumptions(**{name: entered}), where)

    label = f"{declared.label} :gray[{literal(unit)}]" if unit else declared.label
    shared: dict[str, Any] = {"key": f"{where}-{name}", "on_change": change}
    shared["help"] = literal(declared.help)
    if declared.choices:
        names = declared.choices
        bound(st.selectbox, label, list(names), value=value, format_func=names.get, **shared)
    elif declared.is_symbol:
        bound(st.text_input, label, value=value, **shared)
    else:
        by_year = isinstance(value, tuple)
        shown = None if value is None or by_year else float(f"{value * scale:.10g}")
        bound(
            _number_input,
            label,
            value=shown,
            step=float(declared.step * (100 if declared.is_rate else 1)),
            placeholder="By year" if by_year else placeholder,
            initial=None if declared.optional else shown,
            **shared,
        )


def _number_input(label: str, *, initial: float | None, **options: Any) -> None:
    # No limits here: the study checks the value, and its refusal names the range.
    st.number_input(label, value=initial, format="%.10g", **options)


def _fields(group: str) -> None:
    assumed = session().study.assumptions
    names = [n for n, each in DECLARATIONS.items() if each.group == group and each.applies(assumed)]
    with st.container(key=f"fields-{group.replace(' ', '-')}"):
        for name in names:
            assumption_field(name)


def equal_demand_field(where: str) -> None:
    current = session()
    demand = float(current.study.branches.annual_demand[0])

    def change(units: float | None) -> None:
        current.edit(lambda s: s.changed(branches=s.branches.with_equal_demand(units or 0)), where)

    bound(
        _number_input,
        "Each branch needs :gray[units a year]",
        key=f"{where}-equal-demand",
        value=demand,
        initial=demand,
        step=1_000.0,
        on_change=change,
        help="Your file has no demand, so every branch is assumed to need the same.",
    )


def sidebar() -> None:
    current = session()
    with st.sidebar:
        markup.text("Assumptions", "sidebar-title", "h2")
        current.show_notices("sidebar")
        with st.container():
            if current.study.branches.demand_assumed:
                equal_demand_field("sidebar")
        for group in _ALWAYS_SHOWN:
            markup.text(group, "group", "h3")
            _fields(group)
        for group in _FOLDED:
            # The browser redraws even hidden fields after every drag.
            folded = st.expander(group, key=f"folded-{group}", on_change="rerun")
            if folded.open:
                with folded:
                    _fields(group)
