"""Undo, Reset and notices, without a browser."""

from unittest.mock import MagicMock, Mock

from mfa.ui.session import Session
from tests.cases import on_equator
from tests.exports.cases import routed


def opened(study):
    return Session(study, study, Mock(save=lambda *_: False, view_key=None, undo_steps=0))


def test_reset_restores_the_plan_but_not_where_today_is():
    start = on_equator([1, 2], [2]).with_center("Today", open=True, optional=True)
    start = start.with_pin("b0", "C0")
    current = opened(start)
    current.edit(lambda study: study.with_center("C0", longitude=9).with_pin("b0", None))
    current.edit(lambda study: study.with_center("Today", longitude=1, open=False, optional=False))
    current.edit(lambda study: study.with_assumptions(fuel_per_km=9))
    current.reset()
    assert current.study == start.with_center("Today", longitude=1)


def test_undoing_a_new_list_leaves_reset_none_of_its_centers():
    first, second = on_equator([1, 2], [2]), on_equator([60], [61])
    current = opened(first)
    current.edit(lambda _: second)
    current.origin = second
    current.undo()
    current.reset()
    assert current.study == first
    assert "already" in current.notices[0].text


def test_an_edit_that_drops_the_tours_says_so_and_shows_no_gain():
    current = opened(routed())
    assert current.outcome.on_tours
    current.edit(lambda study: study.with_center("Center 2", latitude=24))
    assert current.before is None
    assert "now priced by direct trips" in current.notices[0].text


def test_a_toast_outlives_the_run_that_follows_at_once_and_no_later_one(monkeypatch):
    page, clock = MagicMock(), Mock()
    monkeypatch.setattr("mfa.ui.session.st", page)
    monkeypatch.setattr("mfa.ui.session.time", clock)
    current = opened(on_equator([1, 2], [2]))
    current.autosave.failure = None
    current.notify("toast", "Moved")
    current.notify("error", "Refused")
    sent = []
    # Streamlit shows a toast for 4 s, so one sent after that would appear a second time.
    for clock.monotonic.return_value in (100, 101, 104, 200):
        current.show_notices()
        sent.append((page.toast.call_count, page.error.call_count))
    assert sent == [(1, 1), (2, 2), (2, 3), (2, 4)]
