"""Small studies that can be worked by hand."""

import math
from dataclasses import replace

import numpy as np

from mfa import Assumptions, Branches, Center, Plant, Study
from mfa.geography.towns import towns

KM_PER_DEGREE = 6371 * math.pi / 180
# With the paper's order and holding costs, this demand means exactly 10 deliveries a year.
TEN_DELIVERIES = 60_000


def on_equator(branches, centers, *, today=0.0, demand=TEN_DELIVERIES, **assumed):
    """Branches b0, b1... and centers by longitude, so every distance is a difference."""
    demands = demand if isinstance(demand, list) else [demand] * len(branches)
    ids = [f"b{index}" for index in range(len(branches))]
    sites = [c if isinstance(c, Center) else Center(f"C{i}", 0, c) for i, c in enumerate(centers)]
    return Study(
        Branches(ids, [0] * len(ids), branches, demands),
        [Center("Today", 0, today, today=True, open=False), *sites],
        Assumptions(**assumed),
    )


def served_by(result):
    return [result.study.centers[index].name for index in result.plan.assignment]


def with_everything(seed, branches=6, centers=4, **changes):
    """A seeded study in which every assumption that has a price is away from its default."""
    random = np.random.default_rng(seed)

    def about(value):
        return float(value * random.uniform(0.5, 1.5))

    def somewhere():
        return random.uniform(42, 52), random.uniform(-2, 18)

    assumed = {
        "freight": ("trips", "tariff")[seed % 2],
        "ordering": ("eoq", "transport-aware", "given", "full-loads")[seed // 2 % 4],
        "growth_rate": (about(0.04), -about(0.02), about(0.03)),
        "demand_growth": (about(0.2), about(0.1), about(0.05) * (-1) ** (seed // 3)),
        "horizon_years": int(random.integers(4, 8)),
        "depreciation_years": int(random.integers(2, 10)),
        "closing_cost": about(40_000) * (-1) ** (seed // 4),
        "detour_factor": 1 + about(0.25),
        **{name: about(value) for name, value in _TYPICAL.items()},
    }
    north, east = np.transpose([somewhere() for _ in range(branches)])
    deliveries = [about(30) if index % 2 else math.nan for index in range(branches)]
    demand = [about(4_000) * random.choice([0.1, 1, 2]) for _ in range(branches)]
    sites = [Center(f"C{i}", *somewhere(), today=i < 2, open=i > 0) for i in range(centers)]
    sites[0] = replace(sites[0], closing_cost=about(-90_000), handling_cost=about(2))
    sites[-1] = replace(
        sites[-1], opening_cost=about(3e4), running_cost=about(9e3), handling_cost=1
    )
    return Study(
        Branches(list(map(str, range(branches))), north, east, demand, deliveries=deliveries),
        sites,
        Assumptions(**assumed | changes),
        plants=(Plant("North", *somewhere()), Plant("South", *somewhere())),
    )


_TYPICAL = {
    "fuel_per_km": 1.1, "wage_per_km": 0.9, "toll_per_km": 0.3, "rate_per_unit_km": 0.03,
    "rate_per_unit": 1, "minimum_charge": 2_500, "vehicle_capacity": 400, "deliveries_per_year": 24,
    "order_cost": 90, "holding_cost": 25, "opening_cost": 60_000, "running_cost": 8_000,
    "discount_rate": 0.08, "inbound_per_unit_km": 0.002, "handling_cost": 1.5,
    "safety_stock_weeks": 4, "opening_cost_per_unit": 3, "working_capital": 20_000,
    "build_months": 11, "residual_share": 0.3, "tax_rate": 0.25, "min_deliveries": 5,
    "cost_per_hour": 20, "speed_kmh": 70, "stop_minutes": 40,
}  # fmt: skip


def in_france(**changes):
    """The 80 largest towns, served weekly from Paris and Brest, on a manager's own figures."""
    places = towns().query("country == 'FR' and latitude > 42 and longitude < 8").head(80)
    north, east, names = (places[column].tolist() for column in ("latitude", "longitude", "name"))
    branches = Branches(list(map(str, range(80))), north, east, [400] * 80, names=names)
    today = [Center("Paris", 48.85, 2.35, today=True), Center("Brest", 48.39, -4.49, today=True)]
    assumed = {
        "fuel_per_km": 1.6, "wage_per_km": 0, "toll_per_km": 0, "vehicle_capacity": 33,
        "ordering": "full-loads", "min_deliveries": 52, "running_cost": 350_000,
        "opening_cost": 600_000, "inbound_per_unit_km": 0.097,
    }  # fmt: skip
    return Study(branches, today, Assumptions(**assumed | changes), plants=(today[0].as_plant(),))


def growing(seed, new=4, branches=25, **changes):
    """One center to keep, one to close and some to open, which pay only as demand grows."""
    random = np.random.default_rng(seed)
    north, east = random.uniform((40, -5), (54, 25), (branches + new + 2, 2)).T
    demand = random.uniform(2e3, 6e4, branches) * 25 / branches
    sites = [
        Center(
            f"C{i}", north[-i - 1], east[-i - 1], today=i < 2, open=i > 0,
            opening_cost=random.uniform(5e4, 2e5) * (i > 1 or seed % 4 != 1),
            running_cost=random.uniform(5e4, 3e5),
        )
        for i in range(new + 2)
    ]  # fmt: skip
    assumed = {
        "demand_growth": 0.3, "growth_rate": 0.02, "horizon_years": 6, "ordering": "full-loads",
        "vehicle_capacity": 8_000, "tax_rate": 0.25, "depreciation_years": 4,
        "closing_cost": 50_000, "build_months": 4 * (seed % 2),
    }  # fmt: skip
    places = Branches(list(map(str, range(branches))), north[:branches], east[:branches], demand)
    return Study(places, sites, Assumptions(**assumed | changes))
