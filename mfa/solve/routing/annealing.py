"""Simulated annealing over visit patterns and allocation, for one set of open centers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from random import Random

import numpy as np

from mfa.arrays import Ints
from mfa.solve.routing.draft import Draft
from mfa.solve.routing.network import Network
from mfa.solve.routing.penalties import Penalties
from mfa.solve.routing.plan import Plan
from mfa.solve.routing.removal import Removal
from mfa.solve.routing.router import Router
from mfa.solve.watch import Watch

_HOT, _COLD = 0.3, 0.01
_MARGIN = 0.5


@dataclass(frozen=True, eq=False)
class Task:
    """Improve a plan, or a bare allocation, for `steps` steps or `seconds` if that is less."""

    centers: tuple[int, ...]
    start: Plan | Ints
    steps: int
    seconds: float
    seed: int


def anneal(network: Network, task: Task, watch: Watch) -> Plan | None:
    """None if the time runs out before every branch has its visits."""
    random = Random(task.seed)
    trip = float(network.round_trip[list(task.centers)].min(axis=0).mean()) or 1.0
    clock = watch.within(task.seconds)
    if isinstance(task.start, Plan):
        current = Draft(network, task.centers, task.start.routes)
    else:
        current = Draft(network, task.centers)
        strict = Penalties(trip, 1e5)
        for branch in np.argsort(-network.visits * network.round_trip.min(axis=0)).tolist():
            if watch.expired:
                return None
            current.place(branch, strict, int(np.searchsorted(task.centers, task.start[branch])))
    penalties = Penalties(trip, 10)
    router, removal = Router(network, penalties, task.seed), Removal(current, random)
    cost, excess = current.cost(), current.excess()
    best, best_cost = None, math.inf
    arc = float(current.tours.cost.sum() / (current.tours.head >= 0).sum())
    for step in range(task.steps):
        if not any(excess) and cost < best_cost:
            best, best_cost = current, cost
        if clock.expired:
            break
        progress = max(step / task.steps, 1 - 1.05 * clock.remaining / task.seconds)
        heat = arc * _HOT * (_COLD / _HOT) ** progress
        threshold = cost + penalties.charge(excess) + heat * random.expovariate(1)
        draft = current.copy()
        chosen = removal.choose(draft, any(excess) and random.random() < 0.3)
        for branch in chosen:
            draft.remove(branch)
        for branch in chosen:
            draft.place(branch, penalties)
        new_cost, new_excess = draft.cost(), draft.excess()
        if new_cost + penalties.charge(new_excess) < threshold + _MARGIN * arc and (
            abs(new_cost - cost) > 1e-9 * arc
        ):
            router.reroute(draft)
            new_cost, new_excess = draft.cost(), draft.excess()
        if new_cost + penalties.charge(new_excess) <= threshold:
            current, cost, excess = draft, new_cost, new_excess
        penalties.observe(excess)
    return current.plan(penalties.charge(excess)) if best is None else best.plan(0.0)
