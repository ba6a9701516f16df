"""Keep what-ifs under a name, and manage them."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.investment.appraisal import Result
from mfa.report.loading import data_replaced, network_replaced
from mfa.report.wording import verdict
from mfa.study import Study, scenarios
from mfa.ui import display, markup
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


def scenario_outcomes(*, as_kept: bool) -> dict[str, Result | Exception]:
    current = session()
    study = current.study

    def outcome(scenario: Study) -> Result | Exception:
        try:
            return outcome_of(scenario if as_kept else scenarios.repriced(scenario, study))
        except InputError as error:
            return error

    def priced() -> dict[str, Result | Exception]:
        return {scenario.name: outcome(scenario.study) for scenario in study.scenarios}

    return current.memo(f"scenarios-{as_kept}", priced, study.scenarios if as_kept else study)


def _ask_to_load(name: str | None) -> None:
    st.session_state["loading"] = name


def _load(name: str, as_kept: bool) -> None:
    current = session()
    _ask_to_load(None)
    if current.try_edit(lambda study: scenarios.loaded(study, name, as_kept=as_kept)):
        current.origin = current.study
        current.notify("toast", f"{quote(name)} is now the current what-if. Undo goes back.")


def load_question() -> None:
    """Before a scenario is loaded, what it would replace."""
    study, name = session().study, st.session_state.get("loading")
    if not (scenario := next((s.study for s in study.scenarios if s.name == name), None)):
        return
    with st.container(border=True, gap="xsmall", key="question-load"):
        markup.text(network_replaced(study, name or ""), "body")
        brought_back = data_replaced(study, scenario)
        if brought_back:
            markup.text(brought_back, "body")
        with st.container(horizontal=True):
            st.button("Load its network", type="primary", on_click=_load, args=(name, False))
            if brought_back:
                st.button("Load it as kept", on_click=_load, args=(name, True))
            st.button("Cancel", type="tertiary", on_click=_ask_to_load, args=(None,))


def scenario_table(*, as_kept: bool) -> None:
    current = session()
    outcomes = scenario_outcomes(as_kept=as_kept)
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
            "Load": row_button("scenario-load", names, _ask_to_load),
            "Delete": row_button(
                "scenario-remove",
                names,
                lambda name: current.edit(lambda s: scenarios.without(s, name)),
            ),
        },
    )
