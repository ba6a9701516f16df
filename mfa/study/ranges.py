"""How far the user thinks each uncertain figure may be off."""

from __future__ import annotations

from dataclasses import dataclass, fields
from numbers import Real

from mfa.basics.errors import InputError

# These move by percentage points. The others move by a share of their value.
IN_POINTS = ("growth", "discount")
LABELS = {
    "fare": "Fare",
    "demand": "Demand",
    "investment": "Investment",
    "running": "Running cost",
    "growth": "Growth rate",
    "discount": "Discount rate",
}


@dataclass(frozen=True, kw_only=True)
class Ranges:
    """The lowest and highest change, as fractions: (-0.2, 0.2) is 20% either way."""

    fare: tuple[float, float] = (-0.2, 0.2)
    demand: tuple[float, float] = (-0.2, 0.2)
    investment: tuple[float, float] = (-0.1, 0.5)
    running: tuple[float, float] = (-0.1, 0.3)
    growth: tuple[float, float] = (-0.03, 0.03)
    discount: tuple[float, float] = (-0.02, 0.02)

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)):
            low, high = getattr(self, name)
            least, most = (-0.4, 0.4) if name in IN_POINTS else (-0.95, 10.0)
            numbers = isinstance(low, Real) and isinstance(high, Real)
            if not (numbers and least <= float(low) <= 0 <= float(high) <= most):
                unit = " points" if name in IN_POINTS else "%"
                raise InputError(
                    f"{LABELS[name]}: the low end must be from {least * 100:g} to 0{unit}, and "
                    f"the high end from 0 to {most * 100:g}{unit}."
                )
            object.__setattr__(self, name, (float(low), float(high)))
