"""A location, allocation and periodic routing problem, checked once and then frozen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Flags, Floats, frozen
from mfa.basics.errors import InputError
from mfa.engines.routing.patterns import Pattern, checked_patterns

MAX_BRANCHES = 3_000
MAX_CENTERS = 200
# Counted as direct trips: one for each visit, and one more for each further vehicle load.
MAX_TOURS = 200_000
_MAX_PERIODS = 366
_MAX_MAGNITUDE = 1e100


@dataclass(frozen=True, eq=False, init=False)
class Instance:
    """Centers, branches, vehicles and costs for one cycle of `periods`.

    The travel matrices hold the m centers first and then the n branches, as [from, to].
    `loads` are units at each visit, and `patterns[branch]` lists the sets of periods in which it
    may be visited. `fleet` limits each center's tours in a period. Opening costs, assignment
    costs and center capacities are for one cycle. An assignment cost of inf forbids the pair, and
    a fleet or center capacity of inf is no limit. One number may stand for a whole array.

    A negative opening cost is earned by a center that is open, even if it serves nobody. Each
    center also pays `pooling_cost` times the square root of its share of the cycle's units.
    """

    periods: int
    travel_cost: Floats
    travel_time: Floats | None
    service_time: Floats
    loads: Floats
    patterns: tuple[tuple[Pattern, ...], ...]
    vehicle_capacity: float
    fleet: Floats
    max_duration: float | None
    tour_cost: float
    stop_cost: float
    opening_cost: Floats
    must_open: Flags
    open_count: int | None
    center_capacity: Floats
    assignment_cost: Floats
    pooling_cost: float
    branch_names: tuple[str, ...]
    center_names: tuple[str, ...]

    def __init__(
        self,
        *,
        periods: int,
        travel_cost: ArrayLike,
        loads: ArrayLike,
        patterns: Sequence[Sequence[Sequence[int]]],
        vehicle_capacity: float,
        travel_time: ArrayLike | None = None,
        service_time: ArrayLike = 0.0,
        fleet: ArrayLike | None = None,
        max_duration: float | None = None,
        tour_cost: float = 0.0,
        stop_cost: float = 0.0,
        opening_cost: ArrayLike = 0.0,
        must_open: ArrayLike = False,
        open_count: int | None = None,
        center_capacity: ArrayLike = np.inf,
        assignment_cost: ArrayLike = 0.0,
        pooling_cost: float = 0.0,
        branch_names: Sequence[str] | None = None,
        center_names: Sequence[str] | None = None,
    ) -> None:
        n = len(patterns)
        m = len(np.atleast_1d(travel_cost)) - n
        _check_size(m, n)
        square = (m + n, m + n)
        periods = _whole("periods", periods, 1, _MAX_PERIODS)
        branch_names = _names("branch", branch_names, n)
        required = frozen(_numbers("must_open", must_open, (m,)), bool)
        if travel_time is not None:
            travel_time = _numbers("travel_time", travel_time, square)
        if max_duration is not None:
            max_duration = _positive("max_duration", max_duration)
            if travel_time is None:
                raise InputError("max_duration was given without travel_time. Give both.")
        if open_count is not None:
            open_count = _whole("open_count", open_count, max(int(required.sum()), 1), m)
        fields = {
            "periods": periods,
            "travel_cost": _numbers("travel_cost", travel_cost, square),
            "travel_time": travel_time,
            "service_time": _numbers("service_time", service_time, (n,)),
            "loads": _numbers("loads", loads, (n,)),
            "patterns": checked_patterns(patterns, periods, branch_names),
            "vehicle_capacity": _positive("vehicle_capacity", vehicle_capacity),
            "fleet": _fleet(fleet, m),
            "max_duration": max_duration,
            "tour_cost": float(_numbers("tour_cost", tour_cost, ())),
            "stop_cost": float(_numbers("stop_cost", stop_cost, ())),
            "opening_cost": _numbers("opening_cost", opening_cost, (m,), signed=True),
            "must_open": required,
            "open_count": open_count,
            "center_capacity": _numbers("center_capacity", center_capacity, (m,), infinite=True),
            "assignment_cost": _numbers("assignment_cost", assignment_cost, (m, n), infinite=True),
            "pooling_cost": float(_numbers("pooling_cost", pooling_cost, ())),
            "branch_names": branch_names,
            "center_names": _names("center", center_names, m),
        }
        for name, value in fields.items():
            object.__setattr__(self, name, value)


def _check_size(centers: int, branches: int) -> None:
    if centers < 1 or branches < 1:
        raise InputError(
            "Routing needs a center and a branch at least. Give patterns for each branch, and "
            "travel_cost with a row for each center and then for each branch."
        )
    if branches > MAX_BRANCHES:
        raise InputError(
            f"Tours can be planned for up to {MAX_BRANCHES:,} branches, and there are "
            f"{branches:,}. Plan one region at a time, or merge nearby branches."
        )
    if centers > MAX_CENTERS:
        raise InputError(
            f"Tours can be planned for up to {MAX_CENTERS:,} centers, and there are {centers:,}. "
            "Use fewer candidate centers."
        )


def _numbers(
    name: str,
    values: ArrayLike,
    shape: tuple[int, ...],
    *,
    infinite: bool = False,
    signed: bool = False,
) -> Floats:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} cannot be read. Give numbers only.") from None
    if array.shape not in (shape, ()):
        raise InputError(f"{name} has the shape {array.shape}. Give the shape {shape}.")
    least = -_MAX_MAGNITUDE if signed else 0
    usable = (array >= least) & ((array <= _MAX_MAGNITUDE) | (infinite & (array == np.inf)))
    if not usable.all():
        place = [int(index) for index in np.unravel_index(usable.argmin(), array.shape)]
        raise InputError(
            f"{name}{place or ''} is {array[tuple(place)]:g}. Give a number from {least:g} to "
            f"{_MAX_MAGNITUDE:g}{', or inf' if infinite else ''}."
        )
    return frozen(np.broadcast_to(array, shape))


def _fleet(fleet: ArrayLike | None, centers: int) -> Floats:
    tours = _numbers("fleet", np.inf if fleet is None else fleet, (centers,), infinite=True)
    if (tours < 1).any() or (tours != np.floor(tours)).any():
        raise InputError("fleet cannot be used. Give whole numbers of tours, 1 or more.")
    return tours


def _positive(name: str, value: float) -> float:
    if not (isinstance(value, Real) and 1 / _MAX_MAGNITUDE <= value <= _MAX_MAGNITUDE):
        raise InputError(f"{name} is {value}. Give a finite number above zero.")
    return float(value)


def _whole(name: str, value: float, least: int, most: int) -> int:
    if not (isinstance(value, Real) and least <= value <= most and value % 1 == 0):
        raise InputError(f"{name} is {value}. Give a whole number from {least:,} to {most:,}.")
    return int(value)


def _names(kind: str, names: Sequence[str] | None, length: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"{kind} {index}" for index in range(length))
    if len(names) != length:
        raise InputError(f"{kind}_names has {len(names):,} names. Give {length:,}.")
    return tuple(map(str, names))
