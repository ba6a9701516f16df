"""The investment case: the figures that a finance team reads off one ledger."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.centers import Outlay
from mfa.investment.ledger import Ledger, Outlook
from mfa.study.assumptions import Assumptions

# Values of log(1 + rate) between which a root is looked for: closely where real rates lie.
_LOG_RATES = np.concatenate([[-700], np.sinh(np.linspace(-3, 3, 1_201)), [700]])


@dataclass(frozen=True, eq=False)
class InvestmentCase:
    ledger: Ledger
    assumptions: Assumptions

    @classmethod
    def of(cls, savings: Floats | float, outlay: Outlay, assumed: Assumptions) -> InvestmentCase:
        """`savings` is at year 1's prices: one amount, or one for each year."""
        yearly = np.broadcast_to(savings, assumed.horizon_years).astype(float)
        return cls(Ledger(yearly, outlay, Outlook.of(assumed)), assumed)

    @property
    def investment(self) -> float:
        return float(self.ledger.investment)

    @property
    def annual_saving(self) -> float:
        """A whole year's of the whole plan, before tax, at year 1's prices and demand."""
        return float(self.ledger.savings[0])

    @property
    def npv(self) -> float:
        return float(self.ledger.npv)

    @cached_property
    def break_even_years(self) -> float | None:
        return last_rise_through_zero(*self.ledger.running_total(), self.investment)

    @cached_property
    def discounted_payback_years(self) -> float | None:
        return last_rise_through_zero(*self.ledger.running_total(discounted=True), self.investment)

    @property
    def sign_changes(self) -> int:
        signs = np.sign(self.ledger.net[self.ledger.net != 0])
        return int((signs[1:] != signs[:-1]).sum())

    @cached_property
    def rates_of_return(self) -> list[float]:
        """Every rate at which the NPV crosses zero, lowest first."""
        return _roots(self.ledger.net) if self.sign_changes else []

    @property
    def irr(self) -> float | None:
        """Of several, the one nearest the discount rate, since that one decides the case."""
        required = self.assumptions.discount_rate
        return min(self.rates_of_return, key=lambda rate: abs(rate - required), default=None)

    def cost_of_delay(self, years: int) -> float:
        """The net present value lost by starting that many years later, the end date fixed."""
        later = self.ledger.delayed(years).npv * self.ledger.outlook.discount[years]
        return self.npv - float(later)

    def investment_after(self, years: int) -> float:
        return float(self.ledger.delayed(years).investment)

    def future_value(self, amount: float) -> Floats:
        """The paper's equations (2) and (3): the amount at the prices of times 0 to T."""
        return amount * self.ledger.outlook.prices


def last_rise_through_zero(times: Floats, totals: Floats, investment: float) -> float | None:
    """0 if the total is never below zero, and None if it ends there."""
    below = np.flatnonzero(totals < -1e-12 * abs(investment))
    if not below.size:
        return 0.0
    last = int(below[-1])
    if last == totals.size - 1:
        return None
    part = min(totals[last] / (totals[last] - totals[last + 1]), 1.0)
    return float(times[last] + part * (times[last + 1] - times[last]))


def _roots(flows: Floats) -> list[float]:
    def gains(log_rates: Floats) -> Floats:
        """In logarithms, so that no power overflows."""
        inflows, outflows = (
            np.logaddexp.reduce(np.log(abs(flows[years])) - np.outer(log_rates, years), axis=1)
            for years in (np.flatnonzero(flows > 0), np.flatnonzero(flows < 0))
        )
        return np.where(inflows > outflows, 1.0, -1.0)

    roots = []
    for (low, sign), (high, other) in pairwise(zip(_LOG_RATES, gains(_LOG_RATES), strict=True)):
        if sign != other:
            for _ in range(70):
                middle = (low + high) / 2
                low, high = (middle, high) if gains(np.array([middle])) == sign else (low, middle)
            roots.append(float(np.expm1(low)))
    return roots
