"""HiGHS on what the bounds leave of the model, or on a promising part of that."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.engines.discrete.exact import solve_exactly
from mfa.engines.discrete.incumbent import Incumbent
from mfa.engines.discrete.model import MAX_MODEL_PAIRS, Scope
from mfa.engines.discrete.node import Node

_FIRST_PAIRS = 1_500
_GROWTH = 4
_TRIAL_NODES = 100
_DISTRICT_PAIRS = 1_500
_DISTRICT_RIVALS = 5
_SMALL_MODEL = 500
_LARGEST_CLUSTER = 150
# With a good plan in hand, HiGHS's own ways of finding one cost more than they bring.
_WITH_A_PLAN: dict[str, object] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_allow_restart": False,
}


class ReducedModel:
    """Solves PuLP models of the pairs that are not pruned.

    `pair_bounds[k, j]` bounds the plans in which the root's center k serves branch j.
    """

    def __init__(self, incumbent: Incumbent, root: Node, pair_bounds: Floats) -> None:
        self._incumbent, self._root, self._pair_bounds = incumbent, root, pair_bounds

    def count_choices(self) -> int:
        """How many pairs are left, beyond the one that each branch needs in any case."""
        pruned = self._incumbent.prune(self._pair_bounds)
        self._pair_bounds[pruned] = np.inf
        if pruned.all(axis=0).any():
            self._incumbent.raise_bound(np.inf)
        return int(pruned.size - np.count_nonzero(pruned) - pruned.shape[1])

    def raise_bounds(self, pair_bounds: Floats) -> None:
        np.maximum(self._pair_bounds, pair_bounds, out=self._pair_bounds)

    def solve(self) -> None:
        """The most promising pairs first, since a better plan rules out more of the others."""
        incumbent, size = self._incumbent, _FIRST_PAIRS
        most = MAX_MODEL_PAIRS - min(self._pair_bounds.shape[1], MAX_MODEL_PAIRS // 2)
        while size < min(self.count_choices() / 2, most) and not incumbent.finished:
            self._solve_best(size, {"mip_max_nodes": _TRIAL_NODES})
            size *= _GROWTH
        if not incumbent.finished:
            self._solve_best(most, {})

    def solve_briefly(self, choices: int) -> None:
        """So many of the most promising pairs, and only a few nodes."""
        self._solve_best(choices, {"mip_max_nodes": _TRIAL_NODES})

    def rework_districts(self, size: int, rng: np.random.Generator) -> None:
        """Go round the open centers until a whole round brings nothing."""
        incumbent, branch_count = self._incumbent, len(self._incumbent.assignment)
        if branch_count < 1.3 * size or branch_count > _LARGEST_CLUSTER * len(incumbent.centers):
            return
        waiting = rng.permutation(incumbent.centers).tolist()
        while waiting and not incumbent.finished and self.count_choices() > _SMALL_MODEL:
            before, owners = incumbent.cost, incumbent.assignment
            self.rework_district(waiting.pop(), size)
            if incumbent.cost < before:
                touched = np.unique(incumbent.assignment[incumbent.assignment != owners]).tolist()
                still_open = [center for center in waiting if center in incumbent.centers]
                waiting = list(dict.fromkeys(touched + still_open))

    def rework_district(self, center: int, size: int) -> None:
        """Solve afresh for about `size` branches around an open center, leaving the rest as is."""
        incumbent, problem, root = self._incumbent, self._incumbent.problem, self._root
        owners = incumbent.assignment
        paid = problem.costs[owners, np.arange(len(owners))]
        members = owners == center
        detours = (problem.costs[np.ix_(incumbent.centers, members)] - paid[members]) / (
            problem.loads[members] + 1e-9 * problem.loads.mean()
        )
        nearness = np.sort(detours, axis=1)[:, :3].sum(axis=1)
        nearness[incumbent.centers == center] = -np.inf
        ranked = incumbent.centers[np.argsort(nearness)]
        counts = np.bincount(owners, minlength=len(problem.costs))[ranked]
        district = ranked[: max(int(np.searchsorted(counts.cumsum(), size)) + 1, 2)]

        usable = np.isin(root.centers, ranked[: len(district) + 3]) | (root.usage > 0.2)
        for owner in district:
            totals = problem.costs[np.ix_(root.centers, owners == owner)].sum(axis=1)
            usable[np.argsort(totals + problem.fixed_costs[root.centers])[:_DISTRICT_RIVALS]] = True
        free = usable[:, None] & np.isin(owners, district) & (self._pair_bounds < incumbent.cutoff)
        pairs = np.flatnonzero(free)
        pairs = pairs[np.argsort(self._pair_bounds.take(pairs))[:_DISTRICT_PAIRS]]
        self._run(pairs, -np.inf, {"mip_max_nodes": _TRIAL_NODES})

    def _solve_best(self, choices: int, options: dict[str, object]) -> None:
        bounds = self._pair_bounds.copy()
        branch_count = bounds.shape[1]
        bounds[bounds.argmin(axis=0), np.arange(branch_count)] = -np.inf
        pairs, kept, outside = np.flatnonzero(bounds < np.inf), branch_count + choices, np.inf
        if kept < len(pairs):
            pairs = pairs[np.argpartition(bounds.take(pairs), kept)]
            pairs, outside = pairs[:kept], float(bounds.flat[pairs[kept]])
        self._run(pairs, outside, options)

    def _run(self, pairs: Ints, outside: float, options: dict[str, object]) -> None:
        incumbent = self._incumbent
        options = options | _WITH_A_PLAN if incumbent.has_plan else options
        solve_exactly(incumbent, self._scope(pairs), outside, options)

    def _scope(self, pairs: Ints) -> Scope:
        """The given pairs, and the best plan's so that HiGHS can start from it."""
        incumbent, root = self._incumbent, self._root
        center_count, branch_count = incumbent.problem.costs.shape
        rows, branches = np.divmod(pairs, branch_count)
        of_best_plan = incumbent.assignment * branch_count + np.arange(len(incumbent.assignment))
        pairs = np.union1d(root.centers[rows] * branch_count + branches, of_best_plan)
        centers, branches = np.divmod(pairs, branch_count)
        alone = np.bincount(branches)[branches] == 1
        settled = np.full(branch_count, -1)
        settled[branches[alone]] = centers[alone]

        must_open, may_open = np.zeros((2, center_count), dtype=bool)
        required = root.centers[root.must_open]
        must_open[
            np.intersect1d(required, incumbent.centers) if incumbent.has_plan else required
        ] = True
        must_open[centers[alone]] = True
        may_open[root.centers] = may_open[incumbent.centers] = True
        return Scope(centers[~alone], branches[~alone], settled, must_open, may_open)
