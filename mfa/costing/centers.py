"""Each center's figures: its own where it has them, and otherwise the study's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Floats
from mfa.study import Center, Study


class Outlay(NamedTuple):
    """What is paid once to change the network. An amount may be an array, of cases."""

    opening: Floats | float = 0.0
    # The opening cost that grows with size, for year 1's demand.
    opening_by_size: Floats | float = 0.0
    closing: Floats | float = 0.0
    working_capital: Floats | float = 0.0


def figure(study: Study, center: Center, name: str) -> float:
    own: float | None = getattr(center, name)
    if own is not None:
        return own
    return 0.0 if name == "opening_cost" and center.today else getattr(study.assumptions, name)


def capacity(study: Study, center: Center) -> float:
    """Infinite where there is no limit."""
    usual = None if center.today else study.assumptions.center_capacity
    own = usual if center.capacity is None else center.capacity
    return np.inf if own is None else own


def largest_load(study: Study, center: Center) -> float:
    """The most demand of year 1 that still fits the center in the busiest year."""
    return capacity(study, center) / study.assumptions.peak_level


def outlay_to_open(study: Study, center: Center, load: float) -> Outlay:
    assumed, new = study.assumptions, not center.today
    return Outlay(
        opening=figure(study, center, "opening_cost"),
        opening_by_size=assumed.opening_cost_per_unit * load * new,
        working_capital=assumed.working_capital * new,
    )


def outlay_to_close(study: Study, center: Center) -> Outlay:
    return Outlay(closing=figure(study, center, "closing_cost") if center.today else 0.0)


def outlay_for(study: Study, open_centers: Sequence[int], loads: Floats) -> Outlay:
    """To go from today's network to this one."""
    parts = [outlay_to_open(study, study.centers[i], float(loads[i])) for i in open_centers]
    closing = [i for i in study.today_indices if i not in open_centers]
    parts += [outlay_to_close(study, study.centers[i]) for i in closing]
    return Outlay(*(float(sum(amounts)) for amounts in zip(*parts, strict=True)))


def paid_at_once(study: Study, outlay: Outlay) -> float:
    by_size = outlay.opening_by_size * study.assumptions.peak_level
    return float(outlay.opening + by_size + outlay.closing + outlay.working_capital)
