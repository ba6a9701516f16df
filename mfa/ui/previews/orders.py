"""The server's side: order estimates for a result, and tell the map where they will appear."""

from __future__ import annotations

import contextlib
import os
import queue
import secrets
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

import mfa
from mfa.investment.appraisal import Result
from mfa.solve.zones.estimates import why_no_estimates
from mfa.ui.previews.pipe import PARTS, OrderWriter, PreviewOrder, file_of
from mfa.ui.session import session

_ENTRY = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from mfa.ui.previews.worker import work; work(sys.argv[2])"
)
_ONE_CORE = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# The rerun that gave the order, and the browser's drawing of it, have the processor first.
_PAUSE_SECONDS = 0.12


def _blank(stem: Path) -> None:
    # A system that clears out old temporary files may have taken the folder.
    stem.parent.mkdir(0o700, exist_ok=True)
    for part in PARTS:
        file_of(stem, part).write_text("{}")


class _Dispatcher:
    """One for the server. It starts the worker when there is work, and again if that has died."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="mfa-previews-"))
        # Streamlit serves the folder of a declared component, and lists it to no one.
        self.route = f"component/{declare_component('files', path=self.folder).name}"
        self.orders: queue.SimpleQueue[PreviewOrder] = queue.SimpleQueue()
        self._worker: subprocess.Popen[bytes] | None = None
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        while True:
            waiting = [self._next_order()]
            time.sleep(_PAUSE_SECONDS)
            waiting += [self._next_order() for _ in range(self.orders.qsize())]
            for order in {order.stem: order for order in waiting}.values():
                with contextlib.suppress(OSError):
                    self._send(order)

    def _next_order(self) -> PreviewOrder:
        """Its files are blanked, so that a waiting browser does not fetch the old ones again."""
        order = self.orders.get()
        with contextlib.suppress(OSError):
            _blank(order.stem)
        return order

    def _send(self, order: PreviewOrder) -> None:
        if not self._worker or self._worker.poll() is not None:
            paths = str(Path(mfa.__file__).parents[1]), str(self.folder)
            self._worker = subprocess.Popen(
                [sys.executable, "-P", "-c", _ENTRY, *paths],
                stdin=subprocess.PIPE, env=os.environ | _ONE_CORE,
            )  # fmt: skip
        assert self._worker.stdin
        OrderWriter(self._worker.stdin).dump(order)
        self._worker.stdin.flush()


@st.cache_resource(show_spinner=False)
def _dispatcher() -> _Dispatcher:
    return _Dispatcher()


class _Mailbox:
    """A visitor's files, under a name that cannot be guessed. They go with the session."""

    def __init__(self) -> None:
        self._name, self._turn = secrets.token_hex(16), 0
        for part in PARTS:
            file = file_of(_dispatcher().folder / self._name, part)
            weakref.finalize(self, file.unlink, missing_ok=True)

    def order(self, result: Result) -> dict[str, Any]:
        dispatcher = _dispatcher()
        stem, self._turn = dispatcher.folder / self._name, self._turn + 1
        # To the browser, a missing file is a failure.
        if not file_of(stem, PARTS[0]).exists():
            _blank(stem)
        study = replace(result.study, scenarios=(), solution=None, routes=None, alternatives=())
        dispatcher.orders.put(PreviewOrder(stem, self._turn, study, result.plan.assignment))
        return {"address": f"{dispatcher.route}/{self._name}", "turn": self._turn}


def order_previews(outcome: Result | Exception) -> dict[str, Any]:
    """Once for each result. With `reason`, there will be none."""
    return session().memo("previews", lambda: _ordered(outcome), outcome)


def _ordered(outcome: Result | Exception) -> dict[str, Any]:
    if isinstance(outcome, Exception):
        return {"reason": "no plan keeps to your rules yet"}
    study = outcome.study
    new = [center for center in study.centers if center.open and not center.today]
    if reason := why_no_estimates(study) or (None if new else "there is no new center"):
        return {"reason": reason}
    try:
        ordered = session().memo("mailbox", _Mailbox).order(outcome)
    except OSError:
        return {"reason": "the server cannot write temporary files"}
    # All that an estimate rests on, but for the new centers' positions, which the map watches.
    centers = [
        replace(c, name="New", latitude=0, longitude=0) if c in new else c for c in study.centers
    ]
    basis = hash((study.branches, study.assumptions, study.plants, study.pins, *centers))
    return {**ordered, "basis": str(basis), "byRoad": study.assumptions.by_road}
