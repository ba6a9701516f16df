import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from mfa.ui import display


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0)
    clock.monotonic = lambda: clock.now
    monkeypatch.setattr(display, "time", clock)
    return clock


@pytest.mark.parametrize(("seconds", "files"), [(100, ["1", "2", "3"]), (181, ["1", "1", "2"])])
def test_only_a_file_that_came_too_late_is_kept_and_for_one_press(clock, seconds, files):
    editions = iter("123")

    def build():
        clock.now += seconds
        return next(editions)

    press = display.outlasting_timeout(build)
    assert [press() for _ in files] == files


def test_a_press_after_the_timeout_joins_the_build_that_is_still_going(clock):
    begun, may_finish, editions = threading.Event(), threading.Event(), iter("12")

    def build():
        begun.set()
        may_finish.wait()
        return next(editions)

    press = display.outlasting_timeout(build)
    with ThreadPoolExecutor() as server:
        server.submit(press)
        begun.wait()
        clock.now = 190
        again = server.submit(press)
        may_finish.set()
    assert again.result() == "1"
