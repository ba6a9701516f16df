"""The best time for each change: a longest path through the states, year by year.

The path is first found on optimistic costs. Its networks are then priced in full, and it is found
again, until it runs through priced networks alone. Past ten changes, a few are timed at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.costing.centers import Outlay, outlay_to_close, outlay_to_open
from mfa.costing.plan import SLACK
from mfa.engines.watch import Progress, Watch
from mfa.investment.ledger import Ledger, Outlook
from mfa.solve.interim import InterimNetworks

# For each change its time. The horizon stands for never.
Times = tuple[int, ...]

MOST_EXACT = 10
_AT_ONCE = 7
_FRUITLESS_ROUNDS = 8
# Where allocations are not proven, the search ends after so many paths that bring nothing.
_FRUITLESS_PATHS = 6
_PATHS_BEFORE_REPRICING = 2


class Timetable:
    """What any choice of times is worth, with weights that are read off the ledger."""

    def __init__(self, networks: InterimNetworks) -> None:
        self.networks, self._study = networks, networks.result.study
        assumed = self._study.assumptions
        self.years, outlook = assumed.horizon_years, Outlook.of(assumed)
        self.budget = np.inf if assumed.yearly_budget is None else assumed.yearly_budget * SLACK
        times = np.arange(self.years + 1)[:, None]
        begun = np.clip(outlook.times[1:] - times - outlook.build_years, 0, 1)
        # By time and year: the part of that year in which that time's network is the one running.
        self.in_force: Floats = begun[:-1] - begun[1:]
        a_year = Ledger(np.eye(self.years), Outlay(), replace(outlook, build_years=0.0)).npv
        self.weights = self.in_force * a_year
        units = Ledger(np.zeros(self.years), Outlay(*np.eye(len(Outlay._fields))), outlook)
        # By time: what 1 of each part of an outlay counts for.
        self.outlay_weights = np.array(
            [-units.delayed(t).npv * outlook.discount[t] for t in range(self.years)]
        )
        self.busiest: Floats = np.maximum.accumulate(outlook.demand[::-1])[::-1]
        self.today = networks.result.baseline.yearly_costs

    def states(self, times: Times) -> list[int]:
        """After each time's changes."""
        return [sum(1 << b for b, at in enumerate(times) if at <= t) for t in range(self.years)]

    def running(self, times: Times) -> list[tuple[int, int]]:
        """Each state with each year, from 0, in which it is in force."""
        states = self.states(times)
        return [(states[t], year) for t, year in np.argwhere(self.in_force > 0).tolist()]

    def outlay(self, bit: int, load: float) -> Outlay:
        center = self._study.centers[self.networks.changes[bit]]
        if center.today:
            return outlay_to_close(self._study, center)
        return outlay_to_open(self._study, center, load)

    def outlays(self, times: Times) -> Floats:
        """By time and part. A new center is sized for the most that it ships in any year."""
        most, outlays = np.zeros(len(self._study.centers)), np.zeros_like(self.outlay_weights)
        if self._study.assumptions.opening_cost_per_unit:
            for state, year in self.running(times):
                most = np.maximum(most, self.networks.loads(state, year))
        for bit, time in enumerate(times):
            if time < self.years:
                load = most[self.networks.changes[bit]] / self.busiest[time]
                outlays[time] += self.outlay(bit, load)
        return outlays

    def keeping(self, times: Times) -> Floats:
        """By part, paid now and outside the budget: what it costs to keep today's for good."""
        made = {i for i, at in zip(self.networks.changes, times, strict=True) if at < self.years}
        kept = [index for index in self._study.today_indices if index not in made]
        each = [outlay_to_open(self._study, self._study.centers[index], 0.0) for index in kept]
        total: Floats = np.array([Outlay(), *each]).sum(axis=0)
        return total

    def started(self, outlays: Floats) -> Floats:
        """What the budget caps. Time is the last axis but one."""
        parts = Outlay(*np.moveaxis(outlays, -1, 0))
        return np.asarray(parts.opening + parts.opening_by_size * self.busiest)

    def npv(self, times: Times) -> float:
        """Minus inf if a rule or the budget is broken."""
        states, value = self.states(times), 0.0
        for t, year in np.argwhere(self.in_force > 0).tolist():
            saving = self.today[year] - self.networks.cost(states[t], year)
            value += self.weights[t, year] * saving
        if value == -np.inf or not self.networks.may_end_in(states[-1]):
            return -np.inf
        outlays = self.outlays(times)
        if (self.started(outlays) > self.budget).any():
            return -np.inf
        outlays[0] += self.keeping(times)
        return float(value - (outlays * self.outlay_weights).sum())


