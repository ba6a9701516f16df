"""A study's answer: today's network, the plan, and the case for moving from one to the other."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from mfa.allocation import as_today, cheapest_center, take_turns
from mfa.finance import InvestmentCase, annuity_factor
from mfa.plan import Plan, evaluate
from mfa.study import Study


@dataclass(frozen=True, eq=False)
class Result:
    study: Study = field(repr=False)
    baseline: Plan
    plan: Plan

    @cached_property
    def nearest_neighbour(self) -> Plan:
        """The paper's rule of thumb on the plan's centers, for comparison only."""
        return evaluate(self.study, self.plan.open, take_turns(self.study, self.plan.open))

    @cached_property
    def finance(self) -> InvestmentCase:
        return self.case_for(self.plan)

    def case_for(self, plan: Plan) -> InvestmentCase:
        saving = self.baseline.annual_cost - plan.annual_cost
        return InvestmentCase(plan.investment, saving, self.study.assumptions)

    @property
    def present_cost(self) -> float:
        """What the solver minimises: the investment plus every year's cost, discounted."""
        years = annuity_factor(self.study.assumptions)
        return self.plan.investment + years * self.plan.annual_cost

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """Optimal for these sites: by the solver's proof, or because no center is optional."""
        if self.study.solution:
            return "optimal" if self.study.solution.proven else "feasible"
        return "feasible" if any(center.optional for center in self.study.centers) else "optimal"

    @property
    def gap(self) -> float | None:
        """The most by which any plan could undercut this one, as a fraction of its cost."""
        if self.status == "optimal":
            return 0.0
        if not self.study.solution:
            return None
        return max(0.0, 1 - self.study.solution.bound / self.present_cost)


def appraise(study: Study) -> Result:
    """Price the study as it stands: its solved plan, or else each branch's cheapest open center."""
    opened = study.open_indices
    assignment = study.solution.assignment if study.solution else cheapest_center(study, opened)
    return Result(
        study,
        baseline=evaluate(study, study.today_indices, as_today(study), built=True),
        plan=evaluate(study, opened, assignment),
    )
