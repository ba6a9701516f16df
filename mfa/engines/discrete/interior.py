"""A node's LP under capacities, by a primal-dual interior-point method.

    minimise    sum C_ij x_ij + sum F_i y_i                  multipliers
    subject to  sum over i of x_ij = 1                       R_j
                x_ij >= 0 and x_ij <= y_i                    v_ij and w_ij
                sum over j of L_j x_ij <= K_i y_i            u_i
                G y <= h                                     pi, for the count and the quotas

Every pair and every branch can be eliminated from a Newton step, which leaves two unknowns for each
center. Some fifteen steps then do more than hundreds of the volume algorithm's. The bound is not
read from here but from the knapsacks at R, so nothing inexact here can make it untrue.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats

# For the pairs: half the memory to stream through, and good for a bound to about 0.01%.
_SINGLE = np.float32
_FIRST_SOFTNESS = 3e-3
_SHARPENING = 0.4
_LONGEST_STEP = 0.7
_TO_THE_BOUNDARY = 0.95
# The least that is left of a pair's variable after a step.
_FLOOR = 0.2
_ROW_WEIGHT = 0.3


@dataclass(frozen=True, eq=False)
class NodeProgram:
    """`limits` is G and h. `scales` is the size of each branch's differences in cost."""

    costs: Floats
    fixed_costs: Floats
    loads: Floats
    room: Floats
    limits: tuple[Floats, Floats]
    scales: Floats


class _Step(NamedTuple):
    """Changes. Those of x and of its slack, y - x, are relative."""

    x: Floats
    slack: Floats
    y: Floats
    multipliers: Floats
    prices: Floats


