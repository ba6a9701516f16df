"""A facility-location problem, checked once and then frozen."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Flags, Floats, Ints, frozen
from mfa.basics.errors import InputError

MAX_PAIRS = 110_000_000
# Past this many pairs it is only by merging branches that a solve fits in memory. That does not
# serve a promise, nor a problem that owes its size to its centers.
_MAX_UNMERGED_PAIRS, _MAX_CENTERS_IF_MERGED = 40_000_000, 2_000
# Leaves room to square a sum of costs.
_MAX_MAGNITUDE = 1e100
# Loads of 0.1 and 0.2 must fit a capacity of 0.3.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """Open some centers and give each branch to one of them, at the least total cost.

    `costs[center, branch]` is inf where a pair is forbidden. `open_count` is the exact number
    of open centers, those that must open included. A capacity of inf is no limit.

    `pooling_cost` is the cost of the safety stock if one center carried every load. By the
    square-root law, each center pays that times the square root of its share of the total load.

    `far[center, branch]` marks the pairs that a promise counts against. At most `far_share` of
    the total load may be served by them.
    """

    costs: Floats
    fixed_costs: Floats
    must_open: Flags
    open_count: int | None
    loads: Floats
    capacities: Floats
    pooling_cost: float
    far: Flags | None
    far_share: float

    def __init__(
        self,
        costs: ArrayLike,
        fixed_costs: ArrayLike | None = None,
        must_open: ArrayLike | None = None,
        open_count: int | None = None,
        loads: ArrayLike | None = None,
        capacities: ArrayLike | None = None,
        *,
        pooling_cost: float = 0.0,
        far: ArrayLike | None = None,
        far_share: float = 1.0,
    ) -> None:
        matrix = _matrix(costs, far is not None)
        centers, branches = matrix.shape
        if capacities is not None and loads is None:
            raise InputError("capacities were given without loads. Give each branch's load too.")
        required = frozen(_vector("must_open", must_open, centers, "center"), bool)
        checked = {
            "costs": matrix,
            "fixed_costs": _vector("fixed_costs", fixed_costs, centers, "center", signed=True),
            "must_open": required,
            "open_count": _count(open_count, required),
            "loads": _vector("loads", loads, branches, "branch"),
            "capacities": _vector("capacities", capacities, centers, "center", default=np.inf),
            "pooling_cost": _pooling_cost(pooling_cost, loads),
            "far": None if far is None else _far(far, far_share, matrix, loads),
            "far_share": far_share,
        }
        vars(self).update(checked)

    def among(self, centers: Ints, must_open: Flags) -> Problem:
        """With only these centers. `must_open` has an entry for each of the original ones."""
        rows = slice(None) if np.array_equal(centers, np.arange(len(self.costs))) else centers
        return self._derived(
            costs=self.costs[rows],
            fixed_costs=self.fixed_costs[rows],
            must_open=must_open[rows],
            capacities=self.capacities[rows],
            far=None if self.far is None else self.far[rows],
        )

    def with_far_priced(self, price: float) -> Problem:
        """With a price on each unit of far load, in place of the promise."""
        if not price or self.far is None:
            return self._derived(far=None)
        return self._derived(costs=self.costs + self.far * (price * self.loads), far=None)

    def far_load_only(self) -> Problem:
        """The same rules but the promise, with the far load as the only cost."""
        assert self.far is not None
        costs = np.where(np.isinf(self.costs), np.inf, self.far * self.loads)
        free = np.zeros(len(costs))
        return self._derived(costs=costs, fixed_costs=free, pooling_cost=0.0, far=None)

    def _derived(self, **changes: object) -> Problem:
        """Without checking or copying again."""
        derived = object.__new__(Problem)
        vars(derived).update({each.name: getattr(self, each.name) for each in fields(self)})
        vars(derived).update(changes)
        return derived

    def far_load(self, assignment: Ints) -> float:
        if self.far is None:
            return 0.0
        return float(self.loads[self.far[assignment, np.arange(len(assignment))]].sum())

    @cached_property
    def far_room(self) -> float:
        """The load that may be served from afar, forgiving of rounding."""
        return float((self.far_share + _ROUNDING) * self.loads.sum())

    @cached_property
    def typical_far_price(self) -> float:
        """A first guess at what keeping the promise costs for each unit."""
        size = np.abs(self.cheapest).sum() + np.abs(self.fixed_costs).mean() + self.pooling_cost
        return float((size or 1.0) / (self.loads.sum() or 1.0))

    @cached_property
    def room(self) -> Floats:
        """The load that each center can take: finite, and forgiving of rounding."""
        room: Floats = np.minimum(self.capacities, self.loads.sum()) * (1 + _ROUNDING)
        return room

    @cached_property
    def capacitated(self) -> bool:
        return bool((self.room < self.loads.sum()).any())

    @cached_property
    def pooled(self) -> bool:
        return self.pooling_cost > 0 and bool(self.loads.any())

    @cached_property
    def shares(self) -> Floats:
        """Each branch's part of the total load."""
        shares: Floats = self.loads / (self.loads.sum() or 1.0)
        return shares

    @cached_property
    def cheapest(self) -> Floats:
        """Each branch's least cost."""
        least: Floats = self.costs.min(axis=0)
        return least

    @cached_property
    def settled_centers(self) -> Ints | None:
        """The open centers, where the rules leave no choice of them."""
        if self.must_open.all() or self.open_count == self.must_open.sum():
            return np.flatnonzero(self.must_open)
        return np.arange(len(self.costs)) if self.open_count == len(self.costs) else None

    def center_indices(self, centers: ArrayLike) -> Ints:
        """A caller's list of centers, checked, sorted and without repeats."""
        indices = np.unique(centers)
        if indices.dtype == bool or not np.isin(indices, np.arange(len(self.costs))).all():
            raise InputError(f"Name centers by their index, from 0 to {len(self.costs) - 1}.")
        return indices.astype(np.int64)


