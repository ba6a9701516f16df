"""Every assumption, declared once. The sidebar, `--set`, the study file and the docs read this."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from numbers import Real
from typing import Any

from mfa.errors import InputError
from mfa.text import quote

RATE = "% a year"


@dataclass(frozen=True)
class Declaration:
    label: str
    unit: str
    group: str
    help: str
    minimum: float = 0.0
    maximum: float = 1e12
    step: float = 0.1
    whole: bool = False
    by_year: bool = False

    @property
    def is_rate(self) -> bool:
        """Rates are fractions everywhere but on screen."""
        return self.unit == RATE

    @property
    def allowed(self) -> str:
        if self.is_rate:
            return (
                f"from {self.minimum:.0%} to {self.maximum:.0%} "
                f"({self.minimum:g} to {self.maximum:g} as a fraction)"
            )
        low, high = (f"{x:,.6f}".rstrip("0").rstrip(".") for x in (self.minimum, self.maximum))
        return f"{'a whole number ' if self.whole else ''}from {low} to {high}"


def _declare(default: Any, *args: str, **limits: Any) -> Any:
    return field(default=default, metadata={"declaration": Declaration(*args, **limits)})  # type: ignore[arg-type]


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """Costs and rates. The defaults are the paper's, except the discount rate, which it lacks."""

    fuel_per_km: float = _declare(
        3.5, "Fuel", "$ a km", "Transport", "Fuel for each km driven, out and back.", maximum=1e6
    )
    wage_per_km: float = _declare(
        1.2, "Wage", "$ a km", "Transport", "The driver's pay for each km driven.", maximum=1e6
    )
    toll_per_km: float = _declare(
        1.0, "Toll", "$ a km", "Transport", "A toll of 50 every 50 km is 1 a km.", maximum=1e6
    )
    detour_factor: float = _declare(
        1.0, "Detour", "× direct", "Transport",
        "Km driven for each km in a straight line. The paper uses straight lines.",
        minimum=1, maximum=5, step=0.05,
    )  # fmt: skip
    order_cost: float = _declare(
        30.0, "Order", "$ each", "Inventory",
        "The cost of placing one order, without its trip. Dearer orders mean fewer, larger lots.",
        minimum=1e-6, maximum=1e9, step=1,
    )  # fmt: skip
    holding_cost: float = _declare(
        0.1, "Holding", "$/unit/year", "Inventory",
        "The cost of keeping one unit in stock for a year. Dearer stock means more deliveries.",
        minimum=1e-6, maximum=1e9, step=0.01,
    )  # fmt: skip
    opening_cost: float = _declare(
        50_000.0, "Investment", "$", "Each center",
        "Paid once to open a new center, unless the center has its own figure.", step=10_000,
    )  # fmt: skip
    running_cost: float = _declare(
        0.0, "Running", "$ a year", "Each center",
        "Rent, staff and upkeep of every open center, today's too, unless it has its own figure.",
        step=10_000,
    )  # fmt: skip
    growth_rate: float | tuple[float, ...] = _declare(
        0.075, "Growth", RATE, "Money",
        "How fast costs, and so savings, grow. One rate, or one for each year (the last repeats).",
        minimum=-0.5, maximum=1, step=0.005, by_year=True,
    )  # fmt: skip
    discount_rate: float = _declare(
        0.10, "Discount", RATE, "Money",
        "The return you require on an investment, for the net present value.",
        maximum=1, step=0.005,
    )  # fmt: skip
    horizon_years: int = _declare(
        15, "Horizon", "years", "Money", "How many years of savings count.",
        minimum=1, maximum=100, step=1, whole=True,
    )  # fmt: skip

    def __post_init__(self) -> None:
        for name in DECLARATIONS:
            object.__setattr__(self, name, _checked(name, getattr(self, name)))

    @property
    def fare_per_km(self) -> float:
        """The paper's f."""
        return self.fuel_per_km + self.wage_per_km + self.toll_per_km

    @property
    def growth_rates(self) -> tuple[float, ...]:
        return self.growth_rate if isinstance(self.growth_rate, tuple) else (self.growth_rate,)

    def updated(self, changes: Mapping[str, Any]) -> Assumptions:
        """A copy with these values, by name. An unknown name is refused."""
        for name in changes:
            if name not in DECLARATIONS:
                close = get_close_matches(name, DECLARATIONS, n=1)
                hint = f"Did you mean {close[0]}?" if close else f"Use {', '.join(DECLARATIONS)}."
                raise InputError(f"There is no assumption called {quote(name)}. {hint}")
        return replace(self, **changes)


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(Assumptions)
}


def _checked(name: str, value: Any) -> Any:
    declared = DECLARATIONS[name]
    if declared.by_year and isinstance(value, Iterable) and not isinstance(value, str):
        rates = tuple(_in_range(name, rate) for rate in value)
        if not rates:
            raise InputError(f"{declared.label} ({name}) needs at least one rate.")
        return rates if len(rates) > 1 else rates[0]
    number = _in_range(name, value)
    return int(number) if declared.whole else number


def _in_range(name: str, value: Any) -> float:
    declared = DECLARATIONS[name]
    number = float(value) if isinstance(value, Real) else math.nan
    if declared.minimum <= number <= declared.maximum and not (declared.whole and number % 1):
        return number
    shown = quote(value)
    if not math.isnan(number):
        shown = f"{number * 100:g}%" if declared.is_rate else f"{number:g}"
    raise InputError(f"{declared.label} ({name}) must be {declared.allowed}, not {shown}.")
