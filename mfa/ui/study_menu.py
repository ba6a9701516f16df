"""Download, open, leave and delete the study."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import streamlit as st

from mfa.basics.errors import InputError
from mfa.storage.study_file import SUFFIX, load_study, study_bytes
from mfa.ui import display, markup
from mfa.ui.autosave import Autosave
from mfa.ui.inputs import bound
from mfa.ui.session import session, start_afresh


def open_study(data: bytes) -> None:
    """Under a link of its own, so that it replaces nothing."""
    current = session()
    current.notices.clear()
    try:
        study = load_study(data)
    except InputError as error:
        current.notify("error", str(error))
        return
    current.autosave = Autosave()
    current.edit(lambda _: study)
    current.origin = study


def _uploaded(key: str) -> None:
    if file := st.session_state[key]:
        open_study(file.getvalue())
        st.session_state["studies-opened"] += 1


def _delete() -> None:
    try:
        session().autosave.delete()
    except InputError as error:
        session().notify("error", str(error))
        return
    start_afresh()
    session().notify("success", "The study was deleted. This is the sample.")


def name_field(where: str, **options: Any) -> None:
    current = session()
    bound(
        st.text_input, "Name of the study", key=f"name-{where}", value=current.study.name,
        placeholder=current.study.title,
        on_change=lambda name: current.edit(lambda study: replace(study, name=name.strip())),
        **options,
    )  # fmt: skip


def study_menu() -> None:
    current = session()
    menu = st.popover("Study", icon=":material/folder_open:", key="study-menu", on_change="rerun")
    if not menu.open:
        return
    with menu:
        markup.small_print(
            "Every change is saved under this page's link. Bookmark it: whoever has the link can "
            "open and change the study, and nobody else can."
        )
        name_field("menu")
        display.download(
            "Download", lambda: study_bytes(current.study), current.study.file_name(SUFFIX),
            "application/zip", name="study", width="stretch",
        )  # fmt: skip
        key = f"study-file-{st.session_state.setdefault('studies-opened', 0)}"
        st.file_uploader("Open a saved study", key=key, on_change=_uploaded, args=(key,))
        st.button("Start a new study from the sample", on_click=start_afresh, width="stretch")
        if current.autosave.id:
            with st.expander("Delete this study"):
                markup.small_print("Its link stops working, for everyone. This cannot be undone.")
                st.button("Delete for good", on_click=_delete, type="primary")
