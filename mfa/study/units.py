"""Money, distances and durations in words, in the study's own units."""

from __future__ import annotations

import math
from dataclasses import dataclass

from mfa.basics.text import count
from mfa.study.assumptions import Assumptions
from mfa.study.declaration import Declaration

KM_PER_MILE = 1.609344
MINUS = "−"


@dataclass(frozen=True)
class Units:
    currency: str = "$"
    distance_unit: str = "km"

    @classmethod
    def of(cls, assumptions: Assumptions) -> Units:
        return cls(assumptions.currency, assumptions.distance_unit)

    @property
    def km_per_unit(self) -> float:
        return KM_PER_MILE if self.distance_unit == "mi" else 1.0

    @property
    def prefix(self) -> str:
        """`$`, or `CHF ` with its space."""
        return self.currency + ("\u00a0" if self.currency[-1].isalpha() else "")

    def money(self, amount: float, *, signed: bool = False) -> str:
        """Three figures, for headlines: $3.43M."""
        size = float(f"{abs(amount):.3g}") if abs(amount) >= 0.005 else 0.0
        scales = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k"), (1, ""))
        scale, suffix = next((each for each in scales if size >= each[0]), (1, ""))
        scaled = size / scale
        digits = f"{scaled:,.{0 if scaled >= 100 or not size else 1 if scaled >= 10 else 2}f}"
        sign = "" if not size else MINUS if amount < 0 else "+" if signed else ""
        return f"{sign}{self.prefix}{digits}{suffix}"

    def distance(self, km: float) -> str:
        value = km / self.km_per_unit
        return f"{value:,.{0 if value >= 20 or not value else 1}f} {self.distance_unit}"

    def distance_at_least(self, km: float) -> str:
        """Rounded up, so that a limit set to the figure shown does admit this distance."""
        step = self.km_per_unit * (1 if km / self.km_per_unit >= 20 else 0.1)
        shown = self.distance(math.ceil(km / step - 1e-9) * step)
        # The command line takes limits in km.
        return f"{shown} ({Units().distance_at_least(km)})" if self.km_per_unit != 1 else shown

    def unit_of(self, declared: Declaration) -> str:
        unit = declared.unit
        if self.distance_unit == "mi":
            unit = unit.replace("km/h", "mph").replace("a km", "a mile").replace("km", "mi")
        return unit.replace("$", self.currency)

    def scale_of(self, declared: Declaration) -> float:
        """A stored value times this is the value shown."""
        return 100.0 if declared.is_rate else self.km_per_unit**-declared.km_power


def duration(years: float) -> str:
    """In the unit that a person would use: 5 weeks, 14 months, 3.3 years."""
    if years * 365 < 13.5:
        return count(max(round(years * 365), 1), "day")
    if years * 52 < 12.5:
        return count(round(years * 52), "week")
    if years < 2:
        return count(round(years * 12), "month")
    return f"{years:.1f}".removesuffix(".0") + " years"


def percent(fraction: float) -> str:
    """Never rounded to a 0% or 100% that is not so."""
    value = abs(fraction) * 100
    if 0 < value < 0.005:
        return "under 0.01%"
    decimals = 0 if not value else 2 if value < 0.1 else 1 if value < 10 or 99 < value < 100 else 0
    shown = min(value, 99.9) if value < 100 else value
    return f"{MINUS if fraction < 0 else ''}{shown:,.{decimals}f}%"


def percent_at_least(fraction: float) -> str:
    """Rounded up, for a promise such as "within"."""
    value = max(fraction * 100, 0.01)
    decimals = 2 if value < 1 else 1 if value < 10 else 0
    return f"{math.ceil(value * 10**decimals - 1e-9) / 10**decimals:,g}%"
