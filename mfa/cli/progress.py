"""A progress bar on the terminal, for files that take a while to read."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from mfa.reading.formats import reporting_progress

_WIDTH = 30


@contextmanager
def progress_bar() -> Iterator[None]:
    drawn = ""

    def draw(done: float) -> None:
        nonlocal drawn
        if sys.stderr.isatty():
            drawn = f"Reading [{'#' * round(done * _WIDTH):<{_WIDTH}}] {done:4.0%}"
            print(f"\r{drawn}", end="", file=sys.stderr, flush=True)

    try:
        with reporting_progress(draw):
            yield
    finally:
        if drawn:
            print(f"\r{' ' * len(drawn)}\r", end="", file=sys.stderr, flush=True)
