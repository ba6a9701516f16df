"""Recommend, beside free placement of as many new centers around the same ones of today's."""

from __future__ import annotations

import sys
import time
from dataclasses import replace

import numpy as np

import mfa
from mfa.geography.towns import towns

_CASES = (("US", 3_000), ("DE", 3_000), ("BR", 3_000), ("ES", 500), ("AU", 500))
_BY_TRUCK = {
    "fuel_per_km": 1.5, "wage_per_km": 0, "toll_per_km": 0, "ordering": "full-loads",
    "vehicle_capacity": 26, "min_deliveries": 52, "running_cost": 2e6, "opening_cost": 1e7,
    "inbound_per_unit_km": 0.06, "growth_rate": 0.02,
}  # fmt: skip
_WITH_EVERYTHING = {
    **_BY_TRUCK, "handling_cost": 4, "holding_cost": 100, "safety_stock_weeks": 3,
    "opening_cost_per_unit": 10, "closing_cost": 1e6, "working_capital": 5e5, "tax_rate": 0.25,
    "demand_growth": 0.03, "residual_share": 0.3, "build_months": 9,
}  # fmt: skip
_COSTS: dict[str, dict[str, object]] = {
    "Trucks": _BY_TRUCK,
    "Everything": _WITH_EVERYTHING,
    "Trucks by road": {**_BY_TRUCK, "distances": "roads"},
}


def study_in(country: str, size: int, assumed: dict[str, object]) -> mfa.Study:
    """The country's largest towns, with today's centers and the plants in two of them."""
    places = towns().query("country == @country").head(size)
    north, east = places["latitude"].to_numpy(), places["longitude"].to_numpy()
    demand = np.random.default_rng(0).lognormal(6, 0.6, len(places))
    branches = mfa.Branches(list(map(str, range(len(places)))), north, east, demand)
    today = [mfa.Center(f"Today {i}", north[i], east[i], today=True) for i in (0, 20)]
    plants = tuple(center.as_plant() for center in today)
    return mfa.Study(branches, today, mfa.Assumptions().updated(assumed), plants=plants)


def _row(country: str, size: int, label: str, assumed: dict[str, object]) -> str:
    study = study_in(country, size, assumed)
    started = time.perf_counter()
    result = mfa.recommend(study)
    seconds = time.perf_counter() - started
    new = sum(center.movable for center in result.study.centers)
    free = mfa.optimise(replace(result.study, solution=None), place=new) if new else result
    return (
        f"| {country}, {len(study.branches):,} | {label} | {new} | {seconds:.1f} s "
        f"| {time.perf_counter() - started - seconds:.1f} s "
        f"| {result.present_cost / free.present_cost - 1:+.2%} |"
    )


def main(wanted: str = "") -> None:
    print("| Branches | Costs | New centers | Recommend | Free placement | Cost above it |")
    print("|---|---|--:|--:|--:|--:|")
    for country, size in _CASES:
        for label, assumed in _COSTS.items():
            if wanted in country:
                print(_row(country, size, label, assumed), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