class TimingSearch:
    def __init__(self, table: Timetable, watch: Watch) -> None:
        self._table, self._networks, self._watch = table, table.networks, watch
        self._count = len(self._networks.changes)
        loads = self._networks.result.plan.loads[self._networks.changes]
        as_planned = np.reshape([table.outlay(*each) for each in enumerate(loads)], (-1, 1, 4))
        # By change and time.
        self._paid: Floats = (as_planned * table.outlay_weights).sum(axis=-1)
        self._started = table.started(as_planned)
        self.times: Times = (table.years,) * self._count
        for bit in range(self._count):
            made = (*self.times[:bit], 0, *self.times[bit + 1 :])
            spared = table.keeping(self.times) - table.keeping(made)
            self._paid[bit] -= spared @ table.outlay_weights[0]
        self.npv = -np.inf

    def run(self) -> bool:
        """Leaves the best times in `times`, and returns whether they are proven best."""
        for times in (self.times, (0,) * self._count, self._as_soon_as_paid_for()):
            self._offer(times)
        finished = self._count <= MOST_EXACT and self._time_together(range(self._count))
        generator, fruitless = np.random.default_rng(0), 0
        while self._count > MOST_EXACT and fruitless < _FRUITLESS_ROUNDS:
            before, order = self.npv, generator.permutation(self._count).tolist()
            for first in range(0, self._count, _AT_ONCE):
                if not self._watch.expired:
                    self._time_together((order * 2)[first : first + _AT_ONCE])
            fruitless = 0 if self.npv > before else fruitless + 1
        # The path takes each center's size from the plan, though it may ship more on the way.
        by_size = self._networks.result.study.assumptions.opening_cost_per_unit
        while by_size and self._shift_each():
            pass
        return finished and self._networks.exact and not by_size

    def _offer(self, times: Times) -> bool:
        npv = self._table.npv(times)
        better = npv > self.npv + 1e-12 * float(self._table.today.sum())
        if better:
            self.times, self.npv = times, npv
        return better

    def _as_soon_as_paid_for(self) -> Times:
        """The dearest first, and the closings last."""
        left, times = np.full(self._table.years, self._table.budget), [0] * self._count
        for bit in np.argsort(-self._started[:, 0]).tolist():
            times[bit] = int(np.append(self._started[bit] <= left, True).argmax())
            left -= self._started[bit] * (np.arange(len(left)) == times[bit])
        centers = self._networks.result.study.centers
        closing = [centers[index].today for index in self._networks.changes]
        return tuple(max(times) if shut else t for t, shut in zip(times, closing, strict=True))

    def _shift_each(self) -> bool:
        improved = False
        for bit in range(self._count):
            for time in range(self._table.years + 1):
                if not self._watch.expired:
                    improved |= self._offer((*self.times[:bit], time, *self.times[bit + 1 :]))
        return improved

    def _time_together(self, bits: Sequence[int]) -> bool:
        """The best times for these changes, the others keeping theirs. False if cut short."""
        table, networks = self._table, self._networks
        self._watch.report(Progress("Weighing every order of the changes"))
        others = tuple(table.years if b in bits else t for b, t in enumerate(self.times))
        bases, members = table.states(others), _members(len(bits))
        subsets = [sum(1 << bits[k] for k in np.flatnonzero(row).tolist()) for row in members]
        paid = members @ self._paid[list(bits)]
        taken = (self._started * (np.array(others)[:, None] == np.arange(table.years))).sum(axis=0)
        paid[members @ self._started[list(bits)] + taken > table.budget] = np.inf
        costs = {base: networks.estimates(base, bits) for base in set(bases)}
        position = {subset: k for k, subset in enumerate(subsets)}
        paths = fruitless = 0
        while not self._watch.expired and (networks.exact or fruitless < _FRUITLESS_PATHS):
            if networks.capacity_prices and paths == _PATHS_BEFORE_REPRICING:
                for base, known in costs.items():
                    np.maximum(known, networks.estimates(base, bits), out=known)
            gains = [self._gains(t, costs[base]) for t, base in enumerate(bases)]
            values = _longest_paths(gains, paid)
            ends = (k for k in np.argsort(-values[-1], kind="stable") if values[-1][k] > -np.inf)
            end = next((k for k in ends if networks.may_end_in(bases[-1] | subsets[k])), None)
            if end is None:
                return True
            path = members[_path_to(int(end), values, paid)]
            chosen = dict(zip(bits, (table.years - path.sum(axis=0)).tolist(), strict=True))
            times = tuple(chosen.get(bit, time) for bit, time in enumerate(others))
            paths, fruitless = paths + 1, 0 if self._offer(times) else fruitless + 1
            changed = False
            for base, state in set(zip(bases, table.states(times), strict=True)):
                row = costs[base][position[state & subsets[-1]]]
                sharper = networks.sharpened(state, row)
                changed |= not np.allclose(sharper, row, rtol=1e-11, atol=0)
                row[:] = sharper
            if not changed:
                return True
        return False

    def _gains(self, time: int, costs: Floats) -> Floats:
        years = np.flatnonzero(self._table.in_force[time])
        gains: Floats = (self._table.today[years] - costs[:, years]) @ self._table.weights[
            time, years
        ]
        return gains


@cache
def _members(count: int) -> Flags:
    members: Flags = (np.arange(1 << count)[:, None] >> np.arange(count)) & 1 == 1
    return members


@cache
def _moves(subsets: int) -> tuple[Ints, Ints, Ints]:
    """Each move to a larger or equal subset: from where, what it adds, and a target's first."""
    every = np.arange(subsets)
    after, before = np.nonzero(every & ~every[:, None] == 0)
    return before, after ^ before, np.searchsorted(after, every)


def _longest_paths(gains: list[Floats], paid: Floats) -> list[Floats]:
    """The most that each subset can have earned: before time 0, and after each time."""
    before, added, firsts = _moves(len(paid))
    values = [np.append(0.0, np.full(len(paid) - 1, -np.inf))]
    for time, gain in enumerate(gains):
        reached = values[-1][before] - paid[:, time][added]
        values.append(np.maximum.reduceat(reached, firsts) + gain)
    return values


def _path_to(subset: int, values: list[Floats], paid: Floats) -> list[int]:
    every, path = np.arange(len(paid)), [subset]
    for time in range(paid.shape[1] - 1, 0, -1):
        earlier = every[every & ~path[-1] == 0]
        path.append(int(earlier[(values[time][earlier] - paid[earlier ^ path[-1], time]).argmax()]))
    return path[::-1]
