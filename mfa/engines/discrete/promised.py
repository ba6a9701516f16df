"""The steps of a solve under a promise, with capacities and pooling or without.

Drop the promise and charge a price P for each unit of far load. What is left is a problem without
a promise, and its bound less P times the allowance is a true bound. The best P lies where a plan
that breaks the promise and one that keeps it cost the same. Branch and bound splits on a center in
which those two differ, and HiGHS gets what survives.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.engines.discrete.allocate import allocate
from mfa.engines.discrete.ascent import VolumeAscent, first_ascent
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.location import Location, evaluate
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.problem import Problem
from mfa.engines.discrete.promised_swaps import PromisedSwaps
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.selection import CenterSelection
from mfa.engines.discrete.uncapacitated_relaxation import UncapacitatedRelaxation

Solve = Callable[..., Location]

_PRICES_AT_ROOT, _PRICES_A_NODE = 14, 6
_RAISES = 4
# The tree ends once so many nodes have closed less than a fifth of the gap.
_PATIENCE_IN_PAIRS, _LEAST_PATIENCE, _MOST_PATIENCE = 3_000_000, 4, 60
_ALWAYS_PROVEN_PAIRS = 500
_MOST_CHOICES, _MOST_POOLED_CHOICES = 12_000, 600
_MOST_PAIRS_TO_BOUND = 4_000_000
# No solve at one price gets more than this share of the time that is left.
_SHARE_OF_TIME = 0.12
_ASCENTS = 12
# Whoever accepts so wide a gap wants a good plan soon, more than its proof.
_ROUGH_GAP = 1e-3


@dataclass(frozen=True, eq=False)
class PricedPlan:
    is_open: Flags
    cost: float
    # Far load beyond the allowance. It is negative where there is some to spare.
    excess: float


@dataclass(order=True)
class PricedNode:
    bound: float
    must_open: Flags = field(compare=False)
    may_open: Flags = field(compare=False)
    price: float = field(compare=False, default=0.0)


def solve_promised(incumbent: Incumbent, start: Ints, solve: Solve) -> None:
    """`solve` is the engine, for problems without a promise."""
    problem, search = incumbent.problem, PriceSearch(incumbent, start, solve)
    waiting = [PricedNode(-np.inf, problem.must_open, np.ones(len(problem.costs), bool))]
    unsplit: list[PricedNode] = []
    patience = np.clip(_PATIENCE_IN_PAIRS // problem.costs.size, _LEAST_PATIENCE, _MOST_PATIENCE)
    rough = incumbent.gap >= _ROUGH_GAP
    if rough or problem.capacitated or problem.pooled:
        patience = _LEAST_PATIENCE
    gap, slow_nodes = np.inf, 0
    while waiting and slow_nodes < patience and not incumbent.finished:
        node = heapq.heappop(waiting)
        pivot = None if incumbent.prune(node.bound) else search.tighten(node)
        if pivot is not None:
            heapq.heappush(waiting, replace(node, must_open=node.must_open | pivot))
            heapq.heappush(waiting, replace(node, may_open=node.may_open & ~pivot))
        elif not incumbent.prune(node.bound):
            unsplit.append(node)
        incumbent.raise_bound(min((each.bound for each in waiting + unsplit), default=np.inf))
        incumbent.report("Keeping the promise at the least cost")
        slow_nodes += 1
        if incumbent.cost - incumbent.bound < 0.8 * gap:
            gap, slow_nodes = incumbent.cost - incumbent.bound, 0
    if not (incumbent.finished or (rough and incumbent.has_plan)):
        _solve_what_is_left(incumbent, waiting + unsplit)


class PriceSearch:
    """Finds each node's best price. Every plan met on the way is kept, as a guide for the next."""

    def __init__(self, incumbent: Incumbent, start: Ints, solve: Solve) -> None:
        self._incumbent, self._solve, self._start = incumbent, solve, start
        self._plans: list[PricedPlan] = []
        self._tried: set[bytes] = set()
        if len(start):
            self._offer(start)

    def tighten(self, node: PricedNode) -> Flags | None:
        """Raise the node's bound. Returns the center to split on, if there is one."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        fewest, most = node.must_open.sum(), node.may_open.sum()
        if not max(fewest, 1) <= (problem.open_count or most) <= most:
            node.bound = np.inf
            return None
        at_root, raises, price = not self._plans, 0, node.price
        for turn in range(_PRICES_AT_ROOT if at_root else _PRICES_A_NODE):
            if crossing := self._crossing(node):
                price, ceiling, _ = crossing
                hopeless = not at_root and ceiling < incumbent.cutoff
                if turn and (hopeless or ceiling - node.bound <= incumbent.gap * abs(ceiling)):
                    break
            elif turn and any(plan.excess <= 0 for plan in self._within(node)):
                if not price:
                    break
                price = 0.0
            elif turn:
                if (raises := raises + 1) > _RAISES:
                    self._least_far_load(node)
                    if not self._crossing(node):
                        break
                    continue
                price = 5 * price or problem.typical_far_price
            self._solve_at(node, price)
            if at_root:
                incumbent.raise_bound(node.bound)
            if incumbent.finished or node.bound >= incumbent.cutoff:
                break
        if node.bound >= incumbent.cutoff or not (crossing := self._crossing(node)):
            return None
        price, _, (breaking, keeping) = crossing
        self._search_between(price, [breaking, keeping] if at_root else [keeping])
        differing = np.flatnonzero(breaking.is_open != keeping.is_open)
        if not len(differing) or node.bound >= incumbent.cutoff:
            return None
        assert problem.far is not None
        reached = ~problem.far[differing] @ problem.loads
        pivot: Flags = np.arange(len(problem.costs)) == differing[reached.argmax()]
        return pivot

    def _within(self, node: PricedNode) -> list[PricedPlan]:
        return [
            plan
            for plan in self._plans
            if (node.must_open <= plan.is_open).all() and (plan.is_open <= node.may_open).all()
        ]

    def _crossing(self, node: PricedNode) -> tuple[float, float, list[PricedPlan]] | None:
        """The best price by the plans known, the most that it could prove, and its two plans."""
        plans = self._within(node)
        crossings = [
            (price, one.cost + price * one.excess, [one, other])
            for one in _undominated([plan for plan in plans if plan.excess > 0])
            for other in _undominated([plan for plan in plans if plan.excess <= 0])
            for price in [max((other.cost - one.cost) / (one.excess - other.excess), 0.0)]
        ]
        return min(crossings, key=lambda crossing: crossing[1], default=None)

    def _solve_at(self, node: PricedNode, price: float) -> None:
        problem, rows = self._incumbent.problem, np.flatnonzero(node.may_open)
        found = self._run(problem.with_far_priced(price).among(rows, node.must_open), rows)
        if (bound := found.bound - price * problem.far_room) > node.bound:
            node.bound, node.price = bound, price

    def _least_far_load(self, node: PricedNode) -> None:
        """Whatever it costs. If even that breaks the promise, the node holds no plan."""
        problem, rows = self._incumbent.problem, np.flatnonzero(node.may_open)
        found = self._run(problem.far_load_only().among(rows, node.must_open), rows)
        if found.bound > problem.far_room:
            node.bound = np.inf

    def _run(self, relaxed: Problem, rows: Ints) -> Location:
        incumbent, problem = self._incumbent, self._incumbent.problem
        watch = incumbent.watch.within(_SHARE_OF_TIME * incumbent.watch.remaining).quiet()
        # Finer than the gap wanted, except where proofs at one price are slow.
        gap = max(incumbent.gap / 4, 2e-3 * (relaxed.capacitated or relaxed.pooled))
        start = np.flatnonzero(np.isin(rows, self._start))
        found = self._solve(relaxed, watch, gap=gap, start=start)
        if found.cost is None and found.status != "infeasible":
            found = self._solve(relaxed, incumbent.watch.quiet(), gap=1.0, start=start)
        if found.cost is not None:
            centers, assignment = rows[list(found.open)], rows[found.assignment]
            self._start = centers
            cost = evaluate(problem.with_far_priced(0.0), centers, assignment)
            excess = problem.far_load(assignment) - problem.far_room
            is_open = np.isin(np.arange(len(problem.costs)), centers)
            self._plans.append(PricedPlan(is_open, cost, excess))
            incumbent.offer(centers, assignment)
            self._offer(centers)
        return found

    def _search_between(self, price: float, plans: list[PricedPlan]) -> None:
        incumbent, problem = self._incumbent, self._incumbent.problem
        if problem.settled_centers is not None:
            return
        swaps = PromisedSwaps(problem, price)
        for plan in plans:
            centers = np.flatnonzero(plan.is_open)
            for factor in (2, 10, 1e3):
                centers = swaps.improve(centers, factor * price, incumbent.watch)
                self._offer(centers)

    def _offer(self, centers: Ints) -> None:
        incumbent, problem = self._incumbent, self._incumbent.problem
        if centers.tobytes() not in self._tried and problem.open_count in (None, len(centers)):
            self._tried.add(centers.tobytes())
            if (found := allocate(problem, centers, incumbent.watch).assignment) is not None:
                incumbent.offer(centers, found)


def _undominated(plans: list[PricedPlan]) -> list[PricedPlan]:
    kept: list[PricedPlan] = []
    for plan in sorted(plans, key=lambda plan: (plan.cost, plan.excess)):
        if not kept or plan.excess < kept[-1].excess:
            kept.append(plan)
    return kept


def _solve_what_is_left(incumbent: Incumbent, nodes: list[PricedNode]) -> None:
    problem = incumbent.problem
    pursued = not incumbent.has_plan or problem.costs.size <= _ALWAYS_PROVEN_PAIRS
    if not pursued and problem.costs.size * len(nodes) > _MOST_PAIRS_TO_BOUND:
        return
    bounds = np.full(problem.costs.shape, np.inf)
    for node in nodes:
        rows = np.flatnonzero(node.may_open)
        if not incumbent.prune(node.bound):
            bounds[rows] = np.minimum(bounds[rows], _pair_bounds(incumbent, node, rows))
    root = Node.root(problem.must_open, VolumeAscent(np.empty(0), np.empty(0)))
    reduced = ReducedModel(incumbent, root, bounds)
    most = _MOST_POOLED_CHOICES if problem.pooled else _MOST_CHOICES
    if (reduced.count_choices() <= most or pursued) and not incumbent.finished:
        reduced.solve()


def _pair_bounds(incumbent: Incumbent, node: PricedNode, rows: Ints) -> Floats | float:
    """On the node's plans that use each pair. Leaving out capacities and pooling keeps it true."""
    problem = incumbent.problem
    costs, fixed = problem.with_far_priced(node.price).costs[rows], problem.fixed_costs[rows]
    selection = CenterSelection(node.must_open[rows], problem.open_count)
    if not (selection.possible and len(rows) and np.isfinite(costs.min(axis=0)).all()):
        return np.inf
    must_open = node.must_open[rows]
    plain = Incumbent(Problem(costs, fixed, must_open, problem.open_count), incumbent.watch, 0.0)
    centers = selection.best(np.where(np.isin(rows, incumbent.centers), -1.0, 0.0))
    plain.offer(centers)
    ascent, relaxation = first_ascent(costs, fixed, centers), UncapacitatedRelaxation(costs, fixed)
    for _ in range(_ASCENTS):
        lagrangian = ascent.ascend(relaxation, selection, plain)
        plain.offer(lagrangian.chosen)
    if_open = lagrangian.if_open - node.price * problem.far_room
    bounds = np.maximum(costs - ascent.multipliers, 0.0) + if_open[:, None]
    raised: Floats = np.maximum(bounds, node.bound)
    return raised
