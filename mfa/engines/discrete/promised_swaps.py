"""Local search over which centers open, with a penalty on far load beyond what is promised.

A price on far load finds only plans on the convex hull of cost and far load. This finds the
cheaper ones between them that just keep the promise.
"""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.problem import Problem
from mfa.engines.watch import Watch

_MOST_MOVES = 30


class PromisedSwaps:
    """Ignores capacities and pooling. A branch takes its cheapest center at the given price."""

    def __init__(self, problem: Problem, price: float) -> None:
        assert problem.far is not None
        self._problem, self._price, self._far = problem, price, problem.far
        costs = problem.with_far_priced(price).costs
        dearest = np.max(costs, where=costs < np.inf, initial=0.0) - min(costs.min(), 0.0)
        self._forbidding = 2 * (dearest * costs.shape[1] + np.abs(problem.fixed_costs).sum()) + 1
        self._costs = np.minimum(costs, self._forbidding)

    def improve(self, centers: Ints, penalty: float, watch: Watch) -> Ints:
        """Make the best swap, add or drop until none helps."""
        problem, last = self._problem, len(self._costs)
        for _ in range(_MOST_MOVES):
            if watch.expired:
                break
            priced, far = self._after_each_move(centers)
            scores = priced - self._price * far + penalty * np.maximum(far - problem.far_room, 0)
            now = scores[-1, -1]
            scores[:, centers] = scores[:-1][problem.must_open[centers]] = np.inf
            if problem.open_count is not None:
                scores[-1] = scores[:, -1] = np.inf
            row, added = divmod(int(scores.argmin()), last + 1)
            if scores[row, added] >= now - 1e-10 * abs(now):
                break
            kept = centers[np.arange(len(centers)) != row]
            centers = np.sort(np.append(kept, added)) if added < last else kept
        return centers

    def _after_each_move(self, centers: Ints) -> tuple[Floats, Floats]:
        """Cost and far load, by center closed and center opened. The last of each is none."""
        problem, branches = self._problem, np.arange(self._costs.shape[1])
        costs = np.vstack([self._costs[centers], np.full(len(branches), 2 * self._forbidding)])
        far = np.vstack([self._far[centers], np.ones(len(branches), bool)])
        ranked = np.argpartition(costs, 1, axis=0)[:2]
        shape = len(centers) + 1, len(self._costs) + 1
        cost_of, far_of = np.zeros((2, 2, *shape))
        for row in range(len(centers)):
            own = branches[ranked[0] == row]
            rivals, rivals_far, loads = self._costs[:, own], self._far[:, own], problem.loads[own]
            for rank in (0, 1):
                paid, is_far = costs[ranked[rank, own], own], far[ranked[rank, own], own]
                cost_of[rank, row] = np.append(np.minimum(rivals, paid).sum(axis=1), paid.sum())
                then_far = np.where(rivals < paid, rivals_far, is_far)
                far_of[rank, row] = np.append(then_far @ loads, is_far @ loads)
        priced, far_load = (each[0].sum(axis=0) + each[1] - each[0] for each in (cost_of, far_of))
        fixed = problem.fixed_costs
        priced += fixed[centers].sum() + np.append(fixed, 0) - np.append(fixed[centers], 0)[:, None]
        return priced, far_load
