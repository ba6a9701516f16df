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
    """A thread for each order, so that one visitor's roads do not hold up another's grid."""
    if hasattr(os, "nice"):
        os.nice(5)
    latest: dict[Path, int] = {}
    try:
        with contextlib.suppress(EOFError, pickle.UnpicklingError, KeyboardInterrupt):
            while order := OrderReader(sys.stdin.buffer).load():
                latest[order.stem] = order.turn
                threading.Thread(target=fill, args=(order, latest), daemon=True).start()
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    # Without waiting for a thread that is inside a library.
    os._exit(0)


def fill(order: PreviewOrder, latest: dict[Path, int]) -> None:
    """Gives up as soon as a later order has replaced this one."""
    watch = Watch(math.inf, lambda: latest[order.stem] != order.turn)
    study, towns = order.study, {}

    def publish(part: str, **values: Any) -> None:
        if not watch.expired:
            _replace(file_of(order.stem, part), json.dumps({"turn": order.turn, **values}))

    try:
        reaches = grid_reach(study, watch)
        if reaches is None or watch.expired:
            return
        result = priced(study, order.assignment)
        publish("grids", **content.grids(result, reaches), done=True)
        for zone in zones(result):
            if watch.expired:
                return
            towns[zone.center.key] = content.towns(zone, Units.of(study.assumptions))
            publish("towns", centers=towns)
        publish("towns", centers=towns, done=True)
    except Exception:
        for part in PARTS:
            publish(part, failed=True)
        raise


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
