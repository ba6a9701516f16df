"""A study's answer: today's network, the plan, and the case for moving from one to the other."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from numpy.typing import ArrayLike

from mfa.costing.allocation import as_today, take_turns
from mfa.costing.plan import Plan, evaluate
from mfa.costing.tours import evaluate_tours
from mfa.investment.finance import InvestmentCase, annuity_factor
from mfa.study import Solution, Study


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

    @cached_property
    def direct(self) -> Result:
        """The same networks with a round trip for each delivery, as the paper has it."""
        return priced(self.study, self.plan.assignment) if self.on_tours else self

    @cached_property
    def nearest_neighbour(self) -> Plan:
        """The paper's rule of thumb on the plan's centers. It heeds no rules."""
        return evaluate(self.study, self.plan.open, take_turns(self.study, self.plan.open))

    @cached_property
    def finance(self) -> InvestmentCase:
        return self.case_for(self.plan)

    def solved(self, solution: Solution) -> Result:
        """This result with the solver's standing, and a study that remembers it."""
        result = replace(self, study=replace(self.study, solution=solution), bound=solution.bound)
        return replace(result, status="optimal" if solution.proven else "feasible")

    def case_for(self, plan: Plan) -> InvestmentCase:
        saving = self.baseline.annual_cost - plan.annual_cost
        if abs(saving) <= 1e-12 * plan.annual_cost:
            saving = 0.0
        return InvestmentCase(plan.investment, saving, self.study.assumptions)

    @property
    def present_cost(self) -> float:
        """What the solver minimises: the investment plus every year's cost, discounted."""
        years = annuity_factor(self.study.assumptions)
        return self.plan.investment + years * self.plan.annual_cost

    @property
    def gap(self) -> float | None:
        """The most by which any plan could undercut this one, as a fraction of its cost."""
        if self.bound is None:
            return None
        gap = 1 - self.bound / self.present_cost
        return gap if gap > 1e-9 else 0.0


def priced(study: Study, assignment: ArrayLike) -> Result:
    """This allocation to the study's open centers against today's, with no claim to be best."""
    return Result(
        study,
        baseline=evaluate(study, study.today_indices, as_today(study), built=True),
        plan=evaluate(study, study.open_indices, assignment),
    )


def routed(study: Study) -> Result:
    """The study's tours against today's network on tours of its own."""
    assert study.routes is not None
    return Result(
        study,
        baseline=evaluate_tours(study, study.today_indices, study.routes.today, built=True),
        plan=evaluate_tours(study, study.open_indices, study.routes.plan),
    )