def _check_size(centers: int, branches: int, promised: bool) -> None:
    limit = _MAX_UNMERGED_PAIRS if promised or centers > _MAX_CENTERS_IF_MERGED else MAX_PAIRS
    if centers * branches > limit:
        raise InputError(
            f"{centers:,} centers and {branches:,} branches make {centers * branches:,} pairs, "
            f"and the limit is {limit:,}. Use fewer candidate centers, or merge nearby "
            "branches."
        )


def _matrix(costs: ArrayLike, promised: bool) -> Floats:
    matrix = _array("costs", costs)
    if matrix.ndim != 2 or matrix.size == 0:
        raise InputError(
            f"costs has the shape {matrix.shape}. Give a table with a row for each center and a "
            "column for each branch, and at least one of each."
        )
    _check_size(matrix.shape[0], matrix.shape[1], promised)
    return _numbers("costs", matrix, signed=True, infinite=True)


def _vector(
    name: str,
    values: ArrayLike | None,
    length: int,
    owner: str,
    *,
    signed: bool = False,
    default: float = 0.0,
) -> Floats:
    if values is None:
        return frozen(np.full(length, default))
    vector = _array(name, values)
    if vector.shape != (length,):
        raise InputError(
            f"{name} has the shape {vector.shape}. Give a list of {length:,}, one for each {owner}."
        )
    return _numbers(name, vector, signed=signed, infinite=default == np.inf)


def _array(name: str, values: ArrayLike) -> Floats:
    """Not yet converted or copied, so that too large a table is refused at once."""
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
            array = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or array.dtype.kind not in "biuf":
        raise InputError(f"{name} cannot be read. Give numbers only, in rows of equal length.")
    return array


def _numbers(name: str, values: Floats, *, signed: bool, infinite: bool) -> Floats:
    # What is frozen already cannot change under us, and a large table is dear to copy.
    ours = values.flags.owndata and not values.flags.writeable
    array = np.array(values, dtype=float, order="C", copy=None if ours else True)
    usable = (array >= (-_MAX_MAGNITUDE if signed else 0)) & (array <= _MAX_MAGNITUDE)
    if infinite:
        usable |= array == np.inf
    if not usable.all():
        place = np.unravel_index(usable.argmin(), array.shape)
        value = "NaN" if np.isnan(array[place]) else f"{array[place]:g}"
        raise InputError(
            f"{name}[{', '.join(map(str, place))}] is {value}. Give a "
            f"{'' if signed else 'non-negative '}number of a size below {_MAX_MAGNITUDE:g}"
            f"{', or inf' if infinite else ''}."
        )
    array.flags.writeable = False
    return array


def _pooling_cost(value: object, loads: ArrayLike | None) -> float:
    if not (isinstance(value, Real) and 0 <= float(value) <= _MAX_MAGNITUDE):
        raise InputError(f"pooling_cost is {value}. Give a number from 0 to {_MAX_MAGNITUDE:g}.")
    if value and loads is None:
        raise InputError("pooling_cost was given without loads. Give each branch's load too.")
    return float(value)


def _far(far: ArrayLike, share: float, costs: Floats, loads: ArrayLike | None) -> Flags:
    marked: Flags = frozen(far, bool)
    if marked.shape != costs.shape or loads is None or not 0 <= share <= 1:
        raise InputError("A promise needs far in the shape of costs, loads, and a share up to 1.")
    return marked


def _count(open_count: object, must_open: Flags) -> int | None:
    if open_count is None:
        return None
    required = int(must_open.sum())
    allowed = range(max(required, 1), len(must_open) + 1)
    if (
        isinstance(open_count, bool)
        or not isinstance(open_count, Real)
        or (float(open_count) not in allowed)
    ):
        raise InputError(
            f"open_count is {open_count}, with {len(must_open):,} centers of which {required:,} "
            f"must open. Give a whole number from {allowed[0]:,} to {allowed[-1]:,}."
        )
    return int(float(open_count))
