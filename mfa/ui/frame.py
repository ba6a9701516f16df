"""What every page has: style, navigation, assumptions and messages."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import streamlit as st

from mfa.basics.errors import InputError, OutOfTimeError
from mfa.basics.text import quote
from mfa.investment.appraisal import Result
from mfa.investment.decision import needs
from mfa.report import caveats
from mfa.ui import jobs, markup, sign_in
from mfa.ui.markup import literal
from mfa.ui.session import Session, session, start_afresh
from mfa.ui.sidebar import sidebar
from mfa.ui.study_menu import study_menu
from mfa.ui.visitor import remember_browser

# Plain pages/ discovery: st.navigation would be skipped by a deep link to a cold server.
PAGES = {
    "Start": "pages/Start.py",
    "What-if": "app.py",
    "Data": "pages/Data.py",
    "Optimise": "pages/Optimise.py",
    "Investment case": "pages/Investment_case.py",
    "Routes": "pages/Routes.py",
    "Compare": "pages/Compare.py",
    "Present": "pages/Present.py",
}


@cache
def _style() -> str:
    sheets = sorted(Path(__file__).parent.rglob("*.css"))
    return f"<style>{''.join(sheet.read_text('utf-8') for sheet in sheets)}</style>"


def frame(title: str, *, bare: bool = False, assumptions: bool = True) -> Session:
    """`bare` leaves out the navigation and the sidebar."""
    st.set_page_config(f"{title} · mfa", "📍", layout="wide", initial_sidebar_state=320)
    st.html(_style())
    sign_in.require()
    remember_browser()
    _closed_as_withdrawn()
    current = session()
    state = st.session_state
    if state.get("page") != title:
        if "page" in state and not state.pop("sent", False):
            current.notices.clear()
        state["page"] = title
    current.autosave.show_in_url()
    jobs.collect()
    if not bare:
        _navigation(title)
    if assumptions and not bare:
        sidebar()
    return current


def _closed_as_withdrawn() -> bool:
    try:
        session().autosave.check_view_link()
    except InputError as error:
        start_afresh()
        session().notify("warning", f"{error} This is the sample instead.")
        return True
    return False


def _navigation(title: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="navigation"):
        for label in PAGES:
            with st.container(width="content", key="here" if label == title else None):
                link(label)
        st.space("stretch")
        with st.container(width="content", key="viewing"):
            if session().autosave.view_key:
                st.badge(
                    literal(f"Viewing {quote(session().study.title, 24)}"),
                    help="Try anything: your changes go to a copy of your own.",
                )
        study_menu()


def follow_view_link() -> None:
    """For a fragment. A reader's first drag ends the viewing, and is not worth a whole rerun."""
    if _closed_as_withdrawn():
        st.rerun()
    if not session().autosave.view_key:
        st.html("<style>.stApp .st-key-viewing { display: none; }</style>")


def link(title: str, label: str | None = None, icon: str | None = None, **query: str) -> None:
    query = {**session().autosave.query, **query}
    st.page_link(PAGES[title], label=label or title, icon=icon, query_params=query)


def warnings(result: Result) -> None:
    """What must be read beside the verdict, and the way to mend it."""
    with st.container(key="warnings"):
        markup.warnings(caveats.warnings(result))
        if needs(result):
            step = "today" if any(center.guessed for center in result.study.centers) else "costs"
            link("Start", "Enter my own figures", ":material/arrow_forward:", step=step)


def go_to(title: str) -> None:
    """Take the notices along."""
    st.session_state["sent"] = True
    st.switch_page(PAGES[title], query_params=session().autosave.query)


def no_plan(error: Exception) -> None:
    found = "was found in the time" if isinstance(error, OutOfTimeError) else "keeps to your rules"
    markup.answer(f"No plan with these centers {found}.")
    st.warning(literal(str(error)))


def require_result() -> Result:
    """For pages that have nothing to show without a plan."""
    current = session()
    current.show_notices()
    jobs.improve_if_possible()
    jobs.progress()
    outcome = current.outcome
    if isinstance(outcome, Exception):
        no_plan(outcome)
        link("Optimise", "Let the solver find centers that do", ":material/arrow_forward:")
        st.stop()
    return outcome
