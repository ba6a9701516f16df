"""Branch lists of any size, for the benchmarks: real US towns, scattered a little when repeated."""

from __future__ import annotations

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
    return starting_study(branches, Assumptions()).with_center("Current center", guessed=False)
