"""What the browser is given: costs on a grid, a table of paybacks, and each center's towns."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.centers import outlay_to_open
from mfa.investment.appraisal import Result
from mfa.investment.finance import InvestmentCase
from mfa.solve.zones.estimates import Estimates, Reach, estimators
from mfa.solve.zones.grid import SiteGrid, grid_over
from mfa.solve.zones.towns import NEAR, WIDE, Zone
from mfa.study import Center
from mfa.study.units import Units

_MOST_CENTERS = 60
# A site is 14 bits of its cost's logarithm and two flags; forecasts.js unpacks it.
_COST_STEPS, _ROUGH, _RULED = 2**14 - 1, 2, 1
# A cost this far off its neighbours' line warns that interpolation may be off by half as much.
_ROUGH_SHARE = 0.01
_SAVINGS_TABLED, _SHARES_TABLED = 40, 6
_AT_ONCE_YEARS = 1e-4


def grids(result: Result, reaches: list[Reach]) -> dict[str, Any]:
    study, found = result.study, estimators(result, _MOST_CENTERS)
    grid, centers = grid_over(study.branches, study.assumptions.by_road), {}
    kept = any(center.open and center.today for center in study.centers)
    by_size = kept and bool(study.assumptions.opening_cost_per_unit)
    costs = [result.plan.annual_cost]
    for index, estimator in found.items():
        estimates = estimator.over(reaches)
        costs += [estimates.cost.min(), estimates.cost.max()]
        centers[study.centers[index].key] = {
            **_packed(grid, estimates),
            "newShares": _bytes((255 * estimates.new_share).round(), "u1") if by_size else None,
            "paysBelow": [estimator.paying_below(share) for share in (0, 1)],
        }
    shares = np.linspace(0, 1, _SHARES_TABLED) if by_size else np.ones(1)
    return {
        "latitudes": grid.latitudes.tolist(),
        "longitudes": grid.longitudes.tolist(),
        "centers": centers,
        "todaysCost": result.baseline.annual_cost,
        "paybacks": _paybacks(result, min(costs), max(costs), shares),
        "horizon": study.assumptions.horizon_years,
        "currency": Units.of(study.assumptions).prefix,
        "zones": [NEAR, WIDE],
    }


def _bytes(values: Floats, kind: str) -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()


def _packed(grid: SiteGrid, estimates: Estimates) -> dict[str, Any]:
    logarithms = np.log(np.maximum(estimates.cost, 1e-9))
    low, step = float(logarithms.min()), float(np.ptp(logarithms)) / _COST_STEPS or 1.0
    rough = grid.off_line(estimates.cost) > _ROUGH_SHARE * estimates.cost
    codes = 4 * ((logarithms - low) / step).round() + _ROUGH * rough + _RULED * estimates.ruled
    return {"low": low, "step": step, "codes": _bytes(codes, "<u2")}


def _paybacks(result: Result, least: float, most: float, shares: Floats) -> dict[str, Any]:
    """One over the years to break even, which is nearly linear in the saving; 0 for never."""
    study, plan, today = result.study, result.plan, result.baseline.annual_cost
    transport = plan.by_year["transport"]
    growth = transport / transport[0] if transport[0] else study.assumptions.demand_levels
    highest = today - least
    lowest = max(today - most, min(-abs(highest), highest - 0.1 * today))
    savings = np.linspace(lowest, max(highest, lowest + 1e-6 * today), _SAVINGS_TABLED)

    def pace(saving: float, share: float) -> float:
        new = outlay_to_open(study, Center("Any", 0, 0), share * plan.loads.sum())
        yearly = result.finance.ledger.savings + (saving - result.finance.annual_saving) * growth
        outlay = plan.outlay._replace(opening_by_size=new.opening_by_size)
        years = InvestmentCase.of(yearly, outlay, study.assumptions).break_even_years
        return 0.0 if years is None else 1 / max(years, _AT_ONCE_YEARS)

    paces = [pace(saving, share) for share in shares for saving in savings]
    return {"savings": savings.tolist(), "shares": shares.tolist(), "paces": paces}


def towns(zone: Zone, units: Units) -> dict[str, Any]:
    rows = [
        {
            "name": each.town.name,
            "position": [each.town.longitude, each.town.latitude],
            "zone": zone.within(each),
            "cost": each.annual_cost,
            "extra": units.money(each.annual_cost - zone.least_cost, signed=True),
        }
        for each in zone.towns
    ]
    return {"least": zone.least_cost, "towns": rows}
