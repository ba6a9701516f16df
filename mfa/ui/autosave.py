"""A visitor's study in the store, under the key in their URL."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import streamlit as st

from mfa.basics.errors import InputError
from mfa.storage.store import (
    STORED_UNDO_STEPS,
    ConflictError,
    Step,
    Store,
    StoreError,
    default_path,
    new_id,
)
from mfa.study import Study

EDIT_PARAMETER, VIEW_PARAMETER = "study", "shared"
# How the owner of a study begins, if they had signed in.
ACCOUNT = "account"
_WITHDRAWN = "This view link was withdrawn, or its study was deleted."


@cache
def _store_at(path: Path) -> Store:
    return Store(path)


@contextmanager
def the_store(failure: str = "The saved studies cannot be read") -> Iterator[Store]:
    """Its faults come out as an InputError that begins with `failure`."""
    try:
        yield _store_at(default_path())
    except StoreError as error:
        raise InputError(f"{failure}: {error}.") from error


def as_copy(study: Study) -> Study:
    return replace(study, name=f"{study.title.removesuffix(' (copy)')[:73]} (copy)")


@dataclass
class Autosave:
    """A study gets its id at its first change, so that a mere visit stores nothing.

    That holds for one opened by a view link too. So a viewer's session never has the original's
    id, and whatever it saves is a new study.
    """

    owner: str
    id: str | None = None
    revision: int = 0
    # Of the view link that the study came by, until its first change.
    view_key: str | None = None
    # Those that the store holds.
    undo_steps: int = 0
    # Why the last save failed, if it did.
    failure: str | None = None

    def restore(self) -> Study | None:
        """The study that the URL names. Raises InputError if it names one that cannot be had."""
        if view_key := st.query_params.get(VIEW_PARAMETER):
            return self._view(view_key)
        if not (asked := st.query_params.get(EDIT_PARAMETER)):
            return None
        with the_store() as store:
            entry = store.entry(asked)
            if entry and self._is_anothers(entry.owner or ""):
                raise InputError("This study belongs to someone else. Ask them for a view link.")
            found = entry and store.load(asked)
        if not (entry and found):
            raise InputError("This link's study was deleted, or was saved on another computer.")
        study, self.revision = found
        self.id, self.undo_steps = asked, entry.undo_steps
        return study

    def _is_anothers(self, owner: str) -> bool:
        """Only among accounts. Without sign-in, the link is the key to a study."""
        return owner != self.owner and all(o.startswith(ACCOUNT) for o in (owner, self.owner))

    def _view(self, view_key: str) -> Study:
        with the_store() as store:
            entry = store.viewed_by(view_key)
            found = entry and store.load(entry.id)
        if not found:
            raise InputError(_WITHDRAWN)
        self.view_key = view_key
        return found[0]

    def check_view_link(self) -> None:
        """Raises InputError if the link was withdrawn while the page was open."""
        if self.view_key:
            with the_store() as store:
                if not store.viewed_by(self.view_key):
                    raise InputError(_WITHDRAWN)

    def save(self, study: Study, step: Step) -> bool:
        """Returns whether the study had to move to a new link, to spare another tab's changes."""
        store, study_id, moved = _store_at(default_path()), self.id or new_id(), False
        self.view_key = None
        try:
            try:
                entry = store.entry(study_id) if self.owner.startswith(ACCOUNT) else None
                # A study from before sign-in may have found its owner while it was open here.
                if entry and self._is_anothers(entry.owner or ""):
                    raise ConflictError
                revision = store.save(study_id, study, self.revision, owner=self.owner, step=step)
            except ConflictError:
                study_id, moved = new_id(), True
                revision = store.save(study_id, study, 0, owner=self.owner)
        except StoreError as error:
            self.failure = str(error)
            return False
        steps = self.undo_steps + {"forward": 1, "none": 0, "back": -1}[step]
        self.undo_steps = min(max(steps, 0), STORED_UNDO_STEPS) if revision > 1 else 0
        self.id, self.revision, self.failure = study_id, revision, None
        self.show_in_url()
        return moved

    def step_before(self) -> Study:
        with the_store() as store:
            study = store.step_before(self.id or "", self.revision)
        if not study:
            raise InputError(
                "This study was changed or deleted in another tab. Refresh the page, then undo."
            )
        return study

    @property
    def query(self) -> dict[str, str]:
        keys = {EDIT_PARAMETER: self.id, VIEW_PARAMETER: self.view_key}
        return {name: key for name, key in keys.items() if key}

    def show_in_url(self) -> None:
        for name in (EDIT_PARAMETER, VIEW_PARAMETER):
            if name not in self.query:
                st.query_params.pop(name, None)
            elif st.query_params.get(name) != self.query[name]:
                st.query_params[name] = self.query[name]
