"""Branch lists of any size, for the benchmarks: real US towns, scattered a little when repeated."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mfa import Assumptions, Branches, Study
from mfa.geography.towns import towns
from mfa.solve.starting import starting_study


def branch_frame(size: int) -> pd.DataFrame:
    known = towns().query("country == 'US' and 24 < latitude < 50 and longitude > -125")
    generator = np.random.default_rng(0)
    rows = known.iloc[np.arange(size) % len(known)]
    scatter = generator.normal(0, 0.05, (2, size)) * (np.arange(size) >= len(known))
    return pd.DataFrame(
        {
            "id": [f"{number:06}" for number in range(size)],
            "name": rows["name"].to_numpy(),
            "latitude": (rows["latitude"].to_numpy() + scatter[0]).round(5),
            "longitude": (rows["longitude"].to_numpy() + scatter[1]).round(5),
            "demand": generator.integers(10_000, 30_000, size),
        }
    )


def study_of(size: int) -> Study:
    """With six proposed centers, and today's in the middle."""
    frame = branch_frame(size)
    numbers = (frame[name].to_numpy(float) for name in ("latitude", "longitude", "demand"))
    north, east, demand = numbers
    branches = Branches(frame["id"].tolist(), north, east, demand, names=frame["name"].tolist())
    today, *proposed = starting_study(branches, Assumptions()).centers
    centers = [
        replace(today, open=False, guessed=False),
        *(replace(c, named=True) for c in proposed),
    ]
    return Study(branches, centers)


def company_of(size: int, **changes: Any) -> Study:
    """The same branches, with every cost and every rule of the ledger switched on."""
    study = study_of(size)
    assumed = {
        "freight": "tariff", "rate_per_unit_km": 0.002, "rate_per_unit": 0.05,
        "minimum_charge": 150, "ordering": "transport-aware", "holding_cost": 1.5,
        "min_deliveries": 4, "vehicle_capacity": 5_000, "handling_cost": 0.1,
        "safety_stock_weeks": 3, "inbound_per_unit_km": 0.0003, "opening_cost": 4e6,
        "running_cost": 6e5, "opening_cost_per_unit": 0.3, "closing_cost": 5e5,
        "working_capital": 2e5, "demand_growth": 0.03, "growth_rate": 0.02, "tax_rate": 0.25,
        "residual_share": 0.3, "build_months": 9,
    }  # fmt: skip
    study = study.with_assumptions(**assumed | changes)
    return study.changed(plants=[study.center("Current center").as_plant()])
