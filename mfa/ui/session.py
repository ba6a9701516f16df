"""One visitor's state: the study, its history, and what there is to tell them."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

import streamlit as st

from mfa.basics.errors import InputError, NoPlanError
from mfa.costing.keeping import left_to_the_router, with_kept_legs
from mfa.investment.appraisal import Result
from mfa.investment.finance import InvestmentCase
from mfa.reading.sample import sample_study
from mfa.solve.naming import with_town_names
from mfa.solve.quick import appraise
from mfa.solve.starting import back_to
from mfa.storage.store import Step
from mfa.study import Study
from mfa.ui.autosave import Autosave, as_copy
from mfa.ui.markup import literal
from mfa.ui.visitor import visitor

T = TypeVar("T")
Level = Literal["error", "warning", "info", "success", "toast"]

_UNDO_STEPS = 100
# A browser loses a toast if the next run drops it before it is drawn, and a table's edit is
# followed by a run of its own. A toast that is still on show (for 4 s) is not shown twice.
_TOAST_REPEATED_SECONDS = 3
_TOURS_DROPPED = (
    "The shared tours were planned for the study as it was, so the case is now priced by direct "
    "trips and cannot be compared with the last figures. Undo brings the tours back, or plan them "
    "again on Routes."
)
_ROLLOUT_DROPPED = (
    "The roll-out was timed for the study as it was, so the case now makes every change at once "
    "and cannot be compared with the last figures. Undo brings the roll-out back, or find the best "
    "years again on Optimise."
)


@dataclass
class Notice:
    level: Level
    text: str
    # Shown beside the control that caused it.
    where: str = "page"
    first_sent: float | None = None

    @property
    def expired(self) -> bool:
        if self.level != "toast" or self.first_sent is None:
            return False
        return time.monotonic() - self.first_sent > _TOAST_REPEATED_SECONDS


@dataclass
class Session:
    study: Study
    # What Reset goes back to.
    origin: Study
    autosave: Autosave
    # Each earlier study, with the origin that it had.
    history: deque[tuple[Study, Study]] = field(default_factory=lambda: deque(maxlen=_UNDO_STEPS))
    notices: list[Notice] = field(default_factory=list)
    # The figures before the last edit, to show what it changed.
    before: InvestmentCase | None = None
    _memos: dict[str, tuple[tuple[object, ...], Any]] = field(default_factory=dict)

    def memo(self, name: str, compute: Callable[[], T], *depends_on: object) -> T:
        """Computed again only when something that it depends on is another object."""
        known = self._memos.get(name)
        if not known or list(map(id, known[0])) != list(map(id, depends_on)):
            known = self._memos[name] = depends_on, compute()
        value: T = known[1]
        return value

    @property
    def outcome(self) -> Result | Exception:
        return self.memo("outcome", lambda: outcome_of(self.study), self.study)

    def edit(self, change: Callable[[Study], Study], where: str = "page") -> None:
        """Apply a change. If it is refused, say why and leave the study as it was."""
        self.try_edit(change, where)

    def try_edit(self, change: Callable[[Study], Study], where: str = "page") -> bool:
        self.notices.clear()
        try:
            self.autosave.check_view_link()
            changed = change(self.study)
            if changed is not self.study:
                changed = with_kept_legs(left_to_the_router(changed))
        except InputError as error:
            self.notify("error", str(error), where)
            return False
        if changed is not self.study:
            if self.autosave.view_key:
                renamed = changed.name != self.study.name
                self.study = as_copy(self.study)
                changed = changed if renamed else replace(changed, name=self.study.name)
                self.notify("toast", "You are now working on your own copy.")
            if not self.autosave.id:
                # So that the first change too can be undone after a refresh.
                self._save("none")
            self.history.append((self.study, self.origin))
            self._become(with_town_names(changed), "forward")
        return True

    @property
    def can_undo(self) -> bool:
        return bool(self.history or self.autosave.undo_steps)

    def undo(self) -> None:
        """From memory, or after a refresh of the page from the store."""
        self.notices.clear()
        if self.history:
            study, self.origin = self.history.pop()
            self._become(study, "back")
        elif self.autosave.undo_steps:
            try:
                study = self.autosave.step_before()
            except InputError as error:
                self.notify("error", str(error))
                return
            if study.branches != self.origin.branches:
                self.origin = study
            self._become(study, "back")

    def reset(self) -> None:
        before = self.study
        if before.is_sample:
            self.edit(
                lambda study: replace(sample_study(), scenarios=study.scenarios, name=study.name)
            )
        else:
            self.edit(lambda study: back_to(study, self.origin))
        if self.study is before and not self.notices:
            self.notify("toast", "The plan is already as it was when you opened or uploaded it.")

    def refine(self, study: Study) -> None:
        """A better answer for the same inputs, which is no step to undo."""
        self.study = with_town_names(study)
        if not self.autosave.view_key:
            self._save("none")

    def _become(self, study: Study, step: Step) -> None:
        # Only figures that were on screen: several moves may arrive in one rerun.
        shown = self._memos.get("outcome", ((), None))[1]
        comparable = isinstance(shown, Result) and shown.study.branches == study.branches
        comparable = comparable and not shown.changes_nothing
        if _on_tours(self.study) != _on_tours(study):
            comparable = False
            if _on_tours(self.study) and not study.routes:
                self.notify("warning", _TOURS_DROPPED)
        if _rolls_out(self.study) != _rolls_out(study):
            comparable = False
            if _rolls_out(self.study) and not study.rollout:
                self.notify("warning", _ROLLOUT_DROPPED)
        self.before = shown.finance if comparable else None
        self.study = study
        self._save(step)

    def _save(self, step: Step) -> None:
        if self.autosave.save(self.study, step):
            self.notify(
                "warning",
                "This study was changed or deleted in another tab. So that neither overwrites the "
                "other, this tab goes on as a copy, with a new link in the address bar.",
            )

    def notify(self, level: Level, text: str, where: str = "page") -> None:
        self.notices.append(Notice(level, text, where))

    def show_notices(self, where: str = "page") -> None:
        self.notices = [notice for notice in self.notices if not notice.expired]
        # Always a container: an element that came and went would remount the map below it.
        with st.container(key=f"notices-{where}"):
            if where == "page" and self.autosave.failure:
                st.warning(
                    f"Your work is not being saved ({literal(self.autosave.failure)}). Keep a "
                    "copy with **Download** in the Study menu, "
                    "or set MFA_DATA_DIR to a writable folder."
                )
            for notice in self.notices:
                if notice.where == where:
                    getattr(st, notice.level)(literal(notice.text))
                    notice.first_sent = notice.first_sent or time.monotonic()


def _on_tours(study: Study) -> bool:
    return bool(study.routes and study.routes.in_case)


def _rolls_out(study: Study) -> bool:
    return bool(study.rollout and study.rollout.in_case)


def outcome_of(study: Study) -> Result | Exception:
    try:
        return appraise(study)
    except (NoPlanError, InputError) as error:
        return error


def session() -> Session:
    if "session" not in st.session_state:
        autosave, notices = Autosave(visitor().owner), []
        try:
            study = autosave.restore() or sample_study()
        except InputError as error:
            study = sample_study()
            notices.append(Notice("warning", f"{error} This is the sample instead."))
        st.session_state["session"] = Session(study, study, autosave, notices=notices)
    current: Session = st.session_state["session"]
    return current


def start_afresh() -> None:
    """The sample, under no link. The study that was open stays in the store."""
    if running := st.session_state.get("job"):
        running.job.stop()
    for key in set(st.session_state) - {"visitor"}:
        del st.session_state[key]
    st.query_params.clear()


def open_elsewhere(study: Study) -> None:
    """Under a link of its own, so that it replaces nothing."""
    current = session()
    current.notices.clear()
    current.autosave, current.before = Autosave(visitor().owner), None
    current.history.clear()
    current.refine(study)
    current.origin = current.study
