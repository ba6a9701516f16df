"""A roll-out's cash flows in plain loops, by the calendar. Nothing is shared with the product."""

import math
from itertools import pairwise, product

from tests.by_hand import ByHand, grown, own


class RolloutByHand(ByHand):
    """`times` has a time, or None, for the index of each center that the plan changes."""

    def __init__(self, study, todays_assignment):
        super().__init__(study, todays_assignment)
        self.changes = [i for i, c in enumerate(study.centers) if c.open != c.today]
        self._best = {}

    def network(self, times, moment):
        build = self.a.build_months / 12
        made = {i for i, time in times.items() if time is not None and time + build <= moment}
        return tuple(sorted(made.symmetric_difference(self.today)))

    def allocations(self, opened, level):
        branches = range(len(self.study.branches))
        if self.a.safety_stock_weeks or self.a.center_capacity:
            return product(opened, repeat=len(branches))
        if not opened:
            return []
        for i in opened:
            self.costs((i,), [i for _ in branches], level)
        assert not self.study.plants
        assert not self.a.handling_cost
        return [[min(opened, key=lambda i: sum(self._deliveries[i, j, level])) for j in branches]]

    def holds(self, assignment, level):
        limit = self.a.center_capacity or math.inf
        loads = enumerate(self.loads(assignment))
        return all(load * level <= limit for i, load in loads if i not in self.today)

    def least_cost(self, opened, year):
        level = self.levels[year - 1]
        if (opened, level) not in self._best:
            fitting = (a for a in self.allocations(opened, level) if self.holds(a, level))
            costs = (sum(self.costs(opened, each, level).values()) for each in fitting)
            self._best[opened, level] = min(costs, default=math.inf)
        return self._best[opened, level]

    def phased_flows(self, times, cost_of=None, sizes=None):
        """`sizes` has the most that each new center ships in a year."""
        a, horizon, cost_of = self.a, self.a.horizon_years, cost_of or self.least_cost
        flows, build = [0.0] * (horizon + 1), a.build_months / 12
        for year in range(1, horizon + 1):
            for start, end in pairwise([year - 1, year - 1 + build % 1, year]):
                if end > max(start, build + 1e-9):
                    cost = cost_of(self.network(times, (start + end) / 2), year)
                    saving = (self.todays_costs[year - 1] - cost) * grown(a.growth_rate, year - 1)
                    flows[year] += (1 - a.tax_rate) * saving * (end - start)
        made = {index: time for index, time in times.items() if time is not None}
        for index, time in (dict.fromkeys(self.today, 0) | made).items():
            center, price = self.study.centers[index], grown(a.growth_rate, time)
            if center.today and index in made:
                closing = price * own(center, "closing_cost", a.closing_cost)
                flows[time] -= closing
                flows[time + 1] += a.tax_rate * closing
                continue
            new = not center.today
            by_size = a.opening_cost_per_unit * sizes[index] if sizes and new else 0
            left = opening = price * (own(center, "opening_cost", a.opening_cost * new) + by_size)
            capital = price * a.working_capital * new
            flows[time] -= opening + capital
            for year in range(time + 1, min(time + a.depreciation_years, horizon) + 1):
                flows[year] += a.tax_rate * opening / a.depreciation_years
                left -= opening / a.depreciation_years
            residual = a.residual_share * opening
            flows[-1] += capital + residual - a.tax_rate * (residual - left)
        return flows

    def phased_npv(self, times):
        flows = self.phased_flows(times)
        return sum(flow / (1 + self.a.discount_rate) ** time for time, flow in enumerate(flows))

    def affordable(self, times):
        started = [0.0] * self.a.horizon_years
        for index, time in times.items():
            if time is not None and index not in self.today:
                started[time] += own(self.study.centers[index], "opening_cost", self.a.opening_cost)
        return self.a.yearly_budget is None or max(started) <= self.a.yearly_budget

    def best_phased_npv(self):
        """Over every time for every change. What it ends in must hold the busiest year."""
        choices, busiest = [*range(self.a.horizon_years), None], max(self.levels)
        year = self.levels.index(busiest) + 1
        every = product(choices, repeat=len(self.changes))
        return max(
            self.phased_npv(times)
            for times in (dict(zip(self.changes, each, strict=True)) for each in every)
            if self.affordable(times)
            and self.least_cost(self.network(times, math.inf), year) < math.inf
        )
