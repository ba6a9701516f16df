"""Local search over which centers open, ignoring capacities: swap one, add one or drop one."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.engines.watch import Watch

# Rows of costs are taken in blocks that stay in the processor's cache.
BLOCK_PAIRS = 50_000


class SwapSearch:
    """Improves a set of open centers.

    A forbidden pair is priced above any plan, so the search covers every branch first.
    """

    def __init__(
        self,
        costs: Floats,
        fixed_costs: Floats,
        must_open: Flags,
        open_count: int | None,
        rng: np.random.Generator,
    ) -> None:
        self._rng = rng
        self._by_branch = costs.T.copy()
        dearest = np.max(costs, axis=0, where=costs < np.inf, initial=0.0)
        self._cheapest = costs.min(axis=0)
        least = np.minimum(self._cheapest, 0.0)
        forbidding = 2 * float((dearest - least).sum() + np.abs(fixed_costs).sum()) or 1.0
        self._last_resort = np.where(np.isinf(costs).any(axis=0), forbidding, dearest)
        np.minimum(self._by_branch, self._last_resort[:, None], out=self._by_branch)
        self._costs, self._fixed_costs = costs, fixed_costs
        self._must_open, self._open_count = must_open, open_count

    def complete(self, centers: Ints) -> Ints:
        """Make any set of centers meet the rules on which open and how many.

        Each center added is the cheapest for a branch drawn in proportion to its overpayment.
        """
        is_open = self._must_open.copy()
        wanted = self._open_count or len(is_open)
        is_open[centers[~is_open[centers]][: wanted - is_open.sum()]] = True
        paid = np.minimum(self._costs[is_open].min(axis=0, initial=np.inf), self._last_resort)
        for _ in range((self._open_count or 1) - is_open.sum()):
            overpaid = np.cumsum(paid - self._cheapest)
            branch = np.searchsorted(overpaid, self._rng.random() * overpaid[-1])
            center = np.where(is_open, np.inf, self._by_branch[branch]).argmin()
            is_open[center] = True
            paid = np.minimum(paid, self._costs[center])
        return np.flatnonzero(is_open)

    def improve(self, centers: Ints, watch: Watch) -> Ints:
        """Make the best move until none helps.

        Row r of `with_new` prices the branches of open center r once each other center is added,
        and `without_own` the same once r also closes. A move changes only a few rows.
        """
        center_count, branch_count = self._costs.shape
        owner = np.full(branch_count, -1)
        first, second = np.zeros((2, branch_count))
        stale = np.ones(branch_count, dtype=bool)
        with_new, without_own = np.zeros((2, len(centers), center_count))
        best, best_cost = centers, np.inf
        centers = centers.copy()
        while not watch.expired:
            former = owner[stale]
            owner[stale], first[stale], second[stale] = self._two_cheapest(centers, stale)
            cost = first.sum() + self._fixed_costs[centers].sum()
            if cost >= best_cost:
                break
            best, best_cost = centers.copy(), cost
            for row in np.union1d(former[former >= 0], owner[stale]).tolist():
                members = np.flatnonzero(owner == row)
                with_new[row], without_own[row] = self._price(members, first, second)

            dropping = np.bincount(owner, second - first, len(centers)).astype(float)
            row, added = self._best_move(centers, with_new, without_own, dropping, first.sum())
            if row is None and added is None:
                break
            stale = np.zeros(branch_count, dtype=bool)
            if added is not None:
                stale |= self._costs[added] < second
            if row is None:
                assert added is not None
                centers = np.append(centers, added)
                with_new = np.vstack([with_new, np.zeros(center_count)])
                without_own = np.vstack([without_own, np.zeros(center_count)])
                continue
            stale |= (self._costs[centers[row]] <= second) | (owner == row)
            if added is None:
                centers = np.delete(centers, row)
                with_new, without_own = np.delete(with_new, row, 0), np.delete(without_own, row, 0)
                owner = np.where(owner == row, -1, owner - (owner > row))
            else:
                centers[row] = added
        return best

    def _two_cheapest(self, centers: Ints, branches: Flags) -> tuple[Ints, Floats, Floats]:
        costs = self._by_branch[np.flatnonzero(branches)[:, None], centers]
        rows, nearest = np.arange(len(costs)), costs.argmin(axis=1)
        first = costs[rows, nearest]
        costs[rows, nearest] = self._last_resort[branches]
        return nearest, first, costs.min(axis=1)

    def _price(self, members: Ints, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        with_new, without_own = np.zeros((2, len(self._costs)))
        step = max(BLOCK_PAIRS // len(self._costs), 1)
        for start in range(0, len(members), step):
            block = members[start : start + step]
            costs, ones = self._by_branch[block], np.ones(len(block))
            without_own += ones @ np.minimum(costs, second[block, None], out=costs)
            with_new += ones @ np.minimum(costs, first[block, None], out=costs)
        return with_new, without_own

    def _best_move(
        self, centers: Ints, with_new: Floats, without_own: Floats, dropping: Floats, paid: float
    ) -> tuple[int | None, int | None]:
        """The row to close and the center to open. Either may be None."""
        adding = with_new.sum(axis=0) + self._fixed_costs - paid
        adding[centers] = np.inf
        refund = np.where(self._must_open[centers], -np.inf, self._fixed_costs[centers])
        swapping = without_own - with_new
        swapping += adding
        swapping -= refund[:, None]
        row, added = divmod(int(swapping.argmin()), len(adding))
        moves: list[tuple[float, int | None, int | None]] = [
            (-1e-12 * abs(paid), None, None),
            (swapping[row, added], row, added),
        ]
        if self._open_count is None:
            moves.append((adding.min(), None, int(adding.argmin())))
            if len(centers) > 1:
                moves.append(((dropping - refund).min(), int((dropping - refund).argmin()), None))
        return min(moves, key=lambda move: move[0])[1:]
