"""The assumptions that apply to this study, most important first."""

from __future__ import annotations

import streamlit as st

from mfa.investment.appraisal import Result
from mfa.investment.decision import example_values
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
    Assumptions,
)
from mfa.ui import markup
from mfa.ui.fields import assumption_field, equal_demand_field
from mfa.ui.session import session

_ALWAYS_SHOWN = (FREIGHT, DELIVERIES, CENTERS, MONEY)
_FOLDED = (MORE_COSTS, YEARS, RULES, MEASURES)


def _group_of(name: str, assumed: Assumptions) -> str:
    # With full trucks, the minimum is no rare rule but the stated frequency.
    stated = name == "min_deliveries" and assumed.ordering == "full-loads"
    return DELIVERIES if stated else DECLARATIONS[name].group


def _fields(group: str, examples: list[str]) -> None:
    assumed = session().study.assumptions
    with st.container(key=f"fields-{group.replace(' ', '-')}"):
        for name, declared in DECLARATIONS.items():
            if _group_of(name, assumed) == group and declared.applies(assumed):
                assumption_field(name, marked=name in examples)


def sidebar() -> None:
    current = session()
    outcome = current.outcome
    examples = example_values(outcome) if isinstance(outcome, Result) else []
    with st.sidebar:
        markup.text("Assumptions", "sidebar-title" + " mfa-has-examples" * bool(examples), "h2")
        current.show_notices("sidebar")
        with st.container():
            if current.study.branches.demand_assumed:
                equal_demand_field("sidebar")
        for group in _ALWAYS_SHOWN:
            markup.text(group, "group", "h3")
            _fields(group, examples)
        for group in _FOLDED:
            # The browser redraws even hidden fields after every drag.
            folded = st.expander(group, key=f"folded-{group}", on_change="rerun")
            if folded.open:
                with folded:
                    _fields(group, examples)
