"""Plans with a pooling cost: swap centers with the cost made linear, allocate, and repeat."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.allocate import allocate
from mfa.engines.discrete.covering import reach_every_branch
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.location import evaluate
from mfa.engines.discrete.pooling import tangents
from mfa.engines.discrete.relocate import try_centers, with_enough_room
from mfa.engines.discrete.swaps import SwapSearch

_ROUNDS = 4
_MOST_PASSES = 4
_RIVALS_A_CENTER, _FEWEST_RIVALS = 5, 50


class PooledSearch:
    """Offers plans to the incumbent. `costs` also forbids a load above a center's capacity."""

    def __init__(self, incumbent: Incumbent, costs: Floats, rng: np.random.Generator) -> None:
        self._incumbent, self._costs, self._rng = incumbent, costs, rng
        self._tried: set[bytes] = set()

    def begin(self, start: Ints) -> Ints:
        """Offer a first plan, as if all centers were of one size. Returns its centers."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        if (centers := problem.settled_centers) is not None:
            self._offer(centers, None)
            return centers
        everyone, centers = np.arange(len(self._costs)), start
        if len(start):
            swaps = SwapSearch(
                self._costs, problem.fixed_costs, problem.must_open, problem.open_count, self._rng
            )
            self._offer(swaps.complete(start), None)
        watch = incumbent.watch.within(incumbent.watch.remaining / 3)
        for _ in range(1 if problem.open_count else _MOST_PASSES):
            count = problem.open_count or max(len(centers), 1)
            swaps = self._swaps(everyone, np.full(len(everyone), 1 / count))
            centers = swaps.improve(swaps.complete(centers), watch)
            if len(centers) == count or watch.expired:
                break
        centers = reach_every_branch(incumbent, swaps, self._costs < np.inf, centers)
        if problem.capacitated:
            spares = np.setdiff1d(np.flatnonzero(problem.room > 0), centers)
            spares = spares[np.argsort(problem.fixed_costs[spares] / problem.room[spares])]
            centers = with_enough_room(problem, np.r_[centers, spares], len(centers))
        self._offer(centers, None)
        return centers

    def run_heuristic(self, favoured: Ints, count: int, rivals: Ints, carried: Floats) -> None:
        """Start from the first `count` favoured centers, and try the first rivals in their place.

        `carried` guesses the share of the load that each center would take.
        """
        incumbent, problem = self._incumbent, self._incumbent.problem
        if problem.capacitated or len(favoured) == count:
            self._offer(np.sort(with_enough_room(problem, favoured, count)), carried)
            return
        centers, cost = favoured[:count], np.inf
        rivals = rivals[: max(_RIVALS_A_CENTER * count, _FEWEST_RIVALS)]
        rows = np.unique(np.r_[centers, rivals, incumbent.centers])
        for _ in range(_MOST_PASSES):
            swaps = self._swaps(rows, carried[rows])
            found = swaps.improve(swaps.complete(np.searchsorted(rows, centers)), incumbent.watch)
            centers = self._with_required(rows[found])
            assignment = allocate(
                problem, centers, incumbent.watch, _ROUNDS, None, carried
            ).assignment
            if assignment is None or cost <= (cost := evaluate(problem, centers, assignment)):
                return
            # Only a new best plan is worth another pass.
            if not incumbent.offer(centers, assignment) or incumbent.finished:
                return
            loaded = np.bincount(assignment, problem.shares, len(carried))
            carried = np.where(loaded > 0, loaded, carried)

    def _swaps(self, rows: Ints, carried: Floats) -> SwapSearch:
        """A search among these centers, each with the tangent at its share."""
        problem = self._incumbent.problem
        intercepts, slopes = tangents(problem.pooling_cost, carried)
        costs = np.multiply.outer(slopes, problem.shares)
        costs += self._costs if len(rows) == len(self._costs) else self._costs[rows]
        fixed_costs, must_open = problem.fixed_costs[rows], problem.must_open[rows]
        if problem.open_count is None:
            # A center that is open in any case may still be best left idle.
            fixed_costs = np.where(must_open, 0.0, np.maximum(fixed_costs, 0.0))
            must_open = np.zeros_like(must_open)
        return SwapSearch(costs, fixed_costs + intercepts, must_open, problem.open_count, self._rng)

    def _with_required(self, centers: Ints) -> Ints:
        return np.union1d(centers, np.flatnonzero(self._incumbent.problem.must_open))

    def _offer(self, centers: Ints, carried: Floats | None) -> None:
        incumbent, problem = self._incumbent, self._incumbent.problem
        centers = self._with_required(centers)
        key = centers.tobytes() + (b"" if carried is None else carried[centers].round(2).tobytes())
        if key in self._tried:
            return
        self._tried.add(key)
        if problem.capacitated:
            try_centers(incumbent, centers, rounds=2, carried=carried)
        elif (
            found := allocate(problem, centers, incumbent.watch, _ROUNDS, None, carried).assignment
        ) is not None:
            incumbent.offer(centers, found)
