"""Run tasks on several cores. Most of a step holds the GIL, so the helpers are processes.

They start from a plain command line, since multiprocessing would import `__main__` again or fork
a threaded parent. Each ends when its input closes, as it does when the parent dies.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from typing import Any

from mfa.engines.cores import usable_cores
from mfa.engines.routing.annealing import Outcome, Task, anneal_each
from mfa.engines.watch import Watch

_MOST_BY_DEFAULT = 4
_GRACE_SECONDS = 1.0
_POLL_SECONDS = 0.01
_STOP = "stop"
_ENTRY = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as crew; crew.serve()"


def cores_at_hand() -> int:
    return min(usable_cores(), _MOST_BY_DEFAULT)


class _Helper:
    """Threads carry its messages, so that a slow or dead process never blocks the search."""

    def __init__(self) -> None:
        command = [sys.executable, "-P", "-c", _ENTRY, *map(str, sys.path)]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.idle = False
        self._orders: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._outcomes: list[Outcome | None] = []
        self._threads = [
            threading.Thread(target=job, daemon=True) for job in (self._tell, self._hear)
        ]
        for thread in self._threads:
            thread.start()

    def _tell(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (order := self._orders.get()) is not None:
                pickle.dump(order, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()

    def _hear(self) -> None:
        assert self._process.stdout
        with contextlib.suppress(EOFError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                self._outcomes = pickle.load(pipe)
                self.idle = True
        self.idle = False

    def begin(self, tasks: Sequence[Task], seconds: float, watch: Watch) -> None:
        self.idle = False
        self._orders.put((tasks, time.monotonic() + seconds, watch.deadline))

    def collect(self, watch: Watch) -> list[Outcome | None]:
        """Nothing, if the process has died or does not answer soon after `watch` expires."""
        while self._busy() and not watch.expired:
            time.sleep(_POLL_SECONDS)
        if self._busy():
            self._orders.put(_STOP)
        grace = Watch.lasting(_GRACE_SECONDS)
        while self._busy() and not grace.expired:
            time.sleep(_POLL_SECONDS)
        return self._outcomes if self.idle else []

    def _busy(self) -> bool:
        return not self.idle and self._process.poll() is None

    def dismiss(self) -> None:
        self._orders.put(None)
        self._process.kill()
        self._process.wait()
        for thread in self._threads:
            thread.join()


class Crew:
    """This process, and those of its helpers that have finished starting."""

    def __init__(self, helpers: Sequence[_Helper]) -> None:
        self._helpers = helpers

    @property
    def size(self) -> int:
        return 1 + sum(helper.idle for helper in self._helpers)

    def run(self, tasks: Sequence[Task], seconds: float, watch: Watch) -> list[Outcome | None]:
        """One outcome for each task, in about `seconds` in all."""
        helpers = [helper for helper in self._helpers if helper.idle][: len(tasks) - 1]
        lanes = 1 + len(helpers)
        for lane, helper in enumerate(helpers, 1):
            helper.begin(tasks[lane::lanes], seconds, watch)
        outcomes: list[Outcome | None] = [None] * len(tasks)
        outcomes[::lanes] = anneal_each(tasks[::lanes], seconds, watch)
        for lane, helper in enumerate(helpers, 1):
            outcomes[lane::lanes] = helper.collect(watch) or outcomes[lane::lanes]
        return outcomes


@contextlib.contextmanager
def hire(workers: int) -> Iterator[Crew]:
    """Where no process can be started, the search goes on alone."""
    helpers = []
    try:
        with contextlib.suppress(OSError):
            for _ in range(workers - 1):
                helpers.append(_Helper())
        yield Crew(helpers)
    finally:
        for helper in helpers:
            helper.dismiss()


def serve() -> None:
    """The helper's side. Deadlines are on the monotonic clock, which processes share."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
    stop = threading.Event()

    def listen() -> None:
        try:
            while (order := pickle.load(sys.stdin.buffer)) != _STOP:
                orders.put(order)
            stop.set()
            sys.stdin.buffer.read()
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    outcomes: list[Outcome | None] = []
    while True:
        pickle.dump(outcomes, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        tasks, due, deadline = orders.get()
        outcomes = anneal_each(tasks, due - time.monotonic(), Watch(deadline, stop.is_set))
