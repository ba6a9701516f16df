"""A visitor's study in the store, under the id in their URL."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import streamlit as st

from mfa.basics.errors import InputError
from mfa.storage.store import ConflictError, Store, StoreError, default_path, new_id
from mfa.study import Study

_PARAMETER = "study"


@cache
def _store_at(path: Path) -> Store:
    return Store(path)


@dataclass
class Autosave:
    """A study gets its id at its first change, so that a mere visit stores nothing."""

    id: str | None = None
    revision: int = 0
    # Why the last save failed, if it did.
    failure: str | None = None

    def restore(self) -> Study | None:
        """The study that the URL names. Raises InputError if it names one that cannot be had."""
        asked = st.query_params.get(_PARAMETER)
        if not asked:
            return None
        try:
            found = _store_at(default_path()).load(asked)
        except StoreError as error:
            raise InputError(f"The saved studies cannot be read: {error}.") from error
        if not found:
            raise InputError("This link's study was deleted, or was saved on another computer.")
        study, self.revision = found
        self.id = asked
        return study

    def save(self, study: Study) -> bool:
        """Returns whether the study had to move to a new link, to spare another tab's changes."""
        store, study_id, moved = _store_at(default_path()), self.id or new_id(), False
        try:
            try:
                self.revision = store.save(study_id, study, self.revision)
            except ConflictError:
                study_id, moved = new_id(), True
                self.revision = store.save(study_id, study, 0)
        except StoreError as error:
            self.failure = str(error)
            return False
        self.id, self.failure = study_id, None
        self.show_in_url()
        return moved

    def delete(self) -> None:
        if self.id:
            try:
                _store_at(default_path()).delete(self.id)
            except StoreError as error:
                raise InputError(f"The study could not be deleted: {error}.") from error

    @property
    def query(self) -> dict[str, str]:
        return {_PARAMETER: self.id} if self.id else {}

    def show_in_url(self) -> None:
        if self.id and st.query_params.get(_PARAMETER) != self.id:
            st.query_params[_PARAMETER] = self.id
        elif not self.id and _PARAMETER in st.query_params:
            del st.query_params[_PARAMETER]
