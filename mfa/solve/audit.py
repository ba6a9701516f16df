"""No engine's word is taken: the evaluator prices its plan again and checks the rules."""

from __future__ import annotations

from mfa.costing.plan import broken_rule
from mfa.investment.appraisal import Result

_ROUNDING = 1e-8


def audit(result: Result, claimed_cost: float | None = None) -> None:
    """A failure is a fault in mfa, such as a cost that one side forgot, and never the user's."""
    fault = broken_rule(result.study, result.plan)
    cost = result.present_cost
    # Proceeds from closing can cancel most of the cost, but not its rounding.
    size = abs(cost) + abs(float(result.plan.outlay.closing)) + 1
    if claimed_cost is not None and abs(cost - claimed_cost) > _ROUNDING * size:
        fault = fault or f"it costs {cost:,.2f}, not {claimed_cost:,.2f}"
    if fault:
        raise RuntimeError(f"The solver's plan failed its audit: {fault}.")
