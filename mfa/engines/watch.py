"""A solve's clock, its stop button and its progress reports."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Progress:
    """`stage` is in plain words. `cost` is the best plan's so far; none is cheaper than `bound`."""

    stage: str
    cost: float | None = None
    bound: float | None = None


@dataclass(frozen=True)
class Watch:
    """Solvers ask `expired` often, and then return the best that they have."""

    deadline: float
    stopped: Callable[[], bool] = field(default=lambda: False)
    report: Callable[[Progress], None] = field(default=lambda _: None)

    @classmethod
    def lasting(cls, seconds: float) -> Watch:
        return cls(time.monotonic() + seconds)

    @property
    def remaining(self) -> float:
        return 0.0 if self.stopped() else max(self.deadline - time.monotonic(), 0.0)

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    @property
    def cut_short(self) -> bool:
        """A job is also told to stop when its time is up, which is not this."""
        return self.stopped() and time.monotonic() < self.deadline

    def quiet(self) -> Watch:
        """For a step whose own progress would mislead."""
        return Watch(self.deadline, self.stopped)

    def within(self, seconds: float) -> Watch:
        """For a step that may take only part of the time."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))
