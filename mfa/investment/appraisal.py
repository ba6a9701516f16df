"""A study's answer: today's network, the plan, and the case for moving from one to the other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mfa.costing.plan import Plan, evaluate
from mfa.costing.tours import evaluate_tours
from mfa.investment.allocation import cheapest_center, take_turns, todays_plan
from mfa.investment.finance import InvestmentCase
from mfa.investment.objective import present_cost
from mfa.study import Solution, Study, Tour


@dataclass(frozen=True, eq=False)
class Result:
    study: Study = field(repr=False)
    baseline: Plan
    plan: Plan
    # No answer to the same question has a lower present cost.
    bound: float | None = None
    status: Literal["optimal", "feasible"] = "feasible"

    @property
    def on_tours(self) -> bool:
        return self.plan.service.trips.scheduled is not None

    @property
    def changes_nothing(self) -> bool:
        return self.plan.open == self.baseline.open and not self.finance.ledger.net.any()

    @cached_property
    def direct(self) -> Result:
        """The same networks with a round trip for each delivery, as the paper has it."""
        return priced(self.study, self.plan.assignment) if self.on_tours else self

    @cached_property
    def nearest_neighbour(self) -> Plan:
        """The paper's rule of thumb on the plan's centers. It heeds no rules."""
        study, opened = self.study, self.plan.open
        return evaluate(study, opened, take_turns(study, opened), self.baseline)

    @cached_property
    def finance(self) -> InvestmentCase:
        return self.case_for(self.plan)

    def solved(self, solution: Solution) -> Result:
        """This result with the solver's standing, and a study that remembers it."""
        result = replace(self, study=replace(self.study, solution=solution), bound=solution.bound)
        return replace(result, status="optimal" if solution.proven else "feasible")

    def case_for(self, plan: Plan) -> InvestmentCase:
        savings = self.baseline.yearly_costs - plan.yearly_costs
        savings[np.abs(savings) <= 1e-12 * plan.yearly_costs] = 0.0
        return InvestmentCase.of(savings, plan.outlay, self.study.assumptions)

    def todays_cost_after(self, years: int) -> float:
        """A year of today's network at that time's prices and demand."""
        costs = self.baseline.yearly_costs
        return float(self.finance.future_value(costs[min(years, costs.size - 1)])[years])

    @cached_property
    def present_cost(self) -> float:
        """What the solver minimises: the investment and all years' cost, after tax, discounted."""
        return present_cost(self.study, self.plan)

    @property
    def gap(self) -> float | None:
        """The most by which any plan could undercut this one, as a fraction of its cost."""
        if self.bound is None:
            return None
        gap = (self.present_cost - self.bound) / (abs(self.present_cost) or 1.0)
        return gap if gap > 1e-9 else 0.0


def priced(study: Study, assignment: ArrayLike) -> Result:
    """This allocation to the study's open centers against today's, with no claim to be best."""
    today = todays_plan(study)
    return Result(study, today, evaluate(study, study.open_indices, assignment, today))


def toured(study: Study, centers: Sequence[int], tours: Sequence[Tour], today: Plan | None) -> Plan:
    homes = cheapest_center(study, centers, ruled=today is not None)
    return evaluate_tours(study, centers, tours, homes, today)


def routed(study: Study) -> Result:
    """The study's tours against today's network on tours of its own."""
    assert study.routes is not None
    today = toured(study, study.today_indices, study.routes.today, None)
    return Result(study, today, toured(study, study.open_indices, study.routes.plan, today))
