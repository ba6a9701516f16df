"""Simple reasons why no plan can exist, found before any solving."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Flags
from mfa.basics.text import count, listing
from mfa.engines.discrete.problem import Problem


def find_obstacle(problem: Problem) -> str | None:
    allowed = np.isfinite(problem.costs)
    if problem.open_count == problem.must_open.sum():
        allowed &= problem.must_open[:, None]
    if stranded := _unserved(allowed):
        return f"No center may serve {stranded}."
    if problem.capacitated:
        allowed &= problem.loads <= problem.room[:, None]
        if too_heavy := _unserved(allowed):
            return (
                f"The load of {too_heavy} is above the capacity of every center that may serve it."
            )
        if shortage := _capacity_shortage(problem):
            return shortage
    return _too_few_for_sole_centers(problem, allowed)


def general_obstacle(problem: Problem) -> str:
    """What to say when only the search could prove that there is no plan."""
    rules = {
        "the capacities, with one center for each branch": problem.capacitated,
        "the forbidden pairs": np.isinf(problem.costs).any(),
        "the promise": problem.far is not None,
        f"the count of {problem.open_count} open": problem.open_count is not None,
    }
    return f"No plan meets {listing([rule for rule, applies in rules.items() if applies])}."


def fewest_centers(problem: Problem) -> int:
    """How many centers it takes to hold the total load, those that must open included."""
    largest_first = np.sort(problem.room[~problem.must_open])[::-1]
    held = problem.room[problem.must_open].sum() + np.cumsum(np.r_[0.0, largest_first])
    return max(int(problem.must_open.sum() + np.searchsorted(held, problem.loads.sum())), 1)


def _capacity_shortage(problem: Problem) -> str | None:
    needed, total = fewest_centers(problem), problem.loads.sum()
    if needed > len(problem.costs):
        return (
            f"The total load of {total:,.10g} is above the total capacity of "
            f"{problem.capacities.sum():,.10g}."
        )
    if problem.open_count is not None and needed > problem.open_count:
        return (
            f"With {count(problem.open_count, 'center')} open there is too little capacity: the "
            f"total load of {total:,.10g} needs at least {needed:,} centers."
        )
    return None


def _too_few_for_sole_centers(problem: Problem, allowed: Flags) -> str | None:
    if problem.open_count is None:
        return None
    needed = problem.must_open | allowed[:, allowed.sum(axis=0) == 1].any(axis=1)
    if needed.sum() <= problem.open_count:
        return None
    return (
        f"Too few centers may open: {needed.sum():,} must, or are some branch's only choice, "
        f"and the count is {problem.open_count:,}."
    )


def _unserved(allowed: Flags) -> str | None:
    indices = np.flatnonzero(~allowed.any(axis=0)).tolist()
    if not indices:
        return None
    return f"{'branch' if len(indices) == 1 else 'branches'} {listing(indices)}"
