"""Whether the case can be decided on the user's own figures, and if so which way."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from mfa.costing.service import service_for
from mfa.investment.appraisal import Result
from mfa.investment.simulation import simulation_of
from mfa.study import ASSUMED_DEMAND, Study
from mfa.study.assumptions import DECLARATIONS, EXAMPLE, FARE, TARIFF

Decision = Literal["go", "close-call", "keep", "incomplete"]

SURE_ENOUGH = 0.8
# An example decides the lots if being off by this factor would move the freight by that share.
_OFF_BY, _NOTICEABLE = 4.0, 0.02


@dataclass(frozen=True)
class Need:
    """Something that could decide the case, and that the user has not given."""

    what: str
    assumptions: tuple[str, ...] = ()


def is_example(study: Study, name: str) -> bool:
    """The sample is the paper's own case, so the paper's figures are its own."""
    return not study.is_sample and study.assumptions.source_of(name) == EXAMPLE


def needs(result: Result) -> list[Need]:
    study, assumed = result.study, result.study.assumptions
    if study.is_sample:
        return []

    def examples(*names: str) -> tuple[str, ...]:
        return tuple(name for name in names if is_example(study, name))

    def unpriced(name: str, among: list[bool]) -> tuple[str, ...]:
        centers = [center for center, counts in zip(study.centers, among, strict=True) if counts]
        all_own = centers and all(getattr(center, name) is not None for center in centers)
        return () if all_own else examples(name)

    found = []
    if any(center.guessed for center in study.centers):
        found.append(Need("where today's centers are"))
    if study.branches.demand_assumed and study.branches.annual_demand[0] == ASSUMED_DEMAND:
        found.append(Need("what a branch needs in a year"))
    # A tariff need not have all three parts, but a truck's price is the sum of its own.
    price = examples(*FARE)
    if assumed.freight == "tariff":
        price = TARIFF if examples(*TARIFF) == TARIFF else ()
    lots = examples("order_cost", "holding_cost")
    in_play = [center.open or center.optional or center.today for center in study.centers]
    new = [plays and not c.today for c, plays in zip(study.centers, in_play, strict=True)]
    wanted = {
        "your freight price": price,
        "what a truck holds or how often you deliver": lots if _lots_decide(result, lots) else (),
        "a center's yearly rent": unpriced("running_cost", in_play),
        "the cost of opening a center": unpriced("opening_cost", new),
        "the cost of bringing goods to a center": examples("inbound_per_unit_km"),
    }
    found += [Need(what, names) for what, names in wanted.items() if names]
    if assumed.inbound_per_unit_km and not study.plants:
        found.append(Need("where goods come from"))
    return found


def _lots_decide(result: Result, names: tuple[str, ...]) -> bool:
    study, today = result.study, result.baseline
    if not (names and study.assumptions.sizes_lots):
        return False
    trips = today.service.trips._replace(scheduled=None)
    low, high = (
        service_for(
            study, trips, prices=study.assumptions.scaled({names[0]: factor})
        ).transport.sum()
        for factor in (1 / _OFF_BY, _OFF_BY)
    )
    return bool(abs(high - low) > _NOTICEABLE * max(high, low))


def example_values(result: Result) -> list[str]:
    """The examples that the figures rest on, whether or not they could decide the case."""
    study, assumed = result.study, result.study.assumptions
    closing = [center for center in study.centers if center.today and not center.open]
    matters = {
        **{name: True for need in needs(result) for name in need.assumptions},
        **dict.fromkeys(("growth_rate", "discount_rate", "horizon_years"), True),
        "detour_factor": not study.roads,
        "closing_cost": any(center.closing_cost is None for center in closing),
        "depreciation_years": True,
        "speed_kmh": assumed.cost_per_hour > 0,
    }
    if assumed.safety_stock_weeks:
        matters["holding_cost"] = True
    return [
        name
        for name, declared in DECLARATIONS.items()
        if matters.get(name) and declared.applies(assumed) and is_example(study, name)
    ]


def decision(result: Result) -> Decision:
    if needs(result):
        return "incomplete"
    if result.finance.npv <= 0:
        return "keep"
    return "go" if simulation_of(result).chance_npv_positive >= SURE_ENOUGH else "close-call"
