"""Addresses that open a stored study."""

from __future__ import annotations

import html
from urllib.parse import urlencode, urljoin

import streamlit as st

from mfa.ui.autosave import EDIT_PARAMETER, VIEW_PARAMETER


def _address(parameter: str, key: str) -> str:
    """Of the first page, as this visitor reaches it."""
    here = st.context.url or ""
    home = f"{here}/" if st.session_state["page"] == "What-if" else urljoin(here, ".")
    return f"{home}?{urlencode({parameter: key})}"


def view_address(view_key: str) -> str:
    return _address(VIEW_PARAMETER, view_key)


def study_link(study_id: str, text: str) -> None:
    """A plain link, which loads the page anew: a session holds one study."""
    address = html.escape(_address(EDIT_PARAMETER, study_id))
    st.html(f'<a class="mfa-link" href="{address}">{html.escape(text)}</a>')
