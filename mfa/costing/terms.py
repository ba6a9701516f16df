"""The yearly costs, each declared once. Whatever prices, solves for or lists costs loops over them.

A term's `formula` is its price again, for the workbook. There `{name}` is an assumption, or the
center's own figure in its place, and `[name]` is a quantity that the term's kind offers. Write
IF where you would write MAX, since a formula may be applied to whole columns.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from mfa.basics.arrays import Floats
from mfa.costing.centers import figure
from mfa.costing.distances import supply_km
from mfa.costing.service import Service
from mfa.study import Center, Study


@dataclass(frozen=True)
class CostTerm:
    """The JSON and a plan call it `<key>_cost`."""

    key: str
    label: str
    formula: str


@dataclass(frozen=True)
class DeliveryTerm(CostTerm):
    """For each branch, priced afresh at each year's demand.

    It offers [D], [N], the distance [km], and [freight], which is a year of the charge.
    """

    price: Callable[[Service], Floats]


@dataclass(frozen=True)
class UnitTerm(CostTerm):
    """For each unit that passes through a center. It offers [supply_km]."""

    price: Callable[[Study, Center], float]


@dataclass(frozen=True)
class CenterTerm(CostTerm):
    """For each open center, whatever it ships."""

    price: Callable[[Study, Center], float]


@dataclass(frozen=True)
class PooledTerm(CostTerm):
    """For each unit of demand in today's network. Another network pays by the square-root law."""

    price: Callable[[Study], float]


def _inbound(study: Study, center: Center) -> float:
    rate = study.assumptions.inbound_per_unit_km
    return rate and rate * min(supply_km(study, center), default=0.0)


TERMS: list[CostTerm] = [
    DeliveryTerm("transport", "Transport", "[freight]", lambda service: service.transport),
    DeliveryTerm(
        "inventory", "Inventory", "[N]*{order_cost}+IF([D]>0,{holding_cost}*[D]/[N]/2,0)",
        lambda service: service.ordering.cost,
    ),
    CenterTerm(
        "running", "Running", "{running_cost}",
        lambda study, center: figure(study, center, "running_cost"),
    ),
    UnitTerm("inbound", "Inbound", "[supply_km]*{inbound_per_unit_km}", _inbound),
    UnitTerm(
        "handling", "Handling", "{handling_cost}",
        lambda study, center: figure(study, center, "handling_cost"),
    ),
    PooledTerm(
        "safety_stock", "Safety stock", "{safety_stock_weeks}/52*{holding_cost}",
        lambda study: study.assumptions.safety_stock_weeks / 52 * study.assumptions.holding_cost,
    ),
]  # fmt: skip

Kind = TypeVar("Kind", bound=CostTerm)


def terms_of(kind: type[Kind]) -> list[Kind]:
    return [term for term in TERMS if isinstance(term, kind)]
