"""The networks on the way from today's to the plan's, each allocated afresh in every year.

A state is a bit for each of the plan's changes, set once that change has been made.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.costing.centers import Outlay, capacity
from mfa.costing.freight import trips_from
from mfa.costing.plan import SLACK, Plan, evaluate, may_serve
from mfa.costing.promise import is_far, is_promised, share_within
from mfa.engines import discrete
from mfa.engines.watch import Watch
from mfa.investment.appraisal import Result
from mfa.investment.objective import Objective, Weights

# Up to so many pairs, an allocation that a rule or pooled stock complicates is proven best.
_PROVEN_PAIRS = 120


class InterimNetworks:
    """Costs are a year's, at year 1's prices. A network that cannot serve the branches costs inf.

    It keeps to every rule if it can. If not, it may fall short as far as today's network does,
    except that a new center always keeps to its capacity.
    """

    def __init__(self, result: Result) -> None:
        self.result, study = result, result.study
        self._study, self._demand = study, study.branches.annual_demand
        self._used = np.flatnonzero([c.open or c.today for c in study.centers])
        self._centers = [study.centers[index] for index in self._used.tolist()]
        self._changing = [row for row, c in enumerate(self._centers) if c.open != c.today]
        self.changes: list[int] = self._used[self._changing].tolist()
        self.complete = (1 << len(self.changes)) - 1
        self.levels: list[float] = study.assumptions.demand_levels.tolist()
        self._km = np.array([trips_from(study, center).out_km for center in self._centers])
        self._capacities = np.array([capacity(study, center) for center in self._centers])
        self._today = np.array([center.today for center in self._centers])
        self._small = self._km.size <= _PROVEN_PAIRS
        self._pooled = Objective.of(study).pools_stock
        # False once an estimate is no bound, or an allocation is not proven best.
        self.exact = self._small or not self._pooled
        self._prices: dict[float, tuple[Floats, Floats, float]] = {}
        self._solved: dict[tuple[int, float], tuple[float, Ints | None]] = {}
        self._bounds: dict[int, Floats] = {}
        # By level: what a unit of each center's capacity was worth, in the network last allocated.
        self.capacity_prices: dict[float, Floats] = {}
        self._endings: dict[int, bool] = {self.complete: True}
        self._plans: dict[tuple[int, bytes], Plan] = {}

    def cost(self, state: int, year: int) -> float:
        """Years count from 0."""
        return self._solve(state, self.levels[year])[0]

    def loads(self, state: int, year: int) -> Floats:
        """By index in the study's centers, at that year's demand."""
        served_from = self._solve(state, self.levels[year])[1]
        assert served_from is not None
        grown = self._demand * self.levels[year]
        return np.bincount(served_from, grown, len(self._study.centers)).astype(float)

    def plan(self, state: int, year: int) -> Plan:
        served_from = self._solve(state, self.levels[year])[1]
        assert served_from is not None
        key, opened = (state, served_from.tobytes()), tuple(self._used[self._rows(state)].tolist())
        for known in (self.result.plan, self.result.baseline):
            if known.open == opened and np.array_equal(known.assignment, served_from):
                return known
        if key not in self._plans:
            self._plans[key] = evaluate(self._study, opened, served_from, self.result.baseline)
        return self._plans[key]

    def may_end_in(self, state: int) -> bool:
        """Whether the network can stay for good: it keeps to every rule, in the busiest year."""
        if state not in self._endings:
            left = [
                self._centers[r] for bit, r in enumerate(self._changing) if not state >> bit & 1
            ]
            problem = self._problem(state, max(self.levels), strict=True)
            pinned = any(center.pinned and center.open for center in left)
            fits = problem and not pinned and self._allocate(problem)[0] is not None
            self._endings[state] = bool(fits)
        return self._endings[state]

    def estimates(self, base: int, bits: Sequence[int]) -> Floats:
        """By subset of these bits, added to `base`, and by year: each branch at its cheapest."""
        by_level = {level: self._cheapest(base, bits, level) for level in set(self.levels)}
        return np.transpose([by_level[level] for level in self.levels])

    def sharpened(self, state: int, estimates: Floats) -> Floats:
        """That state's estimates, with what has been learnt of it since."""
        bounds = np.maximum(estimates, self._bounds.get(state, -np.inf))
        solved = (self._solved.get((state, level)) for level in self.levels)
        return np.array([s[0] if s else bound for s, bound in zip(solved, bounds, strict=True)])

    def _rows(self, state: int) -> Ints:
        running = self._today.copy()
        running[[row for bit, row in enumerate(self._changing) if state >> bit & 1]] ^= True
        return np.flatnonzero(running)

    def _priced(self, level: float) -> tuple[Floats, Floats, float]:
        """Each pair's cost, each center's, and the price of pooled stock."""
        if level not in self._prices:
            objective, today = Objective(self._study, Weights({level: 1.0}, Outlay())), self._now
            costs = np.array([objective.serving(center)[0] for center in self._centers])
            limit = self._study.assumptions.max_distance_km or np.inf
            costs[self._km > max(limit, today.service.trips.out_km.max()) * SLACK] = np.inf
            fixed = np.array([objective.fixed(center) for center in self._centers])
            self._prices[level] = costs, fixed, objective.pooling(today.loads)
        return self._prices[level]

    @property
    def _now(self) -> Plan:
        return self.result.baseline

    def _room(self, level: float, *, strict: bool = False) -> Floats:
        """In year 1's demand."""
        room: Floats = self._capacities / level
        return room if strict else np.maximum(room, self._now.loads[self._used])

    def _cheapest(self, base: int, bits: Sequence[int], level: float) -> Floats:
        costs, fixed, pooling = self._priced(level)
        room, total = self._room(level), self._demand.sum()
        if (prices := self.capacity_prices.get(level)) is not None:
            costs = costs + prices[:, None] * self._demand
            fixed = fixed - prices * np.minimum(room, total)
        free, found = [self._changing[bit] for bit in bits], np.full(1 << len(bits), np.inf)
        weighs_stock = self._pooled and not self._small

        def add(row: int, least: Floats, owner: Ints) -> tuple[Floats, Ints]:
            owner = np.where(costs[row] < least, row, owner) if weighs_stock else owner
            return np.minimum(least, costs[row]), owner

        def visit(depth: int, subset: int, rows: list[int], least: Floats, owner: Ints) -> None:
            if depth < len(free):
                row, bit = free[depth], 1 << depth
                closed, running = (bit, 0) if self._today[row] else (0, bit)
                visit(depth + 1, subset | closed, rows, least, owner)
                visit(depth + 1, subset | running, [*rows, row], *add(row, least, owner))
            elif room[rows].sum() * SLACK >= total:
                roots = np.sqrt(np.bincount(owner, self._demand) / total) if weighs_stock else 1.0
                found[subset] = least.sum() + fixed[rows].sum() + pooling * np.sum(roots)

        staying = [row for row in self._rows(base).tolist() if row not in free]
        start: tuple[Floats, Ints] = (
            np.full(len(self._demand), np.inf),
            np.zeros(len(self._demand), np.int64),
        )
        for row in staying:
            start = add(row, *start)
        visit(0, 0, staying, *start)
        return found

    def _problem(self, state: int, level: float, *, strict: bool) -> discrete.Problem | None:
        study, rows = self._study, self._rows(state)
        costs, _, pooling = self._priced(level)
        costs, running = costs[rows], {self._centers[row].key for row in rows}
        if not running:
            return None
        if study.pins or study.assumptions.max_distance_km:
            ruled = study
            if not strict:
                pins = tuple(pin for pin in study.pins if pin[1] in running)
                ruled = replace(study.with_assumptions(max_distance_km=None), pins=pins)
            allowed = [may_serve(ruled, self._centers[row], self._km[row]) for row in rows]
            costs = np.where(allowed, costs, np.inf)
        share = study.assumptions.service_share
        if not strict:
            share = min(share, share_within(study, self._now.service.trips.out_km))
        return discrete.Problem(
            costs, None, [True] * len(rows), None, self._demand,
            self._room(level, strict=strict)[rows], pooling_cost=pooling,
            far=is_far(study, self._km[rows]) if is_promised(study) else None, far_share=1 - share,
        )  # fmt: skip

    def _allocate(self, problem: discrete.Problem) -> tuple[Ints | None, Floats | None]:
        """Rows of the problem, and what a unit of each center's capacity is worth, if known."""
        rows, cheapest = np.arange(len(problem.costs)), problem.costs.argmin(axis=0)
        if np.isinf(problem.cheapest).any() or problem.room.sum() < self._demand.sum():
            return None, None
        if not problem.pooled and discrete.evaluate(problem, rows, cheapest) < np.inf:
            return cheapest, None
        if problem.far is not None and problem.far.all(axis=0) @ self._demand > problem.far_room:
            return None, None
        if self._small:
            found = discrete.solve(problem, Watch.lasting(np.inf), gap=1e-9)
            return (None if found.cost is None else found.assignment), None
        self.exact = False
        quick = discrete.allocate(problem, rows, Watch.lasting(np.inf))
        return quick.assignment, quick.prices

    def _solve(self, state: int, level: float) -> tuple[float, Ints | None]:
        if (state, level) in self._solved:
            return self._solved[state, level]
        known = {0: self._now, self.complete: self.result.plan}
        options = [known[state].assignment] if state in known else []
        # The plan's own allocation has paid for each center's size, and another has not.
        sized = state == self.complete and self._study.assumptions.opening_cost_per_unit
        ruled = self._study.pins or self._study.assumptions.max_distance_km
        can_loosen = (
            ruled or is_promised(self._study) or self._capacities[self._today].min() < np.inf
        )
        for strict in () if sized else (True, False) if can_loosen else (True,):
            if problem := self._problem(state, level, strict=strict):
                rows, prices = self._allocate(problem)
                if prices is not None and prices.any():
                    self._bound_other_years(state, prices)
                    by_row = np.bincount(self._rows(state), prices, len(self._centers))
                    self.capacity_prices[level] = by_row.astype(float)
                if rows is not None:
                    options.append(self._used[self._rows(state)][rows])
                if rows is not None or state == self.complete:
                    break
        costed = [(self._cost_of(state, level, option), option) for option in options]
        best = min(costed, key=lambda each: each[0], default=(np.inf, None))
        self._solved[state, level] = best
        return best

    def _cost_of(self, state: int, level: float, served_from: Ints) -> float:
        costs, fixed, pooling = self._priced(level)
        rows = np.searchsorted(self._used, served_from)
        roots = np.sqrt(np.bincount(rows, self._demand) / self._demand.sum())
        serving = costs[rows, np.arange(len(rows))].sum()
        return float(serving + fixed[self._rows(state)].sum() + pooling * roots.sum())

    def _bound_other_years(self, state: int, prices: Floats) -> None:
        """Any prices of capacity give a true bound, and those of one year suit the others well."""
        rows, bounds = self._rows(state), {}
        dearer, priced = prices[:, None] * self._demand, prices > 0
        for level in set(self.levels):
            costs, fixed, pooling = self._priced(level)
            refund = (
                prices[priced] @ np.minimum(self._room(level)[rows], self._demand.sum())[priced]
            )
            serving = (costs[rows] + dearer).min(axis=0).sum() - refund
            bounds[level] = serving + fixed[rows].sum() + pooling
        by_year = np.array([bounds[level] for level in self.levels])
        self._bounds[state] = np.maximum(by_year, self._bounds.get(state, -np.inf))
