"""Which centers to open when each has a value of its own, and the price of deciding otherwise."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints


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
