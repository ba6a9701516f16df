"""Name, share, download, open, leave and delete the study."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import streamlit as st

from mfa.basics.errors import InputError
from mfa.storage.study_file import SUFFIX, load_study, study_bytes
from mfa.ui import display, markup, sign_in
from mfa.ui.autosave import the_store
from mfa.ui.inputs import bound
from mfa.ui.links import view_address
from mfa.ui.session import open_elsewhere, session, start_afresh

DELETING = "Its links stop working, for everyone. This cannot be undone."


def open_study(data: bytes) -> None:
    try:
        open_elsewhere(load_study(data))
    except InputError as error:
        session().notices.clear()
        session().notify("error", str(error))


def _uploaded(key: str) -> None:
    if file := st.session_state[key]:
        open_study(file.getvalue())
        st.session_state["studies-opened"] += 1


def delete_study(study_id: str) -> None:
    try:
        with the_store("The study could not be deleted") as store:
            store.delete(study_id)
    except InputError as error:
        session().notify("error", str(error))
        return
    if study_id == session().autosave.id:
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


def _set_shared(study_id: str, shared: bool) -> None:
    try:
        with the_store("The view link could not be changed") as store:
            (store.share if shared else store.withdraw)(study_id)
    except InputError as error:
        session().notify("error", str(error))


def _view_link(study_id: str) -> None:
    try:
        with the_store() as store:
            entry = store.entry(study_id)
    except InputError as error:
        markup.small_print(str(error))
        return
    if not (entry and entry.view_key):
        st.button(
            "Make a view link", icon=":material/link:", type="primary", width="stretch",
            on_click=_set_shared, args=(study_id, True), disabled=not entry,
        )  # fmt: skip
        return
    with st.container(border=True, gap="xsmall", key="view-link"):
        markup.small_print(
            "Send this link. It shows the study as it stands, with all its data. Readers try "
            "what-ifs on a copy, and cannot change yours."
        )
        st.code(view_address(entry.view_key), language=None, wrap_lines=True)
        st.button(
            "Withdraw the link", icon=":material/link_off:", type="tertiary",
            on_click=_set_shared, args=(study_id, False),
            help="It stops working for good. Copies that readers have made stay theirs.",
        )  # fmt: skip


def _standing() -> str:
    if session().autosave.view_key:
        return "This study was shared for viewing. Your first change makes a copy of your own."
    if sign_in.account():
        return "Every change is saved, and Start lists your studies. Others need a view link."
    return (
        "Every change is saved, and Start lists your studies. Whoever has this page's address "
        "can change the study, so send a view link instead."
    )


def study_menu() -> None:
    current = session()
    menu = st.popover("Study", icon=":material/folder_open:", key="study-menu", on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=380):
        markup.small_print(_standing())
        name_field("menu")
        with st.container():
            if current.autosave.id:
                _view_link(current.autosave.id)
        with st.container(horizontal=True):
            display.download(
                "Download", lambda: study_bytes(current.study), current.study.file_name(SUFFIX),
                "application/zip", name="study", width="stretch",
            )  # fmt: skip
            st.button("Back to the sample", on_click=start_afresh, width="stretch")
        with st.expander("Open a saved study"):
            key = f"study-file-{st.session_state.setdefault('studies-opened', 0)}"
            st.file_uploader(
                "Open a saved study", key=key, on_change=_uploaded, args=(key,),
                label_visibility="collapsed",
            )  # fmt: skip
        if current.autosave.id:
            with st.expander("Delete this study"):
                markup.small_print(DELETING)
                st.button(
                    "Delete for good", on_click=delete_study, args=(current.autosave.id,),
                    type="primary",
                )  # fmt: skip
        sign_in.sign_out_button()
