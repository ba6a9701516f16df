"""The service promise: a share of demand lies within so many km of its center."""

from __future__ import annotations

import math

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.study import Study
from mfa.study.units import Units

# Sums of demand, and distances recomputed elsewhere, differ in their last digits.
_ROUNDING = 1e-9


def is_promised(study: Study) -> bool:
    return bool(study.assumptions.service_km and study.assumptions.service_share)


def is_far(study: Study, out_km: Floats) -> Flags:
    return out_km > (study.assumptions.service_km or np.inf) * (1 + _ROUNDING)


def share_within(study: Study, out_km: Floats) -> float:
    demand = study.branches.annual_demand
    return float(1 - demand[is_far(study, out_km)].sum() / demand.sum())


def keeps_promise(study: Study, out_km: Floats) -> bool:
    share = study.assumptions.service_share
    return not is_promised(study) or share_within(study, out_km) >= share - _ROUNDING


def reach_of_each(study: Study, out_km: Floats) -> Floats:
    """How far each branch may be from its center, so that limit and promise both hold.

    The promise falls on the nearest branches, and then on those with the most demand for each km
    that they are beyond it.
    """
    assumed, demand = study.assumptions, study.branches.annual_demand
    reach = np.full(len(demand), assumed.max_distance_km or np.inf)
    if assumed.service_km and assumed.service_share:
        beyond = out_km - assumed.service_km
        order = np.argsort(np.where(beyond > 0, beyond / (demand + 1e-12), beyond), kind="stable")
        order = order[demand[order] > 0]
        needed = (assumed.service_share - _ROUNDING / 2) * demand.sum()
        held = order[: np.searchsorted(demand[order].cumsum(), needed) + 1]
        reach[held] = np.minimum(reach[held], assumed.service_km)
    return reach


def share_text(share: float) -> str:
    """Rounded down, so that it can be promised."""
    return f"{math.floor(share * 1_000 + _ROUNDING * 100) / 10:g}%"


def promise_text(study: Study) -> str:
    assumed = study.assumptions
    within = Units.of(assumed).distance(assumed.service_km or 0.0)
    return f"{round(assumed.service_share * 100, 4):g}% of demand within {within}"
