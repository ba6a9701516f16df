"""The cash flows by year, for one case or thousands at once. Every money figure reads them.

Time is the last axis of an array, and any axes before it are cases. docs/method.md has the rules.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats
from mfa.costing.centers import Outlay
from mfa.study.assumptions import Assumptions

LINES = {
    "opening": "Opening centers",
    "closing": "Closing centers",
    "working_capital": "Working capital",
    "saving": "Saving",
    "tax": "Tax",
    "residual": "Residual value",
}


@dataclass(frozen=True, eq=False)
class Outlook:
    """What the years bring. `prices` is G at times 0 to T; `demand` the level in years 1 to T."""

    prices: Floats
    demand: Floats
    discount_rate: Floats | float
    tax_rate: Floats | float
    depreciation_years: int
    residual_share: Floats | float
    build_years: Floats | float

    @classmethod
    def of(cls, assumed: Assumptions) -> Outlook:
        return cls(
            assumed.index("growth_rate"), assumed.demand_levels, assumed.discount_rate,
            assumed.tax_rate, assumed.depreciation_years, assumed.residual_share,
            assumed.build_months / 12,
        )  # fmt: skip

    @property
    def times(self) -> Floats:
        return np.arange(self.prices.shape[-1], dtype=float)

    @property
    def discount(self) -> Floats:
        """What 1 paid at each time is worth at time 0."""
        return (1 + _by_case(self.discount_rate)) ** -self.times

    @property
    def open_part(self) -> Floats:
        """The part of the year up to each time that comes after the build."""
        return np.clip(self.times - _by_case(self.build_years), 0, 1)


@dataclass(frozen=True, eq=False)
class Ledger:
    """`savings` is the saving on the demand of years 1 to T, at year 1's prices."""

    savings: Floats
    outlay: Outlay
    outlook: Outlook

    @cached_property
    def _opening(self) -> Floats:
        """K: the opening cost, of centers that are sized for their busiest year."""
        busiest = self.outlook.demand.max(axis=-1)
        return _by_case(self.outlay.opening + self.outlay.opening_by_size * busiest)

    @property
    def investment(self) -> Floats:
        """All that is paid at time 0."""
        return self._opening[..., 0] + self.outlay.closing + self.outlay.working_capital

    @cached_property
    def sale_tax(self) -> Floats:
        """On the residual value, less the part of the opening cost not yet written off."""
        outlook = self.outlook
        not_written_off = max(1 - outlook.times[-1] / outlook.depreciation_years, 0)
        gain: Floats = self._opening * (_by_case(outlook.residual_share) - not_written_off)
        return _by_case(outlook.tax_rate) * gain

    @cached_property
    def lines(self) -> dict[str, Floats]:
        """By the keys of LINES, at times 0 to T. Money that comes in is positive."""
        outlook, times = self.outlook, self.outlook.times
        at_start, at_end = times == 0, times == times[-1]
        grown = self.savings * outlook.prices[..., :-1]
        saving = np.insert(grown, 0, 0.0, axis=-1) * outlook.open_part
        years, closing = outlook.depreciation_years, _by_case(self.outlay.closing)
        expensed = self._opening / years * (~at_start & (times <= years)) + closing * (times == 1)
        return {
            "opening": -self._opening * at_start,
            "closing": -closing * at_start,
            "working_capital": _by_case(self.outlay.working_capital) * (1.0 * at_end - at_start),
            "saving": saving,
            "tax": _by_case(outlook.tax_rate) * (expensed - saving) - self.sale_tax * at_end,
            "residual": _by_case(outlook.residual_share) * self._opening * at_end,
        }

    @cached_property
    def net(self) -> Floats:
        return sum(self.lines.values(), np.zeros(1))

    @property
    def present_values(self) -> Floats:
        return self.net * self.outlook.discount

    @property
    def npv(self) -> Floats:
        value: Floats = self.present_values.sum(axis=-1)
        return value

    @property
    def returned(self) -> Floats:
        """What comes back at the very end: working capital, and the residual after its tax."""
        residual = _by_case(self.outlook.residual_share) * self._opening - self.sale_tax
        return residual[..., 0] + self.outlay.working_capital

    def running_total(self, *, discounted: bool = False) -> tuple[Floats, Floats]:
        """For one case: times, and the total at each. Between them it runs in straight lines.

        The horizon comes twice: before and after what comes back then.
        """
        outlook, times = self.outlook, self.outlook.times
        weights = outlook.discount if discounted else np.ones(times.size)
        totals = np.cumsum(self.net * weights)
        times = np.append(times, times[-1])
        totals = np.insert(totals, -1, totals[-1] - self.returned * weights[-1])
        year, waited = divmod(float(outlook.build_years), 1)
        if waited and (end := int(year) + 1) <= times[-1]:
            # Until opening day there is only the tax relief, which accrues all year.
            saved = self.lines["saving"][end] * (1 - outlook.tax_rate) * weights[end]
            relief = totals[end] - totals[end - 1] - saved
            times = np.insert(times, end, year + waited)
            totals = np.insert(totals, end, totals[end - 1] + relief * waited)
        return times, totals

    def delayed(self, years: int) -> Ledger:
        """The same project begun that much later, to the same end date. Its time 0 is its start."""
        outlook = self.outlook
        price = outlook.prices[..., years]
        # With no year left, a center is still sized for the last one.
        demand = outlook.demand[..., min(years, outlook.demand.shape[-1] - 1) :]
        return Ledger(
            self.savings[..., years:],
            Outlay(*(amount * price for amount in self.outlay)),
            replace(outlook, prices=outlook.prices[..., years:], demand=demand),
        )


def _by_case(values: ArrayLike) -> Floats:
    return np.asarray(values, float)[..., None]
