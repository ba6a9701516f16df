"""One figure at a time: how far it moves the NPV, and where it tips the case."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.centers import Outlay, figure
from mfa.costing.plan import Plan
from mfa.investment.appraisal import Result
from mfa.investment.risks import figures_that_matter, labels, npv_with
from mfa.study.ranges import IN_POINTS

# Changes this large are past anything that a plan would be judged on.
_WIDEST_SHARES, _WIDEST_POINTS = (1e-9 - 1, 999.0), (-0.99, 1.0)


@dataclass(frozen=True)
class Swing:
    """The NPV at each end of one figure's range, and the change at which the NPV is zero.

    For running cost, `zero_at` is money a year for each center, since the figure is often 0.
    """

    name: str
    low: float
    high: float
    npv_at_low: float
    npv_at_high: float
    zero_at: float | None

    @property
    def label(self) -> str:
        return labels()[self.name]

    @property
    def width(self) -> float:
        return abs(self.npv_at_high - self.npv_at_low)


def swings(result: Result) -> list[Swing]:
    """The widest first."""
    names, found = figures_that_matter(result), []
    # Even where no rent was entered, the rent that would undo the plan is worth knowing.
    if "running" not in names and _running_to_tip(result) is not None:
        names.append("running")
    for name in names:
        low, high = result.study.ranges.of(name)
        if name == "discount":
            low = max(low, -result.study.assumptions.discount_rate)
        ends = npv_with(result, name, low), npv_with(result, name, high)
        found.append(Swing(name, low, high, *ends, _zero_at(result, name)))
    # To the cent, so that rounding noise does not order a tie.
    return sorted(found, key=lambda swing: -round(swing.width, 2))


def _running_to_tip(result: Result) -> float | None:
    study, outlook = result.study, result.finance.ledger.outlook

    def more_centers(plan: Plan) -> Floats:
        return np.full(outlook.demand.size, float(len(plan.open) - len(result.baseline.open)))

    weight = float(result.ledger_from(more_centers, lambda _: Outlay(), outlook).npv)
    if not weight:
        return None
    used = {*result.plan.open, *result.baseline.open}
    lowest = min(figure(study, study.centers[index], "running_cost") for index in used)
    change = result.finance.npv / weight
    return change if change >= -lowest else None


def _zero_at(result: Result, name: str) -> float | None:
    case, assumed = result.finance, result.study.assumptions
    if name == "running":
        return _running_to_tip(result)
    if name == "discount":
        return case.irr - assumed.discount_rate if case.irr is not None and case.irr >= 0 else None
    ends = _WIDEST_POINTS if name in IN_POINTS else _WIDEST_SHARES
    if name == "tax":
        ends = (-assumed.tax_rate, 0.99 - assumed.tax_rate)
    roots = [_root(partial(npv_with, result, name), case.npv, end) for end in ends]
    return min((root for root in roots if root is not None), key=abs, default=None)


def _root(npv: Callable[[float], float], at_zero: float, end: float) -> float | None:
    """Ridders' method, since each value means pricing every branch in every year."""
    near, far, at_near, at_far = 0.0, end, at_zero, npv(end)
    if at_far * at_near >= 0:
        return None
    for _ in range(40):
        middle = (near + far) / 2
        at_middle = npv(middle)
        lean = at_middle / math.hypot(at_middle, abs(at_near) ** 0.5 * abs(at_far) ** 0.5)
        guess = middle + (middle - near) * math.copysign(1, at_near) * lean
        at_guess = npv(guess)
        if abs(at_guess) <= 1e-10 * abs(at_zero):
            break
        if at_guess * at_middle < 0:
            near, at_near, far, at_far = middle, at_middle, guess, at_guess
        elif at_guess * at_near < 0:
            far, at_far = guess, at_guess
        else:
            near, at_near = guess, at_guess
    return guess
