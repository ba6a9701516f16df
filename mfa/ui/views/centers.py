"""The table of centers, which stays in step with the map."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.basics.typed import shown_amount, typed_amount
from mfa.geography.sites import describe_site
from mfa.geography.towns import main_country
from mfa.investment.appraisal import Result
from mfa.reading.answers import with_today_in
from mfa.reading.typed_towns import likeliest_town, split_towns
from mfa.solve.starting import TODAY_NAME
from mfa.study import Branches, Center, CenterKey, Study
from mfa.study.units import Units
from mfa.ui import display, markup
from mfa.ui.inputs import editable, row_button
from mfa.ui.session import session

_ROLES = {
    "Open": {"open": True, "optional": False, "pinned": False},
    "Pinned": {"open": True, "optional": False, "pinned": True},
    "Optional": {"optional": True, "pinned": False},
    "Closed": {"open": False, "optional": False, "pinned": False},
}
_AMOUNTS = {
    "Capacity": "capacity", "Investment": "opening_cost", "Running": "running_cost",
    "Handling": "handling_cost", "Closing": "closing_cost",
}  # fmt: skip
_FIELDS = {"Name": "name", "Latitude": "latitude", "Longitude": "longitude", "Today": "today"}


@lru_cache(maxsize=4)
def _country(branches: Branches) -> str:
    return main_country(branches.vectors)


def moved_to_town(study: Study, key: CenterKey, name: str | None) -> Study:
    if not (name or "").strip():
        raise InputError("Type the name of a town, such as Toluca or Springfield, IL.")
    if len(split_towns(name or "")) > 1:
        raise InputError("That is several towns. Type one here, or all of them in step 2 of Start.")
    town, center = likeliest_town(name or "", _country(study.branches)), study.center(key)
    session().notify("toast", f"{quote(center.name)} is now in {town}.")
    site = {"latitude": town.latitude, "longitude": town.longitude}
    return study.with_center(key, **site, guessed=False)


def _edited(study: Study, key: CenterKey, column: str, value: Any) -> Study:
    if column == "Near":
        return moved_to_town(study, key, value)
    if column == "In the plan":
        return study.with_center(key, **_ROLES[value or "Closed"])
    if column in _AMOUNTS:
        step = 0.1 if column == "Handling" else 1_000
        value = typed_amount(value or "", step, study.assumptions.currency)
    return study.with_center(key, **{(_FIELDS | _AMOUNTS)[column]: value})


def _remove(key: CenterKey) -> None:
    session().edit(lambda s: s.changed(centers=[c for c in s.centers if c.key != key]), "centers")


def _role(center: Center) -> str:
    return "Pinned" if center.pinned and center.open else center.status.capitalize()


def _amount(own: float | None) -> str:
    return "" if own is None else shown_amount(own, 10)


def _frame(study: Study, outcome: Result | Exception) -> pd.DataFrame:
    units, centers = Units.of(study.assumptions), study.centers
    served = np.full(len(centers), np.nan)
    if isinstance(outcome, Result):
        counts = np.bincount(outcome.plan.assignment, minlength=len(centers))
        served = np.where([center.open for center in centers], counts, np.nan)
    columns = {
        "Name": [center.name for center in centers],
        "Near": [describe_site(c.latitude, c.longitude, units) for c in centers],
        "Latitude": [center.latitude for center in centers],
        "Longitude": [center.longitude for center in centers],
        "Today": [center.today for center in centers],
        "In the plan": [_role(center) for center in centers],
        "Branches": served,
        **{h: [_amount(getattr(c, field)) for c in centers] for h, field in _AMOUNTS.items()},
        "Remove": ":material/delete:",
    }
    return pd.DataFrame(columns, index=[center.key for center in centers])


def center_table() -> None:
    current, column = session(), st.column_config
    current.show_notices("centers")
    with st.container(horizontal=True, vertical_alignment="center", gap="large"):
        # At the far end, the table's own toolbar would cover the switch.
        markup.heading("Centers", "content")
        costs = st.toggle(
            "Their own costs and capacities", key="own-costs", persist_state="session"
        )
    hidden = ["Latitude", "Longitude", "Near", "Branches"] if costs else list(_AMOUNTS)
    frame = _frame(current.study, current.outcome).drop(columns=hidden)
    usual = "Leave it blank to use the assumption in the sidebar."
    editable(
        frame,
        "center-costs" if costs else "centers",
        lambda key, header, value: current.edit(
            lambda s: _edited(s, key, header, value), "centers"
        ),
        height=display.rows_height(len(frame), 12),
        placeholder="",
        disabled=["Branches"],
        column_config={
            # Long names would push the last column out of sight.
            "Name": column.TextColumn(width=170),
            "Near": column.TextColumn(width=220, help="Type a town to move the center there."),
            "Latitude": column.NumberColumn(format="%.4f"),
            "Longitude": column.NumberColumn(format="%.4f"),
            "Today": column.CheckboxColumn(help="It runs today, so it is part of the baseline."),
            "In the plan": column.SelectboxColumn(
                options=list(_ROLES),
                required=True,
                help="The solver never moves or closes a pinned center, and decides optional ones.",
            ),
            "Capacity": column.TextColumn(alignment="right", help=f"Units a year. {usual}"),
            "Investment": column.TextColumn(alignment="right", help=f"Paid once. {usual}"),
            "Running": column.TextColumn(alignment="right", help=f"Cost a year. {usual}"),
            "Handling": column.TextColumn(alignment="right", help=f"For each unit. {usual}"),
            "Closing": column.TextColumn(alignment="right", help=f"Paid if it closes. {usual}"),
            "Remove": row_button("center-remove", frame.index.tolist(), _remove),
        },
    )


def _confirm_all(study: Study) -> Study:
    return study.changed(centers=[replace(center, guessed=False) for center in study.centers])


def ask_where_today_is() -> None:
    current = session()
    guessed = [center for center in current.study.centers if center.guessed]
    center, key = guessed[0], f"today-town-{guessed[0].key}"

    # A list that does not name today's centers does not say how many there are, either.
    any_number = center.name == TODAY_NAME

    def placed(study: Study) -> Study:
        if not any_number:
            return moved_to_town(study, center.key, st.session_state[key])
        study, towns = with_today_in(study, st.session_state[key])
        current.notify("toast", f"Today: {'; '.join(towns)}.")
        return study

    def answered() -> None:
        current.edit(placed, "today")

    with st.container(border=True):
        named = f"Where is {quote(center.name)} today?"
        markup.heading("Where are today's centers?" if any_number else named)
        towns = "their towns" if any_number else "its town"
        markup.small_print(f"Type {towns}, or drag the dashed square. For now it is a guess.")
        with st.container(horizontal=True, gap="xsmall"):
            st.text_input(
                "Town of today's center", key=key, on_change=answered,
                placeholder="Town, state", label_visibility="collapsed",
            )  # fmt: skip
            label = "It is right" if len(guessed) == 1 else "All are right"
            st.button(label, on_click=current.edit, args=(_confirm_all,))
        current.show_notices("today")
