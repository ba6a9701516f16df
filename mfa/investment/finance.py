"""From an investment and a yearly saving to the investment case; docs/method.md has the rules."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats
from mfa.study.assumptions import Assumptions


def growth_factors(rates: Sequence[float], years: int) -> Floats:
    """G_0 to G_years. The last rate repeats."""
    yearly = [rates[min(year, len(rates) - 1)] for year in range(years)]
    return np.cumprod([1.0, *(1 + rate for rate in yearly)], dtype=np.float64)


def payback_years(investment: float, flows: Floats) -> float | None:
    """When flows that accrue evenly within each year first add up to the investment."""
    if investment == 0:
        return 0.0 if flows[0] >= 0 else None
    totals = np.cumsum(flows)
    reached = np.flatnonzero(totals >= investment * (1 - 1e-12))
    if not reached.size:
        return None
    year = int(reached[0])
    return float(year + 1 - max(totals[year] - investment, 0) / flows[year])


@dataclass(frozen=True)
class InvestmentCase:
    """Pay `investment` now; save `annual_saving` in the first year, and more as costs grow."""

    investment: float
    annual_saving: float
    assumptions: Assumptions

    @property
    def growth(self) -> Floats:
        return growth_factors(self.assumptions.growth_rates, self.assumptions.horizon_years)

    @property
    def discount(self) -> Floats:
        """What 1 paid at time 0, 1, ... T is worth now."""
        years = np.arange(self.assumptions.horizon_years + 1, dtype=float)
        return (1 + self.assumptions.discount_rate) ** -years

    @property
    def savings(self) -> Floats:
        """The saving in operating years 1 to T."""
        return self.annual_saving * self.growth[:-1]

    @property
    def cumulative_savings(self) -> Floats:
        """At times 0 to T."""
        return np.concatenate([[0.0], np.cumsum(self.savings)])

    @property
    def discounted_savings(self) -> Floats:
        return self.savings * self.discount[1:]

    @property
    def npv(self) -> float:
        return float(self.discounted_savings.sum() - self.investment)

    @property
    def break_even_years(self) -> float | None:
        return payback_years(self.investment, self.savings)

    @property
    def discounted_payback_years(self) -> float | None:
        return payback_years(self.investment, self.discounted_savings)

    @property
    def irr(self) -> float | None:
        """The savings all have one sign, so there is exactly one such rate or none."""
        if self.investment <= 0 or self.annual_saving <= 0:
            return None
        # Bisect on log(1 + rate), in logarithms, so that no power overflows.
        log_flows = np.log(self.savings) - np.log(self.investment)
        years = np.arange(1, log_flows.size + 1)
        low, high = -700.0, 700.0
        for _ in range(100):
            middle = (low + high) / 2
            if np.logaddexp.reduce(log_flows - middle * years) > 0:
                low = middle
            else:
                high = middle
        return float(np.expm1(low))

    def cost_of_delay(self, years: int) -> float:
        """The net present value lost by starting that many years later, the end date fixed."""
        later_investment = self.investment * self.growth[years] * self.discount[years]
        return float(self.npv - (self.discounted_savings[years:].sum() - later_investment))


def annuity_factor(assumptions: Assumptions) -> float:
    """The present value, over the horizon, of a yearly cost of 1."""
    return InvestmentCase(0.0, 1.0, assumptions).npv
