"""The assumptions that a case rests on, and whose each one is."""

from __future__ import annotations

from math import inf

from mfa.basics.text import listing
from mfa.costing.centers import capacity, figure
from mfa.investment.appraisal import Result
from mfa.investment.decision import example_values
from mfa.report import wording
from mfa.study import Study
from mfa.study.assumptions import CENTERS, DECLARATIONS, DEFAULTS, DERIVED, FARE, FREIGHT, MONEY
from mfa.study.center import OWN_COSTS

_ALWAYS_STATED = (FREIGHT, CENTERS, MONEY)
_UNITS = ("currency", "distance_unit")


def whose(result: Result, name: str) -> str:
    """To follow the assumption's title. The user's own figures need no mark."""
    if name in example_values(result):
        return " (an example)"
    return " (derived)" if result.study.assumptions.source_of(name) == DERIVED else ""


def derivations(study: Study) -> list[str]:
    """How each figure that the user did not give follows from those that they did."""
    assumed, said = study.assumptions, []

    def derived(name: str) -> bool:
        return assumed.source_of(name) == DERIVED

    if derived("fuel_per_km") or derived("rate_per_unit_km"):
        said.append("The freight price was scaled to match last year's bill.")
    if derived("ordering") and assumed.ordering == "full-loads":
        often = f", and at least {assumed.min_deliveries:g} a year" * bool(assumed.min_deliveries)
        said.append(f"Each branch gets as many trucks as its demand fills{often}.")
    elif derived("ordering") and study.branches.deliveries is not None:
        said.append("Each branch is delivered as often as your file says.")
    if derived("inbound_per_unit_km") and study.plants:
        plants = listing([plant.name for plant in study.plants], 3, "or")
        rate = wording.assumption_text(assumed, "inbound_per_unit_km")
        back = " that come back empty" * (assumed.freight == "trips")
        said.append(f"Goods reach a center from {plants} in full trucks{back}, at {rate}.")
    if derived("holding_cost"):
        said.append("Stock at the branches is the same in any network, so it is left out.")
    return said


def stated_assumptions(result: Result) -> tuple[tuple[str, str], ...]:
    """Titles and values: the main ones, and any other that is in use."""
    assumed, by_center = wording.assumptions_used(result), _centers_own_figures(result)
    wanted = {
        "horizon_years", "depreciation_years", "ordering", *by_center, *example_values(result),
        *(("order_cost", "holding_cost") if assumed.sizes_lots else ()),
        *(("periods_per_cycle", "cycles_per_year") if result.on_tours else ()),
    }  # fmt: skip
    rows = {
        name: (
            declared.title,
            (by_center.get(name) or wording.assumption_text(assumed, name)) + whose(result, name),
        )
        for name, declared in DECLARATIONS.items()
        if name not in _UNITS
        and declared.applies(assumed)
        and (
            declared.group in _ALWAYS_STATED
            or name in wanted
            or getattr(assumed, name) not in (0, DEFAULTS[name])
        )
    }
    if assumed.has_one_truck_price:
        rows = {name: row for name, row in rows.items() if name not in FARE[1:]}
        rows[FARE[0]] = "A truck, out and back", rows[FARE[0]][1]
    return tuple(rows.values())


def _centers_own_figures(result: Result) -> dict[str, str]:
    """What the centers really carry, wherever one of them overrides the assumption."""
    study, stated = result.study, {}
    used = [center for center in study.centers if center.open or center.today]
    new = [center for center in used if not center.today]
    whose = {"opening_cost": new, "capacity": new, "closing_cost": [c for c in used if not c.open]}
    for own in (*OWN_COSTS, "capacity"):
        name, centers = "center_capacity" if own == "capacity" else own, whose.get(own, used)
        if any(getattr(center, own) is not None for center in centers):
            values = [figure(study, c, own) if own == name else capacity(study, c) for c in centers]
            low, high = (
                wording.value_text(study.assumptions, name, v) if v < inf else "no limit"
                for v in (min(values), max(values))
            )
            number = low.partition(" ")[0] if max(values) < inf else low
            stated[name] = low if low == high else f"{number} to {high}"
    return stated
