"""The ledger of a plan that is carried out in steps: the sum of each step's own ledger."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.centers import Outlay
from mfa.costing.plan import Plan
from mfa.investment.ledger import LINES, Ledger


@dataclass(frozen=True, eq=False)
class Step:
    """The centers, by index, that open or close at one time, and the network that results.

    `plans` has that network's allocation for each of years 1 to T. In a year when another step is
    in force, it is that of the nearest year in which this one is. `outlay` is at year 1's prices.
    """

    time: int
    changes: tuple[int, ...]
    outlay: Outlay
    plans: tuple[Plan, ...]


class WithinYears(NamedTuple):
    """For years 1 to T: the running total at the start, on opening day, and before any lump."""

    start: Floats
    opening_day: Floats
    end: Floats


@dataclass(frozen=True, eq=False)
class PhasedLedger(Ledger):
    """`savings` and `outlay` are still those of the whole plan at once.

    Each step has its time, and a ledger of what it adds to the step before if it began now. The
    first is at time 0. `start` puts them all off by so many years.
    """

    steps: tuple[tuple[int, Ledger], ...] = ()
    start: int = 0

    @cached_property
    def begun(self) -> list[tuple[int, Ledger]]:
        """Each step's ledger from its own time on. A later step that has no year left is out."""
        years = self.outlook.times[-1]
        return [(t, each.delayed(self.start + t)) for t, each in self.steps if not t or t < years]

    @property
    def investment(self) -> Floats:
        """All that the steps pay, each at the prices of its time."""
        return sum((each.investment for _, each in self.begun), np.zeros(()))

    @cached_property
    def sale_tax(self) -> Floats:
        return sum((each.sale_tax for _, each in self.begun), np.zeros(1))

    @property
    def returned(self) -> Floats:
        return sum((each.returned for _, each in self.begun), np.zeros(()))

    @cached_property
    def lines(self) -> dict[str, Floats]:
        return {
            key: sum((_from(time, each.lines[key]) for time, each in self.begun), np.zeros(1))
            for key in LINES
        }

    def within_years(self, *, discounted: bool = False) -> WithinYears:
        """For one case. A step's outlay is a lump at its time, as is what comes back at the end."""
        outlook = self.outlook
        weights = outlook.discount if discounted else np.ones(outlook.times.size)
        lumps, starting = np.zeros((2, outlook.times.size))
        lumps[-1] = self.returned
        year, waited = divmod(float(outlook.build_years), 1)
        for time, each in self.begun:
            lumps[time] -= each.investment
            if (first := time + int(year) + 1) < starting.size:
                starting[first] = each.lines["saving"][first - time] * (1 - outlook.tax_rate)
        totals = np.cumsum(self.net * weights)
        start, end = totals[:-1], (totals - lumps * weights)[1:]
        return WithinYears(start, start + (end - start - (starting * weights)[1:]) * waited, end)

    def running_total(self, *, discounted: bool = False) -> tuple[Floats, Floats]:
        """The time of each lump comes twice: before and after it."""
        years, waited = self.outlook.times[:-1], float(self.outlook.build_years) % 1
        times = np.column_stack([years, years + waited, years + 1]).ravel()
        totals = np.column_stack(self.within_years(discounted=discounted)).ravel()
        times = np.append(times, times[-1])
        totals = np.append(totals, self.npv if discounted else self.net.sum())
        new = np.append(True, (np.diff(times) != 0) | (np.diff(totals) != 0))
        return times[new], totals[new]

    def delayed(self, years: int) -> PhasedLedger:
        whole = Ledger(self.savings, self.outlay, self.outlook).delayed(years)
        return replace(self, savings=whole.savings, outlook=whole.outlook, start=self.start + years)


def _from(time: int, line: Floats) -> Floats:
    return np.pad(line, [(0, 0)] * (line.ndim - 1) + [(time, 0)])
