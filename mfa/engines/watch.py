"""A solve's clock, its stop button and its progress reports."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Progress:
    """A solve's stage in plain words, its best cost so far, and a bound that no plan beats."""

    stage: str
    cost: float | None = None
    bound: float | None = None


@dataclass(frozen=True)
class Watch:
    """Tells a solver when to end, and takes its reports. `deadline` is on the monotonic clock.

    Solvers ask `expired` often, and then return the best that they have.
    """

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
        """Whether the stop came before the deadline, at which a job is told to stop in any case."""
        return self.stopped() and time.monotonic() < self.deadline

    def quiet(self) -> Watch:
        """The same watch without reports, for a step whose own progress would mislead."""
        return Watch(self.deadline, self.stopped)

    def within(self, seconds: float) -> Watch:
        """The same watch, expiring after `seconds` at the latest."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))
