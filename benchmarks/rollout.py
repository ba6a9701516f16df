"""python -m benchmarks.rollout: timing a plan's changes, for 3,000 towns over 15 years."""

from __future__ import annotations

import time
from typing import Any

import mfa
from benchmarks.markdown import header, row
from mfa.engines.watch import Watch
from mfa.geography.towns import towns
from mfa.solve.phasing import phased
from mfa.solve.request import DEFAULT_TIME_LIMIT
from mfa.solve.rollout import with_rollout

BRANCHES = 3_000
_ASSUMED: dict[str, Any] = {
    "fuel_per_km": 1.6, "wage_per_km": 0, "toll_per_km": 0, "vehicle_capacity": 33,
    "ordering": "full-loads", "min_deliveries": 4, "holding_cost": 20, "running_cost": 6e6,
    "opening_cost": 8e6, "demand_growth": 0.08, "growth_rate": 0.02, "tax_rate": 0.25,
}  # fmt: skip
_BUDGET = {"yearly_budget": 8e6}
# What differs, the number of changes, and its assumptions.
_CASES: tuple[tuple[str, int, dict[str, Any]], ...] = (
    ("Growing demand", 10, {}),
    ("A budget for one center a year", 10, _BUDGET),
    ("The budget, and 9 months to build", 10, _BUDGET | {"build_months": 9}),
    ("The budget, and safety stock", 10, _BUDGET | {"safety_stock_weeks": 4}),
    ("The budget, and capacities", 10, _BUDGET | {"center_capacity": 2.5e5}),
    ("The budget", 20, _BUDGET),
)


def planned(changes: int, assumed: dict[str, Any]) -> mfa.Study:
    """The largest towns of the US, served from two centers. The plan closes one of them."""
    places = towns().query("country == 'US' and 24 < latitude < 50").head(BRANCHES)
    north, east, names = (places[column].to_numpy() for column in ("latitude", "longitude", "name"))
    demand = places["population"].to_numpy() / 250
    branches = mfa.Branches(list(map(str, range(BRANCHES))), north, east, demand)
    centers = [
        mfa.Center("Kept", 39.8, -86.2, today=True),
        mfa.Center("Closed", 41.1, -104.8, today=True, open=False),
    ]
    for name, latitude, longitude in zip(names, north, east, strict=True):
        apart = all(abs(c.latitude - latitude) + abs(c.longitude - longitude) > 6 for c in centers)
        if apart and len(centers) <= changes:
            centers.append(mfa.Center(name, latitude, longitude))
    return mfa.Study(branches, centers, mfa.Assumptions(**_ASSUMED | assumed))


def main() -> None:
    print(header("Case", "Changes", "Seconds", "Proven", "NPV", "All at once, with no budget"))
    for name, changes, assumed in _CASES:
        study, began = planned(changes, assumed), time.perf_counter()
        rolled = with_rollout(study, Watch.lasting(DEFAULT_TIME_LIMIT))
        seconds, result = time.perf_counter() - began, phased(mfa.appraise(rolled))
        assert rolled.rollout is not None
        values = (f"{each.finance.npv / 1e6:,.1f}M" for each in (result, result.all_at_once))
        proven = "yes" if rolled.rollout.proven else "no"
        print(row(name, len(rolled.rollout.times), f"{seconds:.1f}", proven, *values), flush=True)


if __name__ == "__main__":
    main()
