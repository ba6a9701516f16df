"""Keep what-ifs under a name, and manage them."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from mfa.basics.text import quote
from mfa.investment.appraisal import Result
from mfa.report.wording import verdict
from mfa.study import Study, scenarios
from mfa.ui import display
from mfa.ui.inputs import editable, row_button
from mfa.ui.session import outcome_of, session


def _keep() -> None:
    current = session()
    name = st.session_state["scenario-name"] or scenarios.suggested_name(current.study)
    if current.try_edit(lambda study: scenarios.kept(study, name)):
        current.notify("toast", f"Kept as {quote(name)}, for the Compare page.")
        st.session_state["keep-menu"] = False


def keep_form() -> None:
    with (
        st.form("keep-scenario", border=False, clear_on_submit=True),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        suggested = scenarios.suggested_name(session().study)
        st.text_input(
            "Name for the current what-if", key="scenario-name", placeholder=suggested, width=260
        )
        st.form_submit_button("Keep", on_click=_keep, type="primary")


def keep_button() -> None:
    menu = st.popover("Keep", key="keep-menu", on_change="rerun")
    if menu.open:
        with menu:
            keep_form()


def scenario_outcomes(study: Study) -> dict[str, Result | Exception]:
    def priced() -> dict[str, Result | Exception]:
        return {scenario.name: outcome_of(scenario.study) for scenario in study.scenarios}

    return session().memo("scenarios", priced, study.scenarios)


def _load(name: str) -> None:
    current = session()
    if current.try_edit(lambda study: scenarios.loaded(study, name)):
        current.origin = current.study
        current.notify("toast", f"{quote(name)} is now the current what-if. Undo goes back.")


def scenario_table() -> None:
    current = session()
    outcomes = scenario_outcomes(current.study)
    names = list(outcomes)
    said = [verdict(each) if isinstance(each, Result) else str(each) for each in outcomes.values()]
    columns = {"Name": names, "Verdict": said, "Load": "Load", "Delete": ":material/delete:"}
    editable(
        pd.DataFrame(columns, index=names),
        "scenarios",
        lambda name, _, new: current.edit(lambda study: scenarios.renamed(study, name, new)),
        disabled=["Verdict"],
        height=display.rows_height(len(names)),
        column_config={
            "Name": st.column_config.TextColumn(help="Double-click to rename."),
            "Load": row_button("scenario-load", names, _load),
            "Delete": row_button(
                "scenario-remove",
                names,
                lambda name: current.edit(lambda s: scenarios.without(s, name)),
            ),
        },
    )
