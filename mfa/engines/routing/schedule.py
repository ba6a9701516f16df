"""The answer: which centers open, whom they serve, and every tour of one cycle."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class ScheduledTour:
    """From `center` to the `stops` in order and back, leaving `loads[k]` units at `stops[k]`.

    Periods, centers and branches are each counted from 0.
    """

    period: int
    center: int
    stops: tuple[int, ...]
    loads: tuple[float, ...]


@dataclass(frozen=True)
class Schedule:
    """`assignment[branch]` is a center. `cost` is for one cycle, opening and pooling too."""

    open: tuple[int, ...]
    assignment: tuple[int, ...]
    tours: tuple[ScheduledTour, ...]
    cost: float
