"""The Lagrangian relaxation with capacities: each center fills a knapsack with branches."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.engines.discrete.problem import Problem

_MAX_WHOLE_ROOM = 2_000
_MAX_WHOLE_PAIRS = 50_000
_MAX_WHOLE_CELLS = 20_000_000


class FractionalKnapsacks:
    """A center may take part of a branch, which gives the bound of the LP."""

    def __init__(self, costs: Floats, fixed_costs: Floats, loads: Floats, room: Floats) -> None:
        self._costs, self._fixed_costs, self._loads, self._room = costs, fixed_costs, loads, room
        self._centers = self._branches = np.empty(0, dtype=np.int64)
        self._taken = np.empty(0)
        # Of each center's capacity, at the multipliers last valued.
        self.prices: Floats = np.zeros(len(room))

    def values(self, multipliers: Floats) -> Floats:
        """Each center takes branches in order of profit a unit, until it is full.

        The value is read from the price of the last unit, so it is a true bound even if rounding
        has disturbed the order.
        """
        count = len(self._room)
        pairs = np.flatnonzero(self._costs < multipliers)
        centers, branches = np.divmod(pairs, len(multipliers))
        profits, loads = multipliers[branches] - self._costs.take(pairs), self._loads[branches]
        typical = loads.sum() / (profits.sum() or 1.0) or 1.0
        # One sort orders by center and, within a center, by falling profit a unit.
        order = np.argsort(centers + 0.5 * loads / (loads + profits * typical))
        branches, profits, loads = branches[order], profits[order], loads[order]
        wanted = np.bincount(centers, loads, count)
        left = (self._room + wanted.cumsum() - wanted)[centers] - loads.cumsum() + loads
        last = np.flatnonzero((left >= 0) & (left < loads))
        self._centers, self._branches = centers, branches
        self._taken = (left >= loads).astype(float)
        self._taken[last] = left[last] / loads[last]
        self.prices = np.zeros(count)
        self.prices[centers[last]] = profits[last] / loads[last]
        surplus = np.maximum(profits - self.prices[centers] * loads, 0.0)
        return self._fixed_costs - np.bincount(centers, surplus, count) - self.prices * self._room

    def times_served(self, centers: Ints) -> Floats:
        chosen = np.zeros(len(self._room))
        chosen[centers] = 1.0
        taken = self._taken * chosen[self._centers]
        return np.bincount(self._branches, taken, len(self._loads)).astype(float)

    def pair_penalties(self, multipliers: Floats) -> Floats:
        """How far a center's value rises, at least, if it must take a branch."""
        self.values(multipliers)
        penalties: Floats = self._costs - multipliers
        penalties += self.prices[:, None] * self._loads
        return np.maximum(penalties, 0.0, out=penalties)


class BinaryKnapsacks:
    """A center takes a branch or leaves it, which gives a tighter bound. Loads are whole numbers.

    `shares[center, branch]` is how often the pair was chosen lately, from 0 to 1.
    """

    def __init__(self, costs: Floats, fixed_costs: Floats, loads: Floats, room: Floats) -> None:
        self._costs, self._fixed_costs = costs, fixed_costs
        self._loads, self._room = loads.astype(np.int64), room.astype(np.int64)
        self.shares = np.zeros(costs.shape)
        self._choices_seen = 0
        self._paying = np.zeros(costs.shape, dtype=bool)
        self._rows: dict[int, int] = {}
        self._items = np.empty((0, 0), dtype=np.int64)
        self._takes = np.empty((0, 0, 0), dtype=bool)
        # The left half stands for negative room, so that a shifted row is a plain window.
        width = int(self._room.max()) + 1
        padded = np.full((len(room), 2 * width), -np.inf)
        self._windows, self._best = sliding_window_view(padded, width, axis=1), padded[:, width:]
        self._offsets = np.maximum(width - self._loads, 0)

    @staticmethod
    def suit(problem: Problem) -> bool:
        """Whether the dynamic programme is exact, and quick enough to repeat."""
        loads, room = problem.loads, problem.room.max()
        return bool(
            room < _MAX_WHOLE_ROOM + 1
            and problem.costs.size <= _MAX_WHOLE_PAIRS
            and (loads == np.rint(loads)).all()
            and len(problem.costs) * room * min(room / loads.mean(), len(loads)) <= _MAX_WHOLE_CELLS
        )

    def values(self, multipliers: Floats) -> Floats:
        profits = np.maximum(multipliers - self._costs, 0.0)
        self._paying = profits > 0
        crowded = np.flatnonzero(self._paying @ self._loads > self._room)
        self._rows = {center: row for row, center in enumerate(crowded.tolist())}
        earned = profits.sum(axis=1)
        earned[crowded] = self._fill(profits[crowded])[np.arange(len(crowded)), self._room[crowded]]
        values: Floats = self._fixed_costs - earned
        return values

    def times_served(self, centers: Ints) -> Floats:
        served = self.served(centers)
        self._choices_seen += 1
        weight = max(1 / self._choices_seen, 0.08)
        self.shares *= 1 - weight
        self.shares[centers] += weight * served
        times: Floats = served.sum(axis=0, dtype=float)
        return times

    def served(self, centers: Ints) -> Flags:
        """Which branches each of these centers takes, at the multipliers last valued."""
        served, takes, loads = self._paying[centers], self._takes.item, self._loads.tolist()
        counts = served.sum(axis=1).tolist()
        for position, center in enumerate(centers.tolist()):
            if (row := self._rows.get(center)) is not None:
                items, left = self._items[row].tolist(), int(self._room[center])
                for step in reversed(range(counts[position])):
                    if takes(step, row, left):
                        left -= loads[items[step]]
                    else:
                        served[position, items[step]] = False
        return served

    def pair_penalties(self, multipliers: Floats) -> Floats:
        """How far a center's value rises, at least, if it must take a branch."""
        best = self._fill(np.maximum(multipliers - self._costs, 0.0))
        rows, room = np.arange(len(best))[:, None], self._room[:, None]
        displaced = best[rows, room] - best[rows, np.maximum(room - self._loads, 0)]
        penalties: Floats = np.maximum(self._costs - multipliers + displaced, 0.0)
        return penalties

    def _fill(self, profits: Floats) -> Floats:
        """The most that each row can earn from each amount of room. All rows advance together."""
        rows, unpaying = np.arange(len(profits)), profits == 0
        steps = profits.shape[1] - int(unpaying.sum(axis=1).min(initial=profits.shape[1]))
        self._items = np.argsort(unpaying, axis=1, kind="stable")[:, :steps]
        gains = profits[rows[:, None], self._items].T[:, :, None]
        best = self._best[: len(rows)]
        best[:] = 0.0
        self._takes = np.empty((steps, *best.shape), dtype=bool)
        for offset, gain, takes in zip(
            self._offsets[self._items.T], gains, self._takes, strict=True
        ):
            taking = self._windows[rows, offset]
            taking += gain
            np.greater(taking, best, out=takes)
            np.maximum(best, taking, out=best)
        return best
