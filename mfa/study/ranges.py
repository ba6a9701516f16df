"""How far the user thinks each uncertain figure may be off."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real

from mfa.basics.errors import InputError

# The lowest and highest change, as fractions: (-0.2, 0.2) is 20% either way.
Range = tuple[float, float]

# These move by percentage points. The others move by a share of their value.
IN_POINTS = ("growth", "discount", "demand_growth", "tax")
_OF_A_COST = (-0.1, 0.3)
_USUAL = {
    "fare": (-0.2, 0.2),
    "inbound": (-0.2, 0.2),
    "demand": (-0.2, 0.2),
    # Few companies know these two to better than a factor.
    "holding": (-0.5, 1.0),
    "order": (-0.5, 1.0),
    "investment": (-0.1, 0.5),
    "closing": (-0.3, 0.3),
    "build": (-0.1, 0.5),
    "residual": (-0.5, 0.2),
    "growth": (-0.03, 0.03),
    "discount": (-0.02, 0.02),
    "demand_growth": (-0.02, 0.02),
    "tax": (-0.03, 0.03),
}


def usual_range(name: str) -> Range:
    return _USUAL.get(name, _OF_A_COST)


@dataclass(frozen=True, init=False)
class Ranges:
    """By the names in mfa.investment.risks. A figure that is not named has its usual range."""

    stated: tuple[tuple[str, Range], ...]

    def __init__(self, **ranges: Range) -> None:
        checked = {name: _checked(name, *ends) for name, ends in sorted(ranges.items())}
        stated = tuple((name, ends) for name, ends in checked.items() if ends != usual_range(name))
        object.__setattr__(self, "stated", stated)

    def of(self, name: str) -> Range:
        return dict(self.stated).get(name, usual_range(name))

    def with_range(self, name: str, ends: Range) -> Ranges:
        return Ranges(**{**dict(self.stated), name: ends})


def _checked(name: str, low: float, high: float) -> Range:
    least, most = (-0.4, 0.4) if name in IN_POINTS else (-0.95, 10.0)
    numbers = isinstance(low, Real) and isinstance(high, Real)
    if not (numbers and least <= float(low) <= 0 <= float(high) <= most):
        unit = " points" if name in IN_POINTS else "%"
        raise InputError(
            f"The low end of that range must be from {least * 100:g} to 0{unit}, and the high end "
            f"from 0 to {most * 100:g}{unit}."
        )
    return float(low), float(high)
