"""Run tasks on several cores. Most of a step holds the GIL, so the workers are processes.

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
from mfa.engines.routing.annealing import AnnealingResult, AnnealingTask, anneal_each
from mfa.engines.watch import Watch

_MOST_BY_DEFAULT = 4
_GRACE_SECONDS = 1.0
_POLL_SECONDS = 0.01
_STOP = "stop"
_ENTRY = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as worker; worker.serve()"


def default_workers() -> int:
    return min(usable_cores(), _MOST_BY_DEFAULT)


class _Worker:
    """Another process. Threads carry its messages, so that it can never block the search."""

    def __init__(self) -> None:
        command = [sys.executable, "-P", "-c", _ENTRY, *map(str, sys.path)]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.idle = False
        self._requests: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._outcomes: list[AnnealingResult | None] = []
        self._threads = [
            threading.Thread(target=job, daemon=True) for job in (self._send, self._receive)
        ]
        for thread in self._threads:
            thread.start()

    def _send(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (order := self._requests.get()) is not None:
                pickle.dump(order, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()

    def _receive(self) -> None:
        assert self._process.stdout
        with contextlib.suppress(EOFError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                self._outcomes = pickle.load(pipe)
                self.idle = True
        self.idle = False

    def begin(self, tasks: Sequence[AnnealingTask], seconds: float, watch: Watch) -> None:
        self.idle = False
        self._requests.put((tasks, time.monotonic() + seconds, watch.deadline))

    def collect(self, watch: Watch) -> list[AnnealingResult | None]:
        """Its results; none if it has died or does not answer soon after `watch` expires."""
        while self._busy() and not watch.expired:
            time.sleep(_POLL_SECONDS)
        if self._busy():
            self._requests.put(_STOP)
        grace = Watch.lasting(_GRACE_SECONDS)
        while self._busy() and not grace.expired:
            time.sleep(_POLL_SECONDS)
        return self._outcomes if self.idle else []

    def _busy(self) -> bool:
        return not self.idle and self._process.poll() is None

    def close(self) -> None:
        self._requests.put(None)
        self._process.kill()
        self._process.wait()
        for thread in self._threads:
            thread.join()


class WorkerPool:
    """This process, and those of its workers that have finished starting."""

    def __init__(self, workers: Sequence[_Worker]) -> None:
        self._workers = workers

    @property
    def size(self) -> int:
        return 1 + sum(worker.idle for worker in self._workers)

    def run(
        self, tasks: Sequence[AnnealingTask], seconds: float, watch: Watch
    ) -> list[AnnealingResult | None]:
        """One outcome for each task, in about `seconds` in all."""
        workers = [worker for worker in self._workers if worker.idle][: len(tasks) - 1]
        lanes = 1 + len(workers)
        for lane, worker in enumerate(workers, 1):
            worker.begin(tasks[lane::lanes], seconds, watch)
        outcomes: list[AnnealingResult | None] = [None] * len(tasks)
        outcomes[::lanes] = anneal_each(tasks[::lanes], seconds, watch)
        for lane, worker in enumerate(workers, 1):
            outcomes[lane::lanes] = worker.collect(watch) or outcomes[lane::lanes]
        return outcomes


@contextlib.contextmanager
def start_workers(count: int) -> Iterator[WorkerPool]:
    """A pool of `count` processes, this one included. If none can start, it works alone."""
    workers = []
    try:
        with contextlib.suppress(OSError):
            for _ in range(count - 1):
                workers.append(_Worker())
        yield WorkerPool(workers)
    finally:
        for worker in workers:
            worker.close()


def serve() -> None:
    """The worker's side. Deadlines are on the monotonic clock, which processes share."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    stop = threading.Event()

    def listen() -> None:
        try:
            while (order := pickle.load(sys.stdin.buffer)) != _STOP:
                requests.put(order)
            stop.set()
            sys.stdin.buffer.read()
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    outcomes: list[AnnealingResult | None] = []
    while True:
        pickle.dump(outcomes, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        tasks, due, deadline = requests.get()
        outcomes = anneal_each(tasks, due - time.monotonic(), Watch(deadline, stop.is_set))
