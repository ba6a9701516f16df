"""Choosing with safety stock, beside the plan that is chosen without regard to it."""

from __future__ import annotations

import time
import timeit
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.choosing.instances import SCALE_CASE, largest_towns
from benchmarks.markdown import header, row
from mfa.engines.discrete import Location, Problem, allocate_quickly, solve
from mfa.engines.discrete.location import evaluate
from mfa.engines.watch import Watch

_TIME_LIMIT = 60.0
_PEER_LIMIT = 10.0
_STOCK_SHARES = (0.02, 0.2)
_SPARE_CAPACITY = 1.25
_DRAG_CASE = ("US", 5_000, 100, 7)
_CASES = (
    ("6 fixed", ("MX", 170, 170, 6)),
    ("6 open", ("MX", 170, 170, 6)),
    ("6 open, capacities", ("US", 170, 170, 6)),
    ("any number", ("US", 3_000, 400, 15)),
    ("25 open", SCALE_CASE),
)


def tables() -> Iterator[str]:
    yield header(
        "Instance", "Branches × candidates", "Stock", "Proven gap", "Seconds", "Peer above"
    )
    for rule, case in _CASES:
        plain = _problem(rule, case)
        blind = solve(plain, Watch.lasting(_PEER_LIMIT))
        for share in _STOCK_SHARES:
            problem = _with_stock(plain, blind, share)
            began = time.perf_counter()
            found = solve(problem, Watch.lasting(_TIME_LIMIT))
            seconds = time.perf_counter() - began
            assert found.cost is not None
            dearer = evaluate(problem, np.array(blind.open), blind.assignment) / found.cost - 1
            size = "{1:,} × {0:,}".format(*problem.costs.shape)
            yield row(
                f"{case[0]}, {rule}",
                size,
                f"{share:.0%}",
                f"{found.gap:.3%}",
                f"{seconds:.3f}",
                f"{dearer:+.2%}",
            )

    plain = _problem("fixed", _DRAG_CASE)
    pooled = _with_stock(plain, solve(plain, Watch.lasting(_PEER_LIMIT)), max(_STOCK_SHARES))
    centers, branches = plain.costs.shape
    with_stock, without = (
        1e3 * min(timeit.repeat(partial(allocate_quickly, each, range(centers)), number=1))
        for each in (pooled, plain)
    )
    yield (
        f"\n`allocate_quickly` for {branches:,} branches and {centers} centers takes "
        f"{with_stock:.1f} ms with the larger stock, and {without:.1f} ms with none."
    )


def _problem(rule: str, case: tuple[str, int, int, int]) -> Problem:
    towns, count = largest_towns(*case), case[-1]
    problem = Problem(towns.costs, open_count=count, loads=towns.loads)
    if rule.endswith("capacities"):
        each = _SPARE_CAPACITY * problem.loads.sum() / count
        return replace(problem, capacities=np.full(len(towns.costs), each))
    if rule.endswith("open"):
        return problem
    best = solve(problem, Watch.lasting(_PEER_LIMIT))
    assert best.cost is not None
    if rule.endswith("fixed"):
        return Problem(towns.costs[list(best.open)], must_open=[True] * count, loads=towns.loads)
    # At this rent, about `count` centers pay.
    rent = np.full(len(towns.costs), best.cost / count / 2)
    return replace(problem, fixed_costs=rent, open_count=None)


def _with_stock(problem: Problem, plan: Location, share: float) -> Problem:
    """A pooling cost that makes up this share of the plan's whole cost."""
    assert plan.cost is not None
    roots = np.sqrt(np.bincount(plan.assignment, problem.shares)).sum()
    return replace(problem, pooling_cost=share / (1 - share) * plan.cost / roots)
