"""A solve in a process of its own, so that it neither freezes the app nor outlives it.

The two processes talk over pipes: the task goes in, and progress and one outcome come out.
Closing the task's pipe, by `stop` or by the app's end, tells the solver to wrap up.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, TypeVar

from mfa.basics.errors import InputError, NoPlanError, OutOfTimeError
from mfa.engines.cores import usable_cores
from mfa.engines.watch import Progress, Watch

T = TypeVar("T")

_GRACE_SECONDS = 10.0
_RUNNING = threading.Semaphore(max(2, usable_cores()))
_ENTRY = "import sys; sys.path.insert(0, sys.argv[1]); from mfa.solve.job import work; work()"


class Job(Generic[T]):
    """Runs `task(*arguments, watch)`. The time limit starts when a core is free."""

    def __init__(self, task: Callable[..., T], *arguments: Any, time_limit: float) -> None:
        self.time_limit = time_limit
        self.started = time.monotonic()
        self.progress = Progress("Starting")
        self._outcome: T | Exception = OutOfTimeError("The solve was stopped before it had a plan.")
        self._stop = threading.Event()
        self._done = threading.Event()
        threading.Thread(target=self._run, args=(task, arguments), daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    def wait(self, seconds: float | None = None) -> bool:
        return self._done.wait(seconds)

    @property
    def done(self) -> bool:
        return self._done.is_set()

    def result(self) -> T:
        self.wait()
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    def _run(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> None:
        try:
            while not _RUNNING.acquire(timeout=0.1):
                self.progress = Progress("Waiting for other solves to finish")
                if self._stop.is_set():
                    return
            try:
                self._supervise(task, arguments)
            finally:
                _RUNNING.release()
        finally:
            self._done.set()

    def _supervise(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> None:
        self.started = time.monotonic()
        command = [sys.executable, "-P", "-c", _ENTRY, str(Path(__file__).parents[2])]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            assert process.stdin
            listener = threading.Thread(target=self._listen, args=(process,), daemon=True)
            listener.start()
            with contextlib.suppress(OSError):
                pickle.dump((task, arguments, time.time() + self.time_limit), process.stdin)
                process.stdin.flush()
                self._stop.wait(self.time_limit)
                process.stdin.close()
            listener.join(_GRACE_SECONDS)
            process.kill()
            listener.join()

    def _listen(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout
        try:
            while isinstance(message := pickle.load(process.stdout), Progress):
                self.progress = message
            self._outcome = message
        except (EOFError, pickle.UnpicklingError):
            if not self._stop.is_set():
                self._outcome = OutOfTimeError(
                    "The solver ended without an answer, perhaps for lack of memory. "
                    "Use fewer branches or candidates."
                )
        self._stop.set()


def work() -> None:
    """The other process's side."""
    if hasattr(os, "nice"):
        os.nice(5)
    # Anything that a library prints must stay out of the pipe.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    task, arguments, deadline = pickle.load(sys.stdin.buffer)
    stop = threading.Event()

    def await_stop() -> None:
        os.read(0, 1)
        stop.set()

    def send(message: object) -> None:
        with contextlib.suppress(BrokenPipeError):
            pickle.dump(message, pipe)
            pipe.flush()

    threading.Thread(target=await_stop, daemon=True).start()
    try:
        send(task(*arguments, Watch(time.monotonic() + deadline - time.time(), stop.is_set, send)))
    except (InputError, NoPlanError) as error:
        send(error)
