"""A new export, beside the list that it would replace."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from mfa.basics.errors import InputError
from mfa.report.refresh import RefreshReport, refresh_report
from mfa.study import Study
from mfa.ui import display, markup
from mfa.ui.draft import Draft, set_draft
from mfa.ui.session import session


def last_times_answers(draft: Draft) -> None:
    last = draft.recalled
    answered = last and (last.choices or last.columns or last.confirmed or last.corrections)
    if not (answered or draft.recall_notes):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        said = "Read with the answers that you gave last time." if answered else None
        markup.small_print(said, *draft.recall_notes)
        if answered:
            st.button("Read it afresh", type="tertiary", on_click=set_draft, args=(draft.afresh(),))


def what_changes(join: Callable[[Study], Study], *choices: object) -> None:
    """`choices` are all that `join` depends on."""
    current = session()

    def compared() -> RefreshReport | InputError:
        try:
            return refresh_report(current.study, join(current.study))
        except InputError as error:
            return error

    report = current.memo("refresh", compared, current.study, *choices)
    if isinstance(report, InputError):
        st.warning(markup.literal(str(report)))
        return
    with st.container(border=True, gap="xsmall", key="what-changes"):
        markup.heading("What changes")
        markup.text(report.effect, "body")
        if report.causes.rows:
            markup.table(report.causes)
        if report.branches.empty:
            markup.small_print("The branches and their demand are the same.")
            return
        with st.expander("Each branch that changes"):
            display.table(report.branches, "changes", rows=8)
