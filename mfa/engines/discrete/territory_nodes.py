"""Nodes under capacities, for loads of any size: bounded by their LP, and split on territories."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.allocate import allocate
from mfa.engines.discrete.ascent import LagrangianBound, VolumeAscent
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.interior import InteriorPoint, NodeProgram
from mfa.engines.discrete.knapsack_nodes import FractionalNodeSolver
from mfa.engines.discrete.knapsacks import FractionalKnapsacks
from mfa.engines.discrete.node import Node
from mfa.engines.discrete.reduced import ReducedModel
from mfa.engines.discrete.selection import CenterSelection
from mfa.engines.discrete.territories import Territories

# Past these, one step of the interior-point method would take too long to stop on time.
_MOST_CENTERS, _MOST_PAIRS = 1_100, 2_200_000
_MOST_STEPS = 35
# Multipliers are worth valuing from the first softness, and are mostly rounding past the second.
_SHARP, _SHARPEST = 1e-4, 5e-7
_STUCK = 0.1
# The LP is solved until what it might still gain is this share of the node's gap.
_NEGLIGIBLE, _STEPS_AHEAD = 0.05, 4
_LEAF_CHOICES, _DISTRICT_BRANCHES, _WIDE = 1_500, 30, 0.002
# A draw takes about as long as so many pairs add to a node's LP.
_PAIRS_A_DRAW, _MOST_DRAWS = 30_000, 40


class TerritoryNodeSolver(FractionalNodeSolver):
    """A node that is too large for the interior-point method keeps to the volume algorithm."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator, centers: Ints) -> None:
        super().__init__(incumbent, rng)
        self._territories = Territories(incumbent.problem.costs, centers)
        self._lowest_leaf = np.inf

    def split(self, node: Node) -> Sequence[Node] | None:
        if not node.must_open.all():
            usage = np.maximum(node.usage, node.must_open)
            if split := self._territories.most_doubtful(node.centers, usage, node.quotas):
                return node.split_on_quotas(*split)
            if (usage[~node.must_open] > 0.5).any():
                return node.split_around(usage > 0.5, self._territories.more_than)
            return node.split_on_center()
        # Only the lowest leaf holds the bound down, and the only leaf gets all of HiGHS's time.
        if node.bound < self._lowest_leaf and self._incumbent.problem.settled_centers is None:
            self._pack(node)
            if self._incumbent.prune(node.bound):
                return ()
            self._lowest_leaf = min(self._lowest_leaf, node.bound)
        return super().split(node)

    def _rankings(self, node: Node) -> Iterator[Ints]:
        """Where usage is spread thinly over neighbours, its largest entries say little."""
        yield (favoured := node.favoured(self._rng))
        usage = np.maximum(node.usage, node.must_open)
        for _ in range(min(node.banned.size // _PAIRS_A_DRAW + 1, _MOST_DRAWS)):
            drawn = self._territories.rounded(node.centers, usage, self._rng)
            ranked = np.r_[node.centers[node.must_open], drawn, favoured]
            yield ranked[np.sort(np.unique(ranked, return_index=True)[1])]

    def _pack(self, leaf: Node) -> None:
        """A short run of HiGHS on the leaf's centers, since it keeps each branch whole."""
        incumbent, rows = self._incumbent, np.arange(len(leaf.centers))
        every = np.ones_like(incumbent.problem.must_open)
        problem = incumbent.problem.among(leaf.centers, every)
        own = Incumbent(problem, incumbent.watch.quiet(), incumbent.gap / 2)
        if (first := allocate(problem, rows, own.watch, rounds=2).assignment) is not None:
            own.offer(rows, first)
        model = ReducedModel(
            own, Node.root(problem.must_open, leaf.ascent), self.pair_bounds.copy()
        )
        model.count_choices()
        if not own.finished:
            model.solve_briefly(_LEAF_CHOICES)
        # The likeliest pairs are small branches', and leave a large one where rounding put it.
        if own.has_plan and min(own.cost, incumbent.cost) > own.bound + _WIDE * abs(own.bound):
            model.rework_districts(_DISTRICT_BRANCHES, self._rng)
        if own.has_plan:
            incumbent.offer(leaf.centers, leaf.centers[own.assignment])
        leaf.bound = max(leaf.bound, own.bound)

    def _ascend(
        self, node: Node, costs: Floats, selection: CenterSelection
    ) -> tuple[LagrangianBound, Floats]:
        if len(costs) > _MOST_CENTERS or costs.size > _MOST_PAIRS:
            return super()._ascend(node, costs, selection)
        incumbent, problem = self._incumbent, self._incumbent.problem
        given = costs, problem.fixed_costs[node.centers], problem.loads, problem.room[node.centers]
        knapsacks, scales = FractionalKnapsacks(*given), node.ascent.scales

        def bound_at(multipliers: Floats) -> float:
            values = knapsacks.values(multipliers)
            return float(multipliers.sum() + values[selection.best(values)].sum())

        best, usage = node.ascent.multipliers, np.maximum(node.usage, node.must_open)
        opened = max(usage.sum(), problem.open_count or self._fewest)
        bound, y = bound_at(best), 0.9 * usage + (opened - 0.9 * usage.sum()) / len(usage)
        program = NodeProgram(*given, self._limits(node), scales)
        with np.errstate(all="ignore"):
            point = InteriorPoint(program, y, best, knapsacks.prices)
            for step in range(1, _MOST_STEPS + 1):
                if bound >= incumbent.cutoff or incumbent.watch.expired:
                    break
                if not (taken := point.advance()):
                    break
                if point.softness > _SHARP and step < _MOST_STEPS:
                    continue
                if (gain := (trial := bound_at(point.multipliers)) - bound) > 0:
                    bound, best = trial, point.multipliers
                usage = point.y.clip(0, 1)
                blur = max(point.softness * len(usage) * scales.sum(), _STEPS_AHEAD * gain)
                gap = incumbent.cutoff - bound if incumbent.has_plan else 0.1 * abs(bound)
                if taken < _STUCK or point.softness < _SHARPEST or blur < _NEGLIGIBLE * gap:
                    break
        node.ascent = VolumeAscent(best, scales, step=0.0)
        values = knapsacks.values(best)
        if_open, if_closed = selection.penalties(values)
        found = LagrangianBound(
            bound, selection.best(values), usage, bound + if_open, bound + if_closed
        )
        return found, knapsacks.pair_penalties(best)

    def _limits(self, node: Node) -> tuple[Floats, Floats]:
        """G and h of the node's rules on which centers open, G y <= h."""
        count, size = self._incumbent.problem.open_count, len(node.centers)
        each = np.eye(size)
        rows, most = [*each, *-each[node.must_open]], [1] * size + [-1] * int(node.must_open.sum())
        sets = [(1.0 * q.members[node.centers], q.least, q.most) for q in node.quotas]
        for members, least, highest in [
            *sets,
            (np.ones(size), count or self._fewest, count or size),
        ]:
            if least > 0:
                rows.append(-members)
                most.append(-least)
            if highest < members.sum():
                rows.append(members)
                most.append(highest)
        return np.array(rows), np.array(most, float)
