"""The names by which formulas know the assumptions, and the cost terms' formulas in those names."""

from __future__ import annotations

import re
from collections.abc import Mapping

from mfa.costing.terms import CostTerm
from mfa.exports.workbook.formats import quoted
from mfa.study.assumptions import DECLARATIONS

_SHORT = {
    "growth_rate": "Growth", "discount_rate": "Discount", "horizon_years": "Horizon",
    "fuel_per_km": "Fuel", "wage_per_km": "Wage", "toll_per_km": "Toll", "detour_factor": "Detour",
    "vehicle_capacity": "Vehicle", "cost_per_hour": "Hourly_cost", "speed_kmh": "Speed",
    "inbound_per_unit_km": "Inbound_rate", "rate_per_unit_km": "Rate_by_distance",
}  # fmt: skip


def cell_name(assumption: str) -> str:
    return _SHORT.get(assumption, assumption.capitalize())


def ordering_is(choice: str) -> str:
    return f"Ordering={quoted(DECLARATIONS['ordering'].choices[choice])}"


def expanded(term: CostTerm, quantities: Mapping[str, str]) -> str:
    """`quantities` also holds whatever stands in for an assumption, such as a center's own."""

    def replacement(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        return quantities.get(name, cell_name(name)) if found[1] else quantities[name]

    return re.sub(r"\{(\w+)\}|\[(\w+)\]", replacement, term.formula)


def larger(one: str, other: str) -> str:
    """MAX would take the largest of whole columns, where this goes row by row."""
    return f"IF({one}>{other},{one},{other})"


def smaller(one: str, other: str) -> str:
    return f"IF({one}<{other},{one},{other})"
