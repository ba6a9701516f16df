"""Which centers to open when each has a value of its own, and the price of deciding otherwise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.engines.discrete.territories import Quota


class CenterSelection:
    """Open the centers that must, and `fewest` or more in all; exactly `open_count` if given."""

    def __init__(self, must_open: Flags, open_count: int | None, fewest: int = 1) -> None:
        self._required = np.flatnonzero(must_open)
        self._optional = np.flatnonzero(~must_open)
        self._least = max((open_count or fewest) - len(self._required), 0)
        self._most = len(self._optional) if open_count is None else open_count - len(self._required)

    @property
    def possible(self) -> bool:
        return self._least <= min(self._most, len(self._optional))

    def best(self, values: Floats) -> Ints:
        order, taken = self._rank(values)
        return np.concatenate([self._required, order[:taken]])

    def penalties(self, values: Floats) -> tuple[Floats, Floats]:
        """How far the best total rises if a center is forced open, and if it is forced closed."""
        order, taken = self._rank(values)
        inside, outside = order[:taken], order[taken:]
        making_way = -values[inside[-1]] if taken else np.inf
        if taken < self._most:
            making_way = min(making_way, 0.0)
        standing_in = values[outside[0]] if len(outside) else np.inf
        if taken > self._least:
            standing_in = min(standing_in, 0.0)
        if_open, if_closed = np.zeros((2, len(values)))
        if_open[outside] = values[outside] + making_way
        if_closed[inside] = standing_in - values[inside]
        if_closed[self._required] = np.inf
        return if_open, if_closed

    def _rank(self, values: Floats) -> tuple[Ints, int]:
        optional = values[self._optional]
        taken = self._least
        if taken < self._most:
            taken = max(taken, int(np.count_nonzero(optional < 0)))
        return self._optional[optional.argsort()], taken


class QuotaSelection(CenterSelection):
    """The same, under quotas on sets of centers of which any two are nested or apart.

    Such sets can be settled greedily, the smallest first, and one exchange restores the best choice
    after a center is forced open or closed.
    """

    def __init__(
        self, must_open: Flags, open_count: int | None, fewest: int, quotas: Sequence[Quota]
    ) -> None:
        everywhere = Quota(
            np.ones_like(must_open), open_count or fewest, open_count or len(must_open)
        )
        ordered = [*sorted(quotas, key=lambda quota: quota.members.sum()), everywhere]
        self._members = np.array([quota.members for quota in ordered])
        self._limits = [(quota.least, quota.most) for quota in ordered]
        self._must_open = must_open

    @property
    def possible(self) -> bool:
        counts = self._members[:, self.best(np.zeros(len(self._must_open)))].sum(axis=1)
        least, most = np.transpose(self._limits)
        return bool(((least <= counts) & (counts <= most)).all())

    def best(self, values: Floats) -> Ints:
        order = values.argsort()
        taken = self._must_open[order]
        free = ~taken
        for members, (least, most) in zip(self._members[:, order], self._limits, strict=True):
            already, rest = np.count_nonzero(members & taken), (members & free).nonzero()[0]
            free[rest[max(most - already, 0) :]] = False
            if least > already:
                taken[rest[: least - already]], free[rest[: least - already]] = True, False
        return order[taken | (free & (values[order] < 0))]

    def penalties(self, values: Floats) -> tuple[Floats, Floats]:
        chosen = self.best(values)
        inside = chosen[~self._must_open[chosen]]
        outside = np.setdiff1d(np.arange(len(values)), chosen)
        counts, (least, most) = self._members[:, chosen].sum(axis=1), np.transpose(self._limits)
        # A last center of no value, in no set, makes adding and dropping into exchanges.
        members, values = np.pad(self._members, [(0, 0), (0, 1)]).astype(float), np.r_[values, 0]
        coming, going = np.r_[outside, -1], np.r_[inside, -1]
        full, bare = members[counts >= most], members[counts <= least]
        broken = full[:, coming].T @ (1 - full[:, going]) + (1 - bare[:, coming]).T @ bare[:, going]
        rises = np.where(broken > 0, np.inf, values[coming, None] - values[going])
        if_open, if_closed = np.zeros((2, len(self._must_open)))
        if_open[outside], if_closed[inside] = rises[:-1].min(axis=1), rises[:, :-1].min(axis=0)
        if_closed[self._must_open] = np.inf
        return if_open, if_closed
