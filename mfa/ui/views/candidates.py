"""The centers that the solver may use, and the branches that are pinned to one."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.text import count, quote
from mfa.study import Study
from mfa.ui import markup
from mfa.ui.inputs import row_button
from mfa.ui.session import session
from mfa.ui.views.centers import center_table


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
