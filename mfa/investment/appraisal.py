"""A study's answer: today's network, the plan, and the case for moving from one to the other."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.arrays import Floats
from mfa.costing.centers import Outlay
from mfa.costing.plan import Plan, evaluate
from mfa.costing.tours import evaluate_tours
from mfa.investment.allocation import cheapest_center, take_turns, todays_plan
from mfa.investment.finance import InvestmentCase
from mfa.investment.ledger import Ledger, Outlook
from mfa.investment.objective import present_cost
from mfa.investment.phasing import PhasedLedger, Step
from mfa.study import Solution, Study, Tour


@dataclass(frozen=True, eq=False)
class Result:
    study: Study = field(repr=False)
    baseline: Plan
    plan: Plan
    # No answer to the same question has a lower present cost.
    bound: float | None = None
    status: Literal["optimal", "feasible"] = "feasible"
    # The roll-out that the case follows. Without one, the plan is carried out at once.
    steps: tuple[Step, ...] = field(default=(), repr=False)

    @property
    def is_phased(self) -> bool:
        return any(step.time for step in self.steps)

    @cached_property
    def all_at_once(self) -> Result:
        return replace(self, steps=()) if self.steps else self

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
        assumed = self.study.assumptions
        ledger = self.ledger_from(self._savings, lambda outlay: outlay, Outlook.of(assumed))
        return InvestmentCase(ledger, assumed)

    def ledger_from(
        self,
        savings_of: Callable[[Plan], Floats],
        outlay_as: Callable[[Outlay], Outlay],
        outlook: Outlook,
    ) -> Ledger:
        """The case's ledger, given what any network saves by year and what any outlay becomes."""
        whole = savings_of(self.plan), outlay_as(self.plan.outlay), outlook
        if not self.steps:
            return Ledger(*whole)
        others = dict.fromkeys(p for step in self.steps for p in step.plans if p is not self.plan)
        savings = {self.plan: whole[0]} | {plan: savings_of(plan) for plan in others}
        before, ledgers = np.zeros(1), []
        for step in self.steps:
            after = np.stack([savings[plan][..., n] for n, plan in enumerate(step.plans)], axis=-1)
            ledgers.append((step.time, Ledger(after - before, outlay_as(step.outlay), outlook)))
            before = after
        return PhasedLedger(*whole, tuple(ledgers))

    def solved(self, solution: Solution) -> Result:
        """This result with the solver's standing, and a study that remembers it."""
        result = replace(self, study=replace(self.study, solution=solution), bound=solution.bound)
        return replace(result, status="optimal" if solution.proven else "feasible")

    def case_for(self, plan: Plan) -> InvestmentCase:
        """All at once."""
        return InvestmentCase.of(self._savings(plan), plan.outlay, self.study.assumptions)

    def _savings(self, plan: Plan) -> Floats:
        savings = self.baseline.yearly_costs - plan.yearly_costs
        savings[np.abs(savings) <= 1e-12 * plan.yearly_costs] = 0.0
        return savings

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
