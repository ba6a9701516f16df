"""Shared delivery tours, as a study keeps them."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Tour:
    """`period` counts from 0. `center` and `stops` index the study's centers and branches."""

    period: int
    center: int
    stops: tuple[int, ...]
    loads: tuple[float, ...]


@dataclass(frozen=True)
class Routes:
    """One cycle of tours for the plan and for today's network, routed alike."""

    plan: tuple[Tour, ...] = field(repr=False)
    today: tuple[Tour, ...] = field(repr=False)
    vehicle_capacity: float
    # Whether the investment case is priced by these tours, or still by direct trips.
    in_case: bool = True
    # The user ended the search, so one network had more of it than the other.
    stopped: bool = False
