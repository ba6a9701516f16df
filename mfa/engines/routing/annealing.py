"""Simulated annealing over visit patterns and allocation, for one set of open centers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Ints
from mfa.engines.routing.network import Network
from mfa.engines.routing.penalties import Penalties
from mfa.engines.routing.removal import Removal
from mfa.engines.routing.routed_plan import Route, RoutedPlan
from mfa.engines.routing.working_plan import WorkingPlan
from mfa.engines.watch import Watch

# Temperatures and the margin are in average arcs, so that they suit costs of any size.
_HOT, _COLD = 0.2, 0.01
# PyVRP reroutes a change that comes this close to being accepted.
_MARGIN = 1.5
_REPAIR_SHARE, _NOISY_SHARE = 0.3, 0.25
# First prices of a breach, in average round trips.
_LENIENT, _STRICT = 50, 1e5


@dataclass(frozen=True, eq=False)
class AnnealingTask:
    """Improve some routes, or a bare allocation, for `steps` steps at most.

    `cooling` is the stretch of the way from hot (0) to cold (1) that the task covers.
    """

    network: Network
    centers: tuple[int, ...]
    start: list[Route] | Ints
    steps: int
    seed: int
    cooling: tuple[float, float] = (0.0, 1.0)


class AnnealingResult(NamedTuple):
    """The best plan, and the latest to go on from. Both keep the limits if any plan did."""

    best: RoutedPlan
    latest: RoutedPlan


def anneal_each(
    tasks: Sequence[AnnealingTask], seconds: float, watch: Watch
) -> list[AnnealingResult | None]:
    """Run the tasks in `seconds`, which building a first plan may overrun until `watch` ends."""
    clock = watch.within(seconds)
    return [
        anneal(task, clock.remaining / (len(tasks) - done), watch)
        for done, task in enumerate(tasks)
    ]


def anneal(task: AnnealingTask, seconds: float, watch: Watch) -> AnnealingResult | None:
    """Run one task. None if `watch` expires before every branch has its visits."""
    # Imported late, so that the package loads on computers for which PyVRP is not built.
    from mfa.engines.routing.improving import TourImprover

    network, random, clock = task.network, Random(task.seed), watch.within(seconds)
    trip = float(network.round_trip[list(task.centers)].min(axis=0).mean()) or 1.0
    strict = Penalties(trip, _STRICT)
    current = _first_plan(task, strict, watch)
    if current is None:
        return None
    if not isinstance(task.start, list):
        TourImprover(network, strict, task.seed).reroute(current, watch)
    penalties = Penalties(trip, _LENIENT)
    improver, removal = TourImprover(network, penalties, task.seed), Removal(current, random)
    noise = np.random.default_rng(task.seed)
    cost, excess = current.cost(), current.excess()
    best, best_cost = (None, math.inf) if any(excess) else (current, cost)
    latest, arc = best, current.tours.average_arc()
    for step in range(task.steps):
        if (remaining := clock.remaining) <= 0:
            break
        # The clock lags a little, so that with time to spare the steps alone decide the result.
        progress = max(step / task.steps, 1 - 1.1 * remaining / seconds)
        cooled = task.cooling[0] + progress * (task.cooling[1] - task.cooling[0])
        temperature = arc * _HOT * (_COLD / _HOT) ** cooled
        threshold = cost + penalties.charge(excess) + temperature * random.expovariate(1)

        working = current.copy()
        chosen = removal.choose(working, repair=any(excess) and random.random() < _REPAIR_SHARE)
        for branch in chosen:
            working.remove(branch)
        working.place(chosen[0], penalties, noise=noise if random.random() < _NOISY_SHARE else None)
        for branch in chosen[1:]:
            working.place(branch, penalties)
        new_cost, new_excess = working.cost(), working.excess()
        promising = new_cost + penalties.charge(new_excess) < threshold + _MARGIN * arc
        if promising and not math.isclose(new_cost, cost, rel_tol=1e-12):
            improver.reroute(working, watch)
            new_cost, new_excess = working.cost(), working.excess()

        if new_cost + penalties.charge(new_excess) <= threshold:
            current, cost, excess = working, new_cost, new_excess
            latest = latest if any(excess) else working
        if not any(new_excess) and new_cost < best_cost:
            best, best_cost = working, new_cost
        penalties.observe(excess)
    if best is None:
        broken = current.plan(Penalties(trip, _LENIENT).charge(excess))
        return AnnealingResult(broken, broken)
    return AnnealingResult(best.plan(0.0), (latest or best).plan(0.0))


def _first_plan(task: AnnealingTask, strict: Penalties, watch: Watch) -> WorkingPlan | None:
    network = task.network
    if watch.expired:
        return None
    if isinstance(task.start, list):
        return WorkingPlan(network, task.centers, task.start)
    working = WorkingPlan(network, task.centers)
    homes = np.searchsorted(task.centers, task.start)
    distance = network.round_trip[task.start, np.arange(network.branches)]
    # Frequent and remote branches lay down the tours that the others join.
    for branch in np.lexsort((-distance, -network.visits)).tolist():
        if watch.expired:
            return None
        working.place(branch, strict, homes.item(branch))
    return working
