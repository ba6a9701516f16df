"""Every assumption, declared once. The sidebar, `--set`, the study file and the docs read this."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Final, Literal, Self

import numpy as np

from mfa.basics.arrays import Floats, frozen
from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.study.declaration import RATE, SHARE, Declaration

# The sidebar's groups, most important first.
FREIGHT, DELIVERIES, CENTERS, MONEY = "Freight", "Deliveries", "Each center", "Money"
MORE_COSTS, YEARS, RULES = "More costs", "Years and tax", "Rules"
MEASURES = "Distance, time and units"
# These are set on the pages that use them.
ROUTES, REALITY, ROLLOUT = "Routes", "Reality check", "Roll-out"

Source = Literal["user", "derived", "example"]
USER: Final = "user"
DERIVED: Final = "derived"
EXAMPLE: Final = "example"

FARE = ("fuel_per_km", "wage_per_km", "toll_per_km")
TARIFF = ("rate_per_unit_km", "rate_per_unit", "minimum_charge")
_SIZING = ("eoq", "transport-aware")
_LOT_COSTS = ("order_cost", "holding_cost")
_LEAST_LOT_COST = 1e-6
_INBOUND = "inbound_per_unit_km"


def _declare(default: Any, *args: str, **limits: Any) -> Any:
    return field(default=default, metadata={"declaration": Declaration(*args, **limits)})  # type: ignore[arg-type]


def _on_trips(assumed: Assumptions) -> bool:
    return assumed.freight == "trips"


def _on_tariff(assumed: Assumptions) -> bool:
    return assumed.freight == "tariff"


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """Costs and rates, at year 1's prices. The defaults give the paper's model and figures."""

    freight: str = _declare(
        "trips", "Paid as", "Freight", "", FREIGHT,
        "Your own trucks, out and back for each delivery (trips), or a carrier's charge for each "
        "delivery, one way (tariff).",
        choices={"trips": "Own trucks", "tariff": "Carrier"}, since=2,
    )  # fmt: skip
    fuel_per_km: float = _declare(
        3.5, "Fuel", "Fuel", "$ a km", FREIGHT, "Fuel for the distance driven, out and back.",
        maximum=1e6, km_power=-1, applies=_on_trips,
    )  # fmt: skip
    wage_per_km: float = _declare(
        1.2, "Wage", "Driver's wage", "$ a km", FREIGHT,
        "The driver's pay for the distance driven.",
        maximum=1e6, km_power=-1, applies=_on_trips,
    )  # fmt: skip
    toll_per_km: float = _declare(
        1.0, "Toll", "Tolls", "$ a km", FREIGHT,
        "The price of a toll, divided by the distance between tolls.",
        maximum=1e6, km_power=-1, applies=_on_trips,
    )  # fmt: skip
    rate_per_unit_km: float = _declare(
        0.0, "Rate", "Carrier's rate by distance", "$/unit/km", FREIGHT,
        "Under a tariff, the charge for taking one unit one km.",
        maximum=1e6, step=0.001, km_power=-1, applies=_on_tariff, since=2,
    )  # fmt: skip
    rate_per_unit: float = _declare(
        0.0, "Plus", "Carrier's rate for each unit", "$ a unit", FREIGHT,
        "Under a tariff, the charge for each unit, however far it goes.",
        maximum=1e9, applies=_on_tariff, since=2,
    )  # fmt: skip
    minimum_charge: float = _declare(
        0.0, "Minimum", "Carrier's minimum charge", "$ each", FREIGHT,
        "Under a tariff, the least that one delivery costs.",
        maximum=1e9, step=10, applies=_on_tariff, since=2,
    )  # fmt: skip
    vehicle_capacity: float | None = _declare(
        None, "A truck holds", "A truck holds", "units", DELIVERIES,
        "No lot is larger than this, unless the deliveries are given, and no tour carries more.",
        minimum=1e-6, step=100, optional=True,
        applies=lambda assumed: assumed.ordering != "given" or bool(assumed.vehicle_capacity),
    )  # fmt: skip
    deliveries_per_year: float | None = _declare(
        None, "Deliveries", "Deliveries to each branch", "a year", DELIVERIES,
        "Where the deliveries are given, the figure for every branch that has none of its own.",
        minimum=0.001, maximum=1e6, step=1, optional=True, since=2,
        applies=lambda assumed: assumed.ordering == "given",
    )  # fmt: skip
    order_cost: float = _declare(
        30.0, "Order", "Order cost", "$ each", DELIVERIES,
        "The cost of placing one order, without its trip. Dearer orders mean fewer, larger lots.",
        maximum=1e9, step=1, applies=lambda assumed: assumed.order_cost > 0,
    )  # fmt: skip
    holding_cost: float = _declare(
        0.1, "Holding", "Holding cost", "$/unit/year", DELIVERIES,
        "The cost of keeping one unit in stock for a year. Dearer stock means more deliveries.",
        maximum=1e9, step=0.01,
        applies=lambda assumed: assumed.holding_cost > 0 or assumed.safety_stock_weeks > 0,
    )  # fmt: skip
    opening_cost: float = _declare(
        50_000.0, "Investment", "Investment for each new center", "$", CENTERS,
        "Paid once to open a new center, unless the center has its own figure.", step=10_000,
    )  # fmt: skip
    running_cost: float = _declare(
        0.0, "Running", "Running cost of each center", "$ a year", CENTERS,
        "Rent, staff and upkeep of every open center, today's too, unless it has its own figure.",
        step=10_000,
    )  # fmt: skip
    growth_rate: float | tuple[float, ...] = _declare(
        0.075, "Prices rise", "Growth of prices", RATE, MONEY,
        "How fast costs, and so savings, grow. One rate, or one for each year (the last repeats).",
        minimum=-0.5, maximum=1, step=0.005, by_year=True,
    )  # fmt: skip
    discount_rate: float = _declare(
        0.10, "Discount", "Discount rate", RATE, MONEY,
        "The return you require on an investment, for the net present value.",
        maximum=1, step=0.005,
    )  # fmt: skip
    inbound_per_unit_km: float = _declare(
        0.0, "Inbound", "Inbound rate", "$/unit/km", MORE_COSTS,
        "Bringing one unit from the nearest plant to its center. It needs at least one plant.",
        maximum=1e6, step=0.0001, km_power=-1,
    )  # fmt: skip
    handling_cost: float = _declare(
        0.0, "Handling", "Handling cost", "$ a unit", MORE_COSTS,
        "For each unit that passes through a center, unless the center has its own figure.",
        maximum=1e9, since=2,
    )  # fmt: skip
    safety_stock_weeks: float = _declare(
        0.0, "Safety stock today", "Safety stock today", "weeks", MORE_COSTS,
        "The weeks of demand that today's centers keep in reserve, at the holding cost. Four "
        "equal centers need twice as much as one.",
        maximum=520, step=1, since=2,
    )  # fmt: skip
    opening_cost_per_unit: float = _declare(
        0.0, "Investment by size", "Investment by size", "$ a unit", MORE_COSTS,
        "Adds to a new center's investment, for each unit that it ships in its busiest year.",
        maximum=1e9, since=2,
    )  # fmt: skip
    closing_cost: float = _declare(
        0.0, "Closing a center", "Cost of closing a center", "$", MORE_COSTS,
        "Paid once for each of today's centers that closes, unless it has its own figure. "
        "Negative if its sale brings in more.",
        minimum=-1e12, step=10_000, since=2,
    )  # fmt: skip
    working_capital: float = _declare(
        0.0, "Working capital", "Working capital of each new center", "$", MORE_COSTS,
        "Tied up in each new center from the start, and returned at the horizon.",
        step=10_000, since=2,
    )  # fmt: skip
    horizon_years: int = _declare(
        15, "Horizon", "Horizon", "years", YEARS, "How many years of savings count.",
        minimum=1, maximum=100, step=1, whole=True,
    )  # fmt: skip
    demand_growth: float | tuple[float, ...] = _declare(
        0.0, "Demand grows", "Growth of demand", RATE, YEARS,
        "How fast every branch's demand grows. One rate, or one for each year (the last repeats).",
        minimum=-0.5, maximum=1, step=0.005, by_year=True, since=2,
    )  # fmt: skip
    build_months: float = _declare(
        0.0, "Time to build", "Time to build", "months", YEARS,
        "From paying the investment to the first day of savings.", maximum=240, step=1, since=2,
    )  # fmt: skip
    residual_share: float = _declare(
        0.0, "Residual value", "Residual value", SHARE, YEARS,
        "What the new centers are worth at the horizon, as a share of their opening cost.",
        maximum=1, step=0.05, since=2,
    )  # fmt: skip
    tax_rate: float = _declare(
        0.0, "Tax", "Tax rate", SHARE, YEARS,
        "The tax on profit. Losses are taken to be relieved against other profits.",
        maximum=0.99, step=0.01, since=2,
    )  # fmt: skip
    depreciation_years: int = _declare(
        10, "Depreciation", "Depreciation", "years", YEARS,
        "For tax, the opening cost is written off evenly over this many years.",
        minimum=1, maximum=100, step=1, whole=True, since=2,
        applies=lambda assumed: assumed.tax_rate > 0,
    )  # fmt: skip
    ordering: str = _declare(
        "eoq", "Size of a delivery", "Size of a delivery", "", RULES,
        "The economic order quantity (eoq); one that also counts the freight (transport-aware); a "
        "full truck (full-loads); or what follows from the deliveries a year (given). Applies to "
        "today too.",
        choices={
            "eoq": "Economic order quantity", "transport-aware": "Transport-aware",
            "full-loads": "Full truckloads", "given": "Deliveries as given",
        },
    )  # fmt: skip
    min_deliveries: float = _declare(
        0.0, "Min. deliveries", "Minimum deliveries", "a year", RULES,
        "Every branch gets at least this many deliveries, unless they are given.",
        maximum=1e5, step=1, applies=lambda assumed: assumed.ordering != "given",
    )  # fmt: skip
    max_distance_km: float | None = _declare(
        None, "Farthest", "Maximum distance", "km", RULES,
        "No branch may be farther than this from its center, one way. Today's network is exempt.",
        minimum=0.001, maximum=1e6, step=50, optional=True, km_power=1,
    )  # fmt: skip
    service_km: float | None = _declare(
        None, "Promise within", "Promised distance", "km", RULES,
        "The distance from its center, one way, within which demand counts as well served.",
        minimum=0.001, maximum=1e6, step=50, optional=True, km_power=1, since=4,
    )  # fmt: skip
    service_share: float = _declare(
        0.0, "Promised share", "Promised share of demand", SHARE, RULES,
        "At least this share of demand lies within the promised distance (service_km). Today's "
        "network is exempt.",
        maximum=1, step=0.01, since=4,
        applies=lambda assumed: bool(assumed.service_km or assumed.service_share),
    )  # fmt: skip
    center_capacity: float | None = _declare(
        None, "Capacity", "Capacity of each new center", "units/year", RULES,
        "The most that a new center can ship in any year, unless it has its own figure.",
        minimum=1e-6, maximum=1e15, step=100_000, optional=True,
    )  # fmt: skip
    distances: str = _declare(
        "straight", "Measured", "Distances", "", MEASURES,
        "In straight lines times the detour factor (straight), or along main roads and ferries "
        "(roads). A distance table wins wherever it has the trip.",
        choices={"straight": "In straight lines", "roads": "By road"}, since=3,
    )  # fmt: skip
    detour_factor: float = _declare(
        1.0, "Detour", "Detour factor", "× direct", MEASURES,
        "Road distance divided by the straight line, often 1.2 to 1.4.",
        minimum=1, maximum=5, step=0.05, applies=lambda assumed: not assumed.by_road,
    )  # fmt: skip
    cost_per_hour: float = _declare(
        0.0, "Time", "Cost of time", "$ an hour", MEASURES,
        "Each hour of driving, waiting and unloading, on top of the cost of the distance.",
        maximum=1e9, step=5, applies=_on_trips,
    )  # fmt: skip
    speed_kmh: float = _declare(
        60.0, "Speed", "Speed", "km/h", MEASURES,
        "Gives the driving time wherever no distance table has the minutes.",
        minimum=1, maximum=1_000, step=5, km_power=1, applies=_on_trips,
    )  # fmt: skip
    stop_minutes: float = _declare(
        0.0, "Each stop", "Time at each stop", "minutes", MEASURES,
        "Waiting and unloading at the branch, for each delivery.",
        maximum=1e5, step=5, applies=_on_trips,
    )  # fmt: skip
    currency: str = _declare(
        "$", "Currency", "Currency", "", MEASURES,
        "The symbol shown with money. Nothing is converted.",
        is_symbol=True, affects_plan=False,
    )  # fmt: skip
    distance_unit: str = _declare(
        "km", "Distance", "Distance unit", "", MEASURES,
        "The unit on screen and in reports. Files, --set and JSON always use km.",
        choices={"km": "km", "mi": "mi"}, affects_plan=False,
    )  # fmt: skip
    periods_per_cycle: int = _declare(
        13, "Periods", "Periods in a cycle", "a cycle", ROUTES,
        "The schedule repeats after this many periods, such as the 13 weeks of a quarter.",
        minimum=1, maximum=60, step=1, whole=True, applies=_on_trips,
    )  # fmt: skip
    cycles_per_year: float = _declare(
        4.0, "Cycles", "Cycles", "a year", ROUTES,
        "How often the schedule repeats. Every branch is visited at least once a cycle.",
        minimum=0.25, maximum=366, step=1, applies=_on_trips,
    )  # fmt: skip
    fleet_size: int | None = _declare(
        None, "Fleet", "Fleet", "per center", ROUTES,
        "The vehicles at each center of the plan. Each makes one tour a period.",
        minimum=1, maximum=100_000, step=1, whole=True, optional=True, applies=_on_trips,
    )  # fmt: skip
    max_tour_hours: float | None = _declare(
        None, "Longest tour", "Longest tour", "hours", ROUTES,
        "Driving and stops together. Today's tours may be as long as its farthest branch needs.",
        minimum=0.01, maximum=1e5, step=1, optional=True, applies=_on_trips,
    )  # fmt: skip
    yearly_budget: float | None = _declare(
        None, "Yearly budget", "Yearly budget of a roll-out", "$", ROLLOUT,
        "The most opening cost that a roll-out may start in one year, in today's money. What is "
        "not spent does not carry over.",
        maximum=1e15, step=100_000, optional=True, affects_plan=False, since=5,
    )  # fmt: skip
    actual_freight: float | None = _declare(
        None, "Last year's freight bill", "Last year's freight bill", "$", REALITY,
        "What deliveries to these branches really cost last year, to check the model against.",
        minimum=1, maximum=1e15, step=100_000, optional=True, affects_plan=False,
    )  # fmt: skip

    # Whose a figure is, where its value does not tell: see `source_of`.
    sources: tuple[tuple[str, Source], ...] | None = field(default=None, compare=False, repr=False)

    def __new__(cls, **values: Any) -> Self:
        # A figure that is passed is the user's, even if it equals the example.
        assumptions = super().__new__(cls)
        vars(assumptions)["_passed"] = tuple(values)
        return assumptions

    def __post_init__(self) -> None:
        for name, declared in DECLARATIONS.items():
            object.__setattr__(self, name, declared.checked(name, getattr(self, name)))
        passed = [(name, USER) for name in vars(self).pop("_passed") if name in DECLARATIONS]
        sources = dict(passed if self.sources is None else self.sources)
        if not set(sources.values()) <= {USER, DERIVED, EXAMPLE}:
            raise InputError(f"A figure's source must be {USER}, {DERIVED} or {EXAMPLE}.")
        telling = sorted(each for each in sources.items() if each[1] != self._by_value(each[0]))
        object.__setattr__(self, "sources", tuple(telling))
        for name in _LOT_COSTS if self.sizes_lots else ():
            if getattr(self, name) < _LEAST_LOT_COST:
                raise InputError(
                    f"{DECLARATIONS[name].title} ({name}) must be at least {_LEAST_LOT_COST:f} "
                    "while it decides the size of a delivery. Enter it, or deliver in full loads "
                    "or as given."
                )
        if self.ordering == "full-loads" and not self.vehicle_capacity:
            raise InputError(
                "Full truckloads need to know what a truck holds (vehicle_capacity). Enter that, "
                "or choose another size of delivery."
            )

    def _by_value(self, name: str) -> Source:
        return EXAMPLE if getattr(self, name) == DEFAULTS[name] else USER

    def source_of(self, name: str) -> Source:
        """The user's own figure, one derived from theirs, or an example that they never gave."""
        return dict(self.sources or ()).get(name) or self._by_value(name)

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in DECLARATIONS}

    @property
    def full_truck_rate(self) -> float | None:
        """For a unit and a km, if the user has said what a truck costs and holds."""
        if not self.vehicle_capacity or any(self.source_of(name) == EXAMPLE for name in FARE):
            return None
        if self.freight == "tariff":
            return self.fare_per_km / self.vehicle_capacity
        # Own trucks come back empty, as they do from a branch.
        return 2 * (self.fare_per_km + self.cost_per_hour / self.speed_kmh) / self.vehicle_capacity

    @property
    def by_road(self) -> bool:
        return self.distances == "roads"

    @property
    def sizes_lots(self) -> bool:
        """Whether the order and holding costs decide how often a branch is delivered."""
        return self.ordering in _SIZING

    @property
    def fare_per_km(self) -> float:
        """The paper's f."""
        return self.fuel_per_km + self.wage_per_km + self.toll_per_km

    @property
    def has_one_truck_price(self) -> bool:
        """Whether the fuel's figure stands for the whole of a truck's cost."""
        return self.freight == "trips" and not (self.wage_per_km or self.toll_per_km)

    @property
    def growth_rates(self) -> tuple[float, ...]:
        return self.rates("growth_rate")

    def rates(self, name: str) -> tuple[float, ...]:
        """Of an assumption that may go by year."""
        value = getattr(self, name)
        return value if isinstance(value, tuple) else (value,)

    def index(self, name: str) -> Floats:
        """1 now, and what those rates make of it by each year's end. The last rate repeats."""
        rates = self.rates(name)
        yearly = [1 + rates[min(year, len(rates) - 1)] for year in range(self.horizon_years)]
        return np.cumprod([1.0, *yearly], dtype=np.float64)

    @cached_property
    def demand_levels(self) -> Floats:
        """Demand in years 1 to T, as a multiple of year 1's."""
        return frozen(self.index("demand_growth")[:-1])

    @cached_property
    def peak_level(self) -> float:
        return float(self.demand_levels.max())

    def scaled(self, factors: Mapping[str, float]) -> Assumptions:
        """A copy with these prices multiplied. It is for risks, so it may leave their ranges."""
        changed = copy.copy(self)
        for name, factor in factors.items():
            object.__setattr__(changed, name, getattr(self, name) * factor)
        return changed

    def updated(self, changes: Mapping[str, Any], source: Source = USER) -> Assumptions:
        """A copy with these values, by name. An unknown name is refused."""
        checked = {name: declaration_of(name).checked(name, v) for name, v in changes.items()}
        sources = {**dict(self.sources or ()), **dict.fromkeys(checked, source)}
        if checked.get("ordering") in _SIZING:
            # These were left out while they decided nothing.
            for name in (each for each in _LOT_COSTS if sources.get(each) == DERIVED):
                checked[name], sources[name] = DEFAULTS[name], EXAMPLE
        changed = replace(self, **checked, sources=tuple(sources.items()))
        if sources.get(_INBOUND) != DERIVED or _INBOUND in checked:
            return changed
        # A rate that came from the truck's price follows that price.
        rate = changed.full_truck_rate
        return changed.updated({_INBOUND: rate or 0.0}, EXAMPLE if rate is None else DERIVED)


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(Assumptions) if each.metadata
}
DEFAULTS = {each.name: each.default for each in fields(Assumptions) if each.metadata}


def declaration_of(name: str) -> Declaration:
    if name not in DECLARATIONS:
        close = get_close_matches(name, DECLARATIONS, n=1)
        hint = f"Did you mean {close[0]}?" if close else f"Use {', '.join(DECLARATIONS)}."
        raise InputError(f"There is no assumption called {quote(name)}. {hint}")
    return DECLARATIONS[name]
