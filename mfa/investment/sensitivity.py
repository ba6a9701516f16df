"""The investment case when its figures are off. Centers and allocation are held fixed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.costs import price_trips
from mfa.investment.appraisal import Result
from mfa.investment.finance import annuity_factor
from mfa.study.ranges import LABELS

# Changes this large are past anything that a plan would be judged on.
_WIDEST = {"fare": (-1.0, 99.0), "demand": (-1.0, 99.0), "growth": (-1.0, 1.0)}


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
    def width(self) -> float:
        return abs(self.npv_at_high - self.npv_at_low)


def service_saving(result: Result, fare: float = 0.0, demand: float = 0.0) -> float:
    """The yearly saving before running costs, with fare and demand changed by these shares."""
    today, plan = (
        price_trips(result.study, each.service.trips, 1 + fare, 1 + demand).total.sum()
        for each in (result.baseline, result.plan)
    )
    return float(today - plan)


def cash_flows(
    result: Result, saving: Floats | float, changes: dict[str, Floats]
) -> tuple[Floats, Floats, Floats]:
    """For each draw: the investment, the savings in years 1 to T, and the NPV."""
    assumed, growth = result.study.assumptions, result.finance.growth
    running = result.baseline.running_cost - result.plan.running_cost
    first_year = saving + running * (1 + changes["running"])
    yearly_growth = np.maximum(growth[1:-1] / growth[:-2] + changes["growth"][:, None], 0)
    factors = np.cumprod(np.column_stack([np.ones(len(first_year)), yearly_growth]), axis=1)
    savings = first_year[:, None] * factors
    rate = np.maximum(assumed.discount_rate + changes["discount"], 0)
    discount = (1 + rate[:, None]) ** -np.arange(1.0, assumed.horizon_years + 1)
    investment = result.plan.investment * (1 + changes["investment"])
    return investment, savings, (savings * discount).sum(axis=1) - investment


def npv_with(result: Result, name: str, change: float) -> float:
    changes = {each: np.array([change if each == name else 0.0]) for each in LABELS}
    saving = service_saving(result, changes["fare"][0], changes["demand"][0])
    return float(cash_flows(result, saving, changes)[2][0])


def swings(result: Result) -> list[Swing]:
    """The widest first."""
    found = []
    for name in LABELS:
        low, high = getattr(result.study.ranges, name)
        if name == "discount":
            low = max(low, -result.study.assumptions.discount_rate)
        ends = npv_with(result, name, low), npv_with(result, name, high)
        found.append(Swing(name, low, high, *ends, _zero_at(result, name)))
    # To the cent, so that rounding noise does not order a tie.
    return sorted(found, key=lambda swing: -round(swing.width, 2))


def _zero_at(result: Result, name: str) -> float | None:
    case, assumed = result.finance, result.study.assumptions
    if name == "investment":
        possible = case.investment > 0 and case.annual_saving > 0
        return case.npv / case.investment if possible else None
    if name == "discount":
        return case.irr - assumed.discount_rate if case.irr is not None and case.irr >= 0 else None
    if name == "running":
        more_centers = len(result.plan.open) - len(result.baseline.open)
        change = case.npv / annuity_factor(assumed) / more_centers if more_centers else None
        return change if change is not None and change >= -assumed.running_cost else None
    roots = [_root(lambda x: npv_with(result, name, x), case.npv, end) for end in _WIDEST[name]]
    return min((root for root in roots if root is not None), key=abs, default=None)


def _root(npv: Callable[[float], float], at_zero: float, end: float) -> float | None:
    near, far = 0.0, end
    if npv(far) * at_zero >= 0:
        return None
    for _ in range(32):
        middle = (near + far) / 2
        near, far = (middle, far) if npv(middle) * at_zero > 0 else (near, middle)
    return far
