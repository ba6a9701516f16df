"""The visitor's own studies: open, copy, rename or delete."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.text import count, quote
from mfa.storage.store import ConflictError, Entry, Store, new_id
from mfa.study import Study
from mfa.ui import markup
from mfa.ui.autosave import as_copy, the_store
from mfa.ui.inputs import bound
from mfa.ui.links import study_link
from mfa.ui.session import session, start_afresh
from mfa.ui.study_menu import DELETING, delete_study
from mfa.ui.visitor import visitor

_SHOWN_AT_FIRST = 6


def _own() -> list[Entry]:
    with the_store() as store:
        return store.owned_by(visitor().owner)


def continue_link() -> None:
    """To the study that was changed last before this visit."""
    current = session()
    with suppress(InputError):
        entries = current.memo("studies", _own)
        if last := next((each for each in entries if each.id != current.autosave.id), None):
            study_link(last.id, f"Continue {quote(last.name, 28)}")


def ago(then: datetime, now: datetime) -> str:
    minutes = int((now - then).total_seconds() // 60)
    if minutes >= 30 * 24 * 60:
        return f"on {then.day} {then:%B %Y}"
    for unit, length in (("day", 24 * 60), ("hour", 60), ("minute", 1)):
        if minutes >= length:
            return f"{count(minutes // length, unit)} ago"
    return "just now"


def _with_stored(entry: Entry, action: Callable[[Store, Study, int], object]) -> None:
    current = session()
    current.notices.clear()
    try:
        with the_store("The study could not be saved") as store:
            if not (found := store.load(entry.id)):
                raise ConflictError
            action(store, *found)
    except ConflictError:
        current.notify("error", f"{quote(entry.name)} was just changed or deleted elsewhere.")
    except InputError as error:
        current.notify("error", str(error))


def _copy(entry: Entry) -> None:
    owner = visitor().owner
    _with_stored(
        entry, lambda store, study, _: store.save(new_id(), as_copy(study), 0, owner=owner)
    )


def _rename(entry: Entry, name: str) -> None:
    current = session()
    _begin(None, entry)
    if entry.id == current.autosave.id:
        current.edit(lambda study: replace(study, name=name))
        return

    def rename(store: Store, study: Study, revision: int) -> None:
        store.save(entry.id, replace(study, name=name), revision, step="forward")

    _with_stored(entry, rename)


def _begin(action: str | None, entry: Entry) -> None:
    st.session_state["managing"] = action and (action, entry.id)


def _button(label: str, entry: Entry, on_click: Callable[[Entry], None], **options: Any) -> None:
    options = {"type": "tertiary", **options}
    st.button(label, key=f"{label}-{entry.id}", on_click=on_click, args=(entry,), **options)


def _row(entry: Entry) -> None:
    managing = st.session_state.get("managing")
    if managing == ("rename", entry.id):
        bound(
            st.text_input, "New name", key=f"rename-{entry.id}", value=entry.name,
            on_change=lambda name: _rename(entry, name.strip()), label_visibility="collapsed",
        )  # fmt: skip
        _button("Done", entry, partial(_begin, None))
    elif managing == ("delete", entry.id):
        markup.text(f"Delete {quote(entry.name)}? {DELETING}", "body")
        _button("Delete for good", entry, lambda each: delete_study(each.id), type="primary")
        _button("Cancel", entry, partial(_begin, None))
    else:
        study_link(entry.id, entry.name)
        facts = [f"Changed {ago(entry.changed, datetime.now(UTC))}"]
        facts += ["has a view link"] * bool(entry.view_key)
        facts += ["open now"] * (entry.id == session().autosave.id)
        with st.container(width=340):
            markup.small_print(" · ".join(facts))
        _button("Copy", entry, _copy)
        _button("Rename", entry, partial(_begin, "rename"))
        _button("Delete", entry, partial(_begin, "delete"))


def my_studies() -> None:
    try:
        entries = _own()
    except InputError as error:
        markup.small_print(str(error))
        return
    if not entries:
        return
    with st.container(key="my-studies", gap=None):
        with st.container(horizontal=True, vertical_alignment="center"):
            markup.heading("My studies")
            if not session().study.is_sample:
                st.button("New study", icon=":material/add:", on_click=start_afresh)
        everything = st.session_state.get("all-studies")
        for entry in entries if everything else entries[:_SHOWN_AT_FIRST]:
            with st.container(
                horizontal=True, vertical_alignment="center", key=f"listed-{entry.id}"
            ):
                _row(entry)
        if len(entries) > _SHOWN_AT_FIRST and not everything:
            st.button(
                f"Show all {len(entries):,}", type="tertiary",
                on_click=st.session_state.update, args=({"all-studies": True},),
            )  # fmt: skip
