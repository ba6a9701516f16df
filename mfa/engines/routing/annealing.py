"""Simulated annealing over visit patterns and allocation, for one set of open centers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Ints
from mfa.engines.routing.draft import Draft
from mfa.engines.routing.network import Network
from mfa.engines.routing.penalties import Penalties
from mfa.engines.routing.plan import Plan, Route
from mfa.engines.routing.removal import Removal
from mfa.engines.watch import Watch

# Heats and the margin are in average arcs, so that they suit costs of any size.
_HOT, _COLD = 0.2, 0.01
# PyVRP reroutes a change that comes this close to being accepted.
_MARGIN = 1.5
_MENDING_SHARE, _BLURRED_SHARE = 0.3, 0.25
# First prices of a breach, in average round trips.
_LENIENT, _STRICT = 50, 1e5


@dataclass(frozen=True, eq=False)
class Task:
    """Improve some routes, or a bare allocation, for `steps` steps at most.

    `cooling` is the stretch of the way from hot (0) to cold (1) that the task covers.
    """

    network: Network
    centers: tuple[int, ...]
    start: list[Route] | Ints
    steps: int
    seed: int
    cooling: tuple[float, float] = (0.0, 1.0)


class Outcome(NamedTuple):
    """`latest` is where a cooler stretch goes on from. Both keep the limits if any plan did."""

    best: Plan
    latest: Plan


def anneal_each(tasks: Sequence[Task], seconds: float, watch: Watch) -> list[Outcome | None]:
    """The tasks share `seconds`, which building a first plan may overrun until `watch` expires."""
    clock = watch.within(seconds)
    return [
        anneal(task, clock.remaining / (len(tasks) - done), watch)
        for done, task in enumerate(tasks)
    ]


def anneal(task: Task, seconds: float, watch: Watch) -> Outcome | None:
    """None if `watch` expires before every branch has its visits."""
    # Imported late, so that the package loads on computers for which PyVRP is not built.
    from mfa.engines.routing.router import Router

    network, random, clock = task.network, Random(task.seed), watch.within(seconds)
    trip = float(network.round_trip[list(task.centers)].min(axis=0).mean()) or 1.0
    strict = Penalties(trip, _STRICT)
    current = _first_draft(task, strict, watch)
    if current is None:
        return None
    if not isinstance(task.start, list):
        Router(network, strict, task.seed).reroute(current, watch)
    penalties = Penalties(trip, _LENIENT)
    router, removal = Router(network, penalties, task.seed), Removal(current, random)
    blur = np.random.default_rng(task.seed)
    cost, excess = current.cost(), current.excess()
    best, best_cost = (None, math.inf) if any(excess) else (current, cost)
    latest, arc = best, current.tours.average_arc()
    for step in range(task.steps):
        if (remaining := clock.remaining) <= 0:
            break
        # The clock lags a little, so that with time to spare the steps alone decide the result.
        progress = max(step / task.steps, 1 - 1.1 * remaining / seconds)
        cooled = task.cooling[0] + progress * (task.cooling[1] - task.cooling[0])
        heat = arc * _HOT * (_COLD / _HOT) ** cooled
        threshold = cost + penalties.charge(excess) + heat * random.expovariate(1)

        draft = current.copy()
        chosen = removal.choose(draft, mend=any(excess) and random.random() < _MENDING_SHARE)
        for branch in chosen:
            draft.remove(branch)
        draft.place(chosen[0], penalties, blur=blur if random.random() < _BLURRED_SHARE else None)
        for branch in chosen[1:]:
            draft.place(branch, penalties)
        new_cost, new_excess = draft.cost(), draft.excess()
        promising = new_cost + penalties.charge(new_excess) < threshold + _MARGIN * arc
        if promising and not math.isclose(new_cost, cost, rel_tol=1e-12):
            router.reroute(draft, watch)
            new_cost, new_excess = draft.cost(), draft.excess()

        if new_cost + penalties.charge(new_excess) <= threshold:
            current, cost, excess = draft, new_cost, new_excess
            latest = latest if any(excess) else draft
        if not any(new_excess) and new_cost < best_cost:
            best, best_cost = draft, new_cost
        penalties.observe(excess)
    if best is None:
        broken = current.plan(Penalties(trip, _LENIENT).charge(excess))
        return Outcome(broken, broken)
    return Outcome(best.plan(0.0), (latest or best).plan(0.0))


def _first_draft(task: Task, strict: Penalties, watch: Watch) -> Draft | None:
    network = task.network
    if watch.expired:
        return None
    if isinstance(task.start, list):
        return Draft(network, task.centers, task.start)
    draft = Draft(network, task.centers)
    homes = np.searchsorted(task.centers, task.start)
    distance = network.round_trip[task.start, np.arange(network.branches)]
    # Frequent and remote branches lay down the tours that the others join.
    for branch in np.lexsort((-distance, -network.visits)).tolist():
        if watch.expired:
            return None
        draft.place(branch, strict, homes.item(branch))
    return draft