class InteriorPoint:
    """Starts from any y above zero, and from guesses at R and u.

    `softness` is the mean of x v and (y - x) w, in units of each branch's scale. It falls to zero.
    """

    def __init__(self, program: NodeProgram, y: Floats, multipliers: Floats, u: Floats) -> None:
        self._money, size, branches = program.scales.mean(), program.room.mean(), len(multipliers)
        self._loads = (program.loads / size).astype(_SINGLE)
        self._room, self._fixed_costs = program.room / size, program.fixed_costs / self._money
        self._rows, self._most = program.limits
        self._weights = (program.scales / self._money).astype(_SINGLE)
        self._row_weight = _ROW_WEIGHT * branches
        self.y, self._multipliers, self.softness = y, multipliers / self._money, _FIRST_SOFTNESS
        # u and pi, and what is spare of each capacity and of each row of G.
        product = self.softness * self._row_weight
        u = np.maximum(u * size / self._money, 1e-3 * branches)
        self._prices = np.r_[u, product / np.maximum(self._most - self._rows @ y, 0.1)]
        self._spare = product / self._prices

        # Each pair starts exactly on the central path. A forbidden one is merely very dear.
        margins = (program.costs - multipliers) / self._money
        margins = np.clip(margins, -1e4 * self._weights, 100 * self._weights).astype(_SINGLE)
        margins += u[:, None].astype(_SINGLE) * self._loads
        target, tops = self.softness * self._weights, y.astype(_SINGLE)[:, None]
        lean = np.abs(margins) * tops / (2 * target)
        lesser = tops / (1 + lean + np.sqrt(1 + lean**2))
        self._x = np.where(margins > 0, lesser, tops - lesser)
        self._slack = np.where(margins > 0, tops - lesser, lesser)
        self._v, self._w = target / self._x, target / self._slack

    @property
    def multipliers(self) -> Floats:
        multipliers: Floats = self._multipliers * self._money
        return multipliers

    def advance(self) -> float:
        """Returns the share of a whole step that was taken: 0 if the arithmetic has broken down."""
        x, slack, v, w = self._x, self._slack, self._v, self._w
        aim = self.softness * _SHARPENING
        for_v, for_w = aim * self._weights / x - v, aim * self._weights / slack - w
        for_prices = aim * self._row_weight / self._spare - self._prices
        try:
            step = self._newton(for_v, for_w, for_prices)
        except np.linalg.LinAlgError:
            return 0.0
        if not np.isfinite(step.multipliers.sum() + step.prices.sum() + step.y.sum()):
            return 0.0
        of_spare = (for_prices - step.prices) / self._prices
        primal = _reach(min((step.y / self.y).min(), of_spare.min()))
        dual = _reach((step.prices / self._prices).min())
        y = self.y + primal * step.y

        # Among so many pairs, one would always cut the step short. So each stops at its own floor,
        # and the next step makes up for what that leaves unserved or unpriced.
        floor = (_FLOOR * y / self.y).astype(_SINGLE)[:, None]
        x *= np.maximum(1 + primal * step.x, floor)
        slack *= np.maximum(1 + primal * step.slack, floor)
        fit = y.astype(_SINGLE)[:, None] / (x + slack)
        x *= fit
        slack *= fit
        over_v = (1 - _FLOOR) * v + dual * (for_v - v * step.x)
        over_w = (1 - _FLOOR) * w + dual * (for_w - w * step.slack)
        short = np.minimum(np.minimum(over_v, over_w), 0)
        self._v, self._w = over_v - short + _FLOOR * v, over_w - short + _FLOOR * w

        self.y, self._spare = y, self._spare * (1 + primal * of_spare)
        self._multipliers = self._multipliers + dual * step.multipliers
        self._prices = self._prices + dual * step.prices
        self.softness = float(np.vdot(x, self._v) + np.vdot(slack, self._w)) / (2 * x.size)
        return min(primal, dual)

    def _newton(self, for_v: Floats, for_w: Floats, for_prices: Floats) -> _Step:
        """Takes the change that each multiplier would have to make if its variable stood still."""
        x, slack, loads, room, rows = self._x, self._slack, self._loads, self._room, self._rows
        count, ones = len(x), np.ones(len(loads), _SINGLE)
        # How far a pair's x gives way to its price, and how far it follows its center's y.
        stiffness, follows = self._v / x, self._w / slack
        gives = 1 / (stiffness + follows)
        follows *= gives
        root = gives.sum(axis=0) ** -0.5
        coupling = np.empty((2 * count, len(loads)), _SINGLE)
        np.multiply(follows, root, out=coupling[:count])
        np.multiply(gives, -loads * root, out=coupling[count:])
        yielding = self._spare / self._prices
        firmness, y_at, u_at = 1 / yielding[count:], np.arange(count), np.arange(count, 2 * count)
        matrix = -(coupling @ coupling.T).astype(float)
        matrix[:count, :count] -= (rows.T * firmness) @ rows
        matrix[y_at, y_at] -= np.vecdot(follows, stiffness)
        matrix[u_at, u_at] += yielding[:count] + gives @ loads**2
        matrix[np.r_[y_at, u_at], np.r_[u_at, y_at]] += np.tile(room - follows @ loads, 2)

        pull = for_v - for_w
        moved = gives * pull
        unserved = (1 - x.sum(axis=0) - moved.sum(axis=0)) * root
        left = np.r_[room * self.y - x @ loads, self._most - rows @ self.y]
        wanted = yielding * for_prices + self._spare - left
        unpriced = self._fixed_costs - self._w @ ones - for_w @ ones - np.vecdot(follows, pull)
        unpriced += (self._prices[count:] + firmness * wanted[count:]) @ rows
        sides = np.r_[unpriced - room * self._prices[:count], wanted[:count] + moved @ loads]
        both = np.linalg.solve(matrix, sides - coupling @ unserved)

        single = both.astype(_SINGLE)
        multipliers = (unserved - single @ coupling) * root
        moved += gives * (multipliers - single[count:, None] * loads)
        moved += follows * single[:count, None]
        prices = np.r_[both[count:], firmness * (wanted[count:] + rows @ both[:count])]
        of_slack = (single[:count, None] - moved) / slack
        return _Step(moved / x, of_slack, both[:count], multipliers, prices)


def _reach(fall: float) -> float:
    """How much of a step keeps its variables positive, given their steepest relative change."""
    return _TO_THE_BOUNDARY / max(-float(fall), _TO_THE_BOUNDARY / _LONGEST_STEP)
