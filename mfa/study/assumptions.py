"""Every assumption, declared once. The sidebar, `--set`, the study file and the docs read this."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from typing import Any

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.study.declaration import RATE, Declaration


def _declare(default: Any, *args: str, **limits: Any) -> Any:
    return field(default=default, metadata={"declaration": Declaration(*args, **limits)})  # type: ignore[arg-type]


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """Costs and rates. The defaults are the paper's, except the discount rate, which it lacks."""

    fuel_per_km: float = _declare(
        3.5, "Fuel", "Fuel", "$ a km", "Transport", "Fuel for the distance driven, out and back.",
        maximum=1e6, km_power=-1,
    )  # fmt: skip
    wage_per_km: float = _declare(
        1.2, "Wage", "Driver's wage", "$ a km", "Transport",
        "The driver's pay for the distance driven.",
        maximum=1e6, km_power=-1,
    )  # fmt: skip
    toll_per_km: float = _declare(
        1.0, "Toll", "Tolls", "$ a km", "Transport",
        "The price of a toll, divided by the distance between tolls.",
        maximum=1e6, km_power=-1,
    )  # fmt: skip
    detour_factor: float = _declare(
        1.0, "Detour", "Detour factor", "× direct", "Transport",
        "Road distance divided by the straight line, often 1.2 to 1.4. The paper uses 1.",
        minimum=1, maximum=5, step=0.05,
    )  # fmt: skip
    order_cost: float = _declare(
        30.0, "Order", "Order cost", "$ each", "Inventory",
        "The cost of placing one order, without its trip. Dearer orders mean fewer, larger lots.",
        minimum=1e-6, maximum=1e9, step=1,
    )  # fmt: skip
    holding_cost: float = _declare(
        0.1, "Holding", "Holding cost", "$/unit/year", "Inventory",
        "The cost of keeping one unit in stock for a year. Dearer stock means more deliveries.",
        minimum=1e-6, maximum=1e9, step=0.01,
    )  # fmt: skip
    opening_cost: float = _declare(
        50_000.0, "Investment", "Investment for each new center", "$", "Each center",
        "Paid once to open a new center, unless the center has its own figure.", step=10_000,
    )  # fmt: skip
    running_cost: float = _declare(
        0.0, "Running", "Running cost of each center", "$ a year", "Each center",
        "Rent, staff and upkeep of every open center, today's too, unless it has its own figure.",
        step=10_000,
    )  # fmt: skip
    growth_rate: float | tuple[float, ...] = _declare(
        0.075, "Growth", "Growth rate", RATE, "Money",
        "How fast costs, and so savings, grow. One rate, or one for each year (the last repeats).",
        minimum=-0.5, maximum=1, step=0.005, by_year=True,
    )  # fmt: skip
    discount_rate: float = _declare(
        0.10, "Discount", "Discount rate", RATE, "Money",
        "The return you require on an investment, for the net present value.",
        maximum=1, step=0.005,
    )  # fmt: skip
    horizon_years: int = _declare(
        15, "Horizon", "Horizon", "years", "Money", "How many years of savings count.",
        minimum=1, maximum=100, step=1, whole=True,
    )  # fmt: skip
    max_distance_km: float | None = _declare(
        None, "Farthest", "Maximum distance", "km", "Rules",
        "No branch may be farther than this from its center, one way. Today's network is exempt.",
        minimum=0.001, maximum=1e6, step=50, optional=True, km_power=1,
    )  # fmt: skip
    center_capacity: float | None = _declare(
        None, "Capacity", "Capacity of each new center", "units/year", "Rules",
        "The most that a new center can ship, unless it has its own figure.",
        minimum=1e-6, maximum=1e15, step=100_000, optional=True,
    )  # fmt: skip
    ordering: str = _declare(
        "eoq", "Lot size", "Lot size", "", "Ordering",
        "The paper's economic order quantity (eoq); one that also counts the cost of the trip "
        "(transport-aware); or the deliveries a year in your file (given). Applies to today too.",
        choices=("eoq", "transport-aware", "given"),
    )  # fmt: skip
    min_deliveries: float = _declare(
        0.0, "At least", "Minimum deliveries", "trips a year", "Ordering",
        "Every branch gets at least this many deliveries, unless they are given.",
        maximum=1e5, step=1,
    )  # fmt: skip
    vehicle_capacity: float | None = _declare(
        None, "Vehicle", "Vehicle capacity", "units", "Ordering",
        "No lot is larger than this, unless the deliveries are given, and no tour carries more.",
        minimum=1e-6, step=100, optional=True,
    )  # fmt: skip
    cost_per_hour: float = _declare(
        0.0, "Time", "Cost of time", "$ an hour", "Time and inbound",
        "Each hour of driving, waiting and unloading, on top of the cost of the distance.",
        maximum=1e9, step=5,
    )  # fmt: skip
    speed_kmh: float = _declare(
        60.0, "Speed", "Speed", "km/h", "Time and inbound",
        "Gives the driving time wherever no distance table has the minutes.",
        minimum=1, maximum=1_000, step=5, km_power=1,
    )  # fmt: skip
    stop_minutes: float = _declare(
        0.0, "Each stop", "Time at each stop", "minutes", "Time and inbound",
        "Waiting and unloading at the branch, for each delivery.", maximum=1e5, step=5,
    )  # fmt: skip
    inbound_per_unit_km: float = _declare(
        0.0, "Inbound", "Inbound rate", "$/unit/km", "Time and inbound",
        "Bringing one unit from the nearest plant to its center. It needs at least one plant.",
        maximum=1e6, step=0.0001, km_power=-1,
    )  # fmt: skip
    periods_per_cycle: int = _declare(
        13, "Periods", "Periods in a cycle", "a cycle", "Routes",
        "The schedule repeats after this many periods, such as the 13 weeks of a quarter.",
        minimum=1, maximum=60, step=1, whole=True,
    )  # fmt: skip
    cycles_per_year: float = _declare(
        4.0, "Cycles", "Cycles", "a year", "Routes",
        "How often the schedule repeats. Every branch is visited at least once a cycle.",
        minimum=0.25, maximum=366, step=1,
    )  # fmt: skip
    fleet_size: int | None = _declare(
        None, "Fleet", "Fleet", "per center", "Routes",
        "The vehicles at each center of the plan. Each makes one tour a period.",
        minimum=1, maximum=100_000, step=1, whole=True, optional=True,
    )  # fmt: skip
    max_tour_hours: float | None = _declare(
        None, "Longest tour", "Longest tour", "hours", "Routes",
        "Driving and stops together. Today's tours may be as long as its farthest branch needs.",
        minimum=0.01, maximum=1e5, step=1, optional=True,
    )  # fmt: skip
    currency: str = _declare(
        "$", "Currency", "Currency", "", "Units",
        "The symbol shown with money. Nothing is converted.",
        is_symbol=True, affects_plan=False,
    )  # fmt: skip
    distance_unit: str = _declare(
        "km", "Distance", "Distance unit", "", "Units",
        "The unit on screen and in reports. Files, --set and JSON always use km.",
        choices=("km", "mi"), affects_plan=False,
    )  # fmt: skip
    actual_freight: float | None = _declare(
        None, "Last year's freight spend", "Last year's freight spend", "$", "Reality check",
        "What deliveries to these branches really cost last year, to check the model against.",
        minimum=1, maximum=1e15, step=100_000, optional=True, affects_plan=False,
    )  # fmt: skip

    def __post_init__(self) -> None:
        for name, declared in DECLARATIONS.items():
            object.__setattr__(self, name, declared.checked(name, getattr(self, name)))

    @property
    def fare_per_km(self) -> float:
        """The paper's f."""
        return self.fuel_per_km + self.wage_per_km + self.toll_per_km

    @property
    def growth_rates(self) -> tuple[float, ...]:
        return self.growth_rate if isinstance(self.growth_rate, tuple) else (self.growth_rate,)

    def updated(self, changes: Mapping[str, Any]) -> Assumptions:
        """A copy with these values, by name. An unknown name is refused."""
        checked = {name: declaration_of(name).checked(name, v) for name, v in changes.items()}
        return replace(self, **checked)


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(Assumptions)
}


def declaration_of(name: str) -> Declaration:
    if name not in DECLARATIONS:
        close = get_close_matches(name, DECLARATIONS, n=1)
        hint = f"Did you mean {close[0]}?" if close else f"Use {', '.join(DECLARATIONS)}."
        raise InputError(f"There is no assumption called {quote(name)}. {hint}")
    return DECLARATIONS[name]
