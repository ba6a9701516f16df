"""The worker's process. It ends with the server, whose end closes its input."""

from __future__ import annotations

import contextlib
import json
import math
import os
import pickle
import shutil
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mfa.engines.watch import Watch
from mfa.investment.appraisal import priced
from mfa.solve.zones.grid import grid_reach
from mfa.solve.zones.towns import zones
from mfa.study.units import Units
from mfa.ui.previews import content
from mfa.ui.previews.pipe import PARTS, OrderReader, PreviewOrder, file_of

_WRITE_TRIES = 5


def work(folder: str) -> None:
    """Studies by road have a lane of their own, since their first grid takes many seconds."""
    if hasattr(os, "nice"):
        os.nice(5)
    latest: dict[Path, int] = {}
    lanes = {by_road: Lane() for by_road in (False, True)}
    for lane in lanes.values():
        threading.Thread(target=lane.run, daemon=True).start()
    try:
        with contextlib.suppress(EOFError, pickle.UnpicklingError, KeyboardInterrupt):
            while order := OrderReader(sys.stdin.buffer).load():
                latest[order.stem] = order.turn
                lanes[order.study.assumptions.by_road].add(order, latest)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    # Without waiting for a thread that is inside a library.
    os._exit(0)


class Lane:
    """One order at a time, so that memory does not grow with the number of visitors.

    Everyone's grids come before anyone's towns.
    """

    def __init__(self) -> None:
        self._waiting: dict[Path, Iterator[bool]] = {}
        self._begun: dict[Path, Iterator[bool]] = {}
        self._changed = threading.Condition()

    def add(self, order: PreviewOrder, latest: dict[Path, int]) -> None:
        with self._changed:
            self._begun.pop(order.stem, None)
            self._waiting[order.stem] = _filling(order, latest)
            self._changed.notify()

    def run(self) -> None:
        while True:
            self.step()

    def step(self) -> None:
        """Price one order's grids, or one center's towns."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._begun)
            stem = next(iter(self._waiting or self._begun))
            if stem in self._waiting:
                self._begun[stem] = self._waiting.pop(stem)
            steps = self._begun[stem]
        if not next(steps, False):
            with self._changed:
                self._begun.pop(stem, None)


def _filling(order: PreviewOrder, latest: dict[Path, int]) -> Iterator[bool]:
    """Pauses after each file written, and gives up once a later order has replaced this one."""
    watch = Watch(math.inf, lambda: latest[order.stem] != order.turn)
    study, towns = order.study, {}

    def publish(part: str, **values: Any) -> bool:
        if not watch.expired:
            _replace(file_of(order.stem, part), json.dumps({"turn": order.turn, **values}))
        return not watch.expired

    try:
        reaches = grid_reach(study, watch)
        if reaches is None or watch.expired:
            return
        result = priced(study, order.assignment)
        going_on = publish("grids", **content.grids(result, reaches), done=True)
        # Paused orders must not each hold a grid's distances.
        del reaches
        yield going_on
        for zone in zones(result):
            towns[zone.center.key] = content.towns(zone, Units.of(study.assumptions))
            yield publish("towns", centers=towns)
        publish("towns", centers=towns, done=True)
    except Exception:
        # The lane must outlive one study's fault.
        traceback.print_exc()
        for part in PARTS:
            with contextlib.suppress(OSError):
                publish(part, failed=True)


def _replace(file: Path, text: str) -> None:
    """At one stroke. Windows refuses while the server is reading the file."""
    draft = file.with_suffix(f".{threading.get_ident()}")
    with contextlib.suppress(FileNotFoundError):
        draft.write_text(text, "utf-8")
        for _ in range(_WRITE_TRIES):
            with contextlib.suppress(PermissionError):
                draft.replace(file)
                return
            time.sleep(0.02)
        draft.unlink()
