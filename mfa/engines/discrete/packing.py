"""Local search that fits branches into fixed centers, by shifts and exchanges.

Overloading a center is allowed, for a penalty on each unit. Penalties rise at overloaded centers
and fall once everything fits, so the search passes load along chains of full centers.
"""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.watch import Watch

_EXCHANGE_ROWS = 40
_EXCHANGE_COLUMNS = 300
_MAX_RAISES = 60
_MAX_MOVES = 500


class Packing:
    def __init__(
        self, costs: Floats, loads: Floats, room: Floats, prices: Floats, assignment: Ints
    ) -> None:
        self._costs, self._loads, self._room, self._prices = costs, loads, room, prices
        self._assignment = assignment.copy()
        self._branches = np.arange(len(loads))
        self._priced = costs + prices[:, None] * loads
        spread = np.max(costs, axis=0, where=costs < np.inf, initial=-np.inf) - costs.min(axis=0)
        self._least_penalty = 0.01 * float(spread.sum() / loads.sum()) or 1.0
        self._penalties = prices + self._least_penalty
        self._negligible = 1e-9 * self._least_penalty * float(loads.mean())
        self._refresh()

    def search(self, rounds: int, watch: Watch) -> Ints | None:
        """The cheapest of the first `rounds` allocations that fit, or None if none is found."""
        best, best_cost, raises = None, np.inf, 0
        while rounds and raises < _MAX_RAISES:
            for _ in range(_MAX_MOVES):
                if watch.expired or not (self._shift() or self._exchange()):
                    break
            overloaded = self._excess > 0
            if overloaded.any():
                raises += 1
                # The longer nothing fits, the faster the penalties grow.
                self._penalties[overloaded] += (self._penalties - self._prices)[overloaded] * (
                    1 + raises / 4
                )
            else:
                if self._paid.sum() < best_cost:
                    best, best_cost = self._assignment.copy(), self._paid.sum()
                rounds, raises = rounds - 1, 0
                self._penalties = self._prices + self._least_penalty * (1 + rounds % 4)
            if watch.expired:
                break
        return best

    def _refresh(self) -> None:
        self._paid = self._costs[self._assignment, self._branches]
        self._excess = np.bincount(self._assignment, self._loads, len(self._room)) - self._room

    def _extra_penalty(self, centers: Ints | int, added: Floats) -> Floats:
        excess = self._excess[centers]
        change: Floats = self._penalties[centers] * (
            np.maximum(excess + added, 0.0) - np.maximum(excess, 0.0)
        )
        return change

    def _shift(self) -> bool:
        """Move the branch that gains most, or a batch going the same way if that gains more."""
        assignment, loads = self._assignment, self._loads
        change = self._extra_penalty(np.arange(len(self._room))[:, None], loads)
        change += self._costs
        change += self._extra_penalty(assignment, -loads) - self._paid
        change[assignment, self._branches] = 0.0
        target, branch = divmod(int(change.argmin()), len(loads))
        if change[target, branch] >= -self._negligible:
            return False
        source = assignment[branch]
        batch = np.flatnonzero((assignment == source) & (change[target] < 0))
        if len(batch) > 2:
            dearer = self._costs[target, batch] - self._paid[batch]
            order = np.argsort(dearer / loads[batch], kind="stable")
            moved = np.cumsum(loads[batch[order]])
            totals = np.cumsum(dearer[order])
            totals += self._extra_penalty(target, moved) + self._extra_penalty(source, -moved)
            if totals.min() < change[target, branch]:
                assignment[batch[order[: totals.argmin() + 1]]] = target
                self._refresh()
                return True
        assignment[branch] = target
        self._refresh()
        return True

    def _exchange(self) -> bool:
        """Make the best exchanges of two branches, no center taking part in more than one."""
        assignment = self._assignment
        rows, columns = self._exchangeable()
        homes, others = assignment[rows][:, None], assignment[columns]
        gained = self._loads[columns] - self._loads[rows][:, None]
        change = self._extra_penalty(homes, gained) + self._extra_penalty(others, -gained)
        change += (self._costs[:, rows] - self._paid[rows]).T[:, others]
        change += (self._costs[:, columns] - self._paid[columns])[homes[:, 0]]
        change[homes == others] = 0.0
        partners, best = change.argmin(axis=1), change.min(axis=1)
        improving = np.flatnonzero(best < -self._negligible)
        busy: set[int] = set()
        for row in improving[np.argsort(best[improving], kind="stable")]:
            home, other = int(homes[row, 0]), int(others[partners[row]])
            if home not in busy and other not in busy:
                busy.update((home, other))
                assignment[rows[row]], assignment[columns[partners[row]]] = other, home
        self._refresh()
        return bool(busy)

    def _exchangeable(self) -> tuple[Ints, Ints]:
        """The branches that lose least by moving. Those of overloaded centers get extra rows."""
        elsewhere = self._priced.copy()
        elsewhere[self._assignment, self._branches] = np.inf
        regret = elsewhere.min(axis=0) - self._priced[self._assignment, self._branches]
        order = np.argsort(regret)
        rest = order[_EXCHANGE_ROWS:]
        pressed = rest[self._excess[self._assignment[rest]] > 0][:_EXCHANGE_ROWS]
        return np.concatenate([order[:_EXCHANGE_ROWS], pressed]), order[:_EXCHANGE_COLUMNS]
