"""What a unit of capacity is worth at each of a fixed set of centers.

If branches could be split, the best prices u >= 0 would maximise the dual

    sum over j of min over i of (C_ij + u_i L_j)  -  sum of u_i K_i

whose value at any prices is a true lower bound. Softening the minimum makes it smooth, and then
Newton's method needs a few dozen passes, however many branches there are.
"""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.watch import Watch

_COOLING = 0.2
_STEPS_A_LEVEL = 12
_IMBALANCE = 1e-3


def capacity_prices(
    costs: Floats, loads: Floats, room: Floats, levels: int, watch: Watch
) -> tuple[Floats, Floats]:
    """The prices, and `shares[center, branch]` of the split allocation. Loads are above zero.

    Each level makes the minimum five times sharper.
    """
    unit_costs = (costs - costs.min(axis=0)) / loads
    softness = _typical_difference(unit_costs, loads)
    prices = np.zeros(len(room))
    for level in range(levels):
        softness *= _COOLING
        reach = 5 * softness
        value, shares = _soft_dual(unit_costs, loads, room, prices, softness)
        for _ in range(_STEPS_A_LEVEL if level else 3 * _STEPS_A_LEVEL):
            carried = shares @ loads
            free = (prices > 0) | (carried > room)
            excess = (carried - room)[free]
            worst = np.abs(excess).max(initial=0.0)
            if worst <= _IMBALANCE * room.mean() * 2.0 ** (3 - level) or watch.expired:
                break
            curvature = (np.diag(carried) - (shares * loads) @ shares.T)[free][:, free] / softness
            # The damping keeps a step within reach where the dual is flat.
            damping = max(worst / reach, 1e-12 * carried.max() / softness)
            trial = prices.copy()
            trial[free] += np.linalg.solve(curvature + damping * np.eye(len(excess)), excess)
            trial = np.maximum(trial, 0.0)
            trial_value, trial_shares = _soft_dual(unit_costs, loads, room, trial, softness)
            if trial_value > value:
                prices, value, shares, reach = trial, trial_value, trial_shares, 3 * reach
            else:
                reach = np.abs(trial - prices).max() / 4 or reach / 4
    return prices, shares


def _typical_difference(unit_costs: Floats, loads: Floats) -> float:
    stride = max(len(loads) // 2_000, 1)
    sample = unit_costs[:, ::stride]
    differences = sample[(sample > 0) & (sample < np.inf)]
    return float(np.median(differences)) if len(differences) else 1.0


def _soft_dual(
    unit_costs: Floats, loads: Floats, room: Floats, prices: Floats, softness: float
) -> tuple[float, Floats]:
    shares = unit_costs + prices[:, None]
    least = shares.min(axis=0)
    shares -= least
    shares *= -1 / softness
    # Smaller powers of e are slow to compute, and count for nothing.
    np.exp(np.maximum(shares, -40.0, out=shares), out=shares)
    total = shares.sum(axis=0)
    shares /= total
    return float((least - softness * np.log(total)) @ loads - prices @ room), shares
