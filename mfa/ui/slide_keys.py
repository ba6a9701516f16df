"""Turn the projector view's slides from the keyboard."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st


@st.cache_resource(show_spinner=False)
def _component() -> Callable[..., Any]:
    script = Path(__file__).with_suffix(".js").read_text("utf-8")
    return st.components.v2.component("mfa_slide_keys", js=script, isolate_styles=False)


def follow_keys() -> None:
    """Listens for as long as it is on the page."""
    _component()(key="projector-keys")
