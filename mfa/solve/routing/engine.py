"""The entry point: refuse the impossible, search, and check the answer."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mfa.errors import InputError, NoPlanError, OutOfTimeError
from mfa.solve.routing.checker import check
from mfa.solve.routing.instance import Instance
from mfa.solve.routing.network import Network
from mfa.solve.routing.obstacles import find_obstacle
from mfa.solve.routing.plan import direct_trips, write_schedule
from mfa.solve.routing.schedule import Schedule
from mfa.solve.routing.search import search
from mfa.solve.routing.siting import Siting, adopt, estimate, locate
from mfa.solve.watch import Progress, Watch


def solve(
    instance: Instance,
    watch: Watch,
    *,
    start_assignment: ArrayLike | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Schedule:
    """The best schedule found before `watch` expires, which need not be the best possible.

    `start_assignment` gives each branch a center. If it breaks a rule, another is computed.
    """
    watch.report(Progress("Preparing the deliveries"))
    network = Network.of(instance)
    if obstacle := find_obstacle(instance, network):
        raise NoPlanError(obstacle)
    start = _start(network, start_assignment, watch, seed)
    plan = search(network, start, direct_trips(network, *start), watch, seed)
    if plan.penalty:
        raise OutOfTimeError("No schedule within the fleet was found. Allow more tours or time.")
    schedule = write_schedule(instance, network, plan)
    if faults := check(instance, schedule):
        raise RuntimeError(f"The schedule failed its check: {faults[0]}")
    return schedule


def _start(network: Network, assignment: ArrayLike | None, watch: Watch, seed: int) -> Siting:
    if assignment is not None:
        given, centers = np.asarray(assignment), np.arange(len(network.opening))
        if given.shape != (network.branches,) or not np.isin(given, centers).all():
            raise InputError(
                f"start_assignment cannot be used. Give each of the {network.branches:,} branches "
                f"a center from 0 to {centers[-1]}."
            )
        if siting := adopt(network, given.astype(np.int64)):
            return siting
    brief = Watch.lasting(max(0.05 * watch.remaining, 0.5))
    return locate(estimate(network, network.remainder), brief, seed)
