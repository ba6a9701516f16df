"""When a fleet is too small, and what size would work."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mfa.basics.arrays import Flags
from mfa.basics.text import count
from mfa.engines.routing.annealing import AnnealingTask, anneal
from mfa.engines.routing.instance import Instance
from mfa.engines.routing.network import LIMIT, Network
from mfa.engines.routing.routed_plan import direct_trips, tours_run
from mfa.engines.routing.siting import Siting
from mfa.engines.watch import Watch

_SECONDS = 0.7
_STEPS = 100


def fleet_shortage(instance: Instance, network: Network) -> str | None:
    """A proof by counting that the fleet cannot carry the loads."""
    # No two loads of more than half a vehicle can share one.
    unshared = network.remainder > LIMIT / 2
    vehicles = network.full_loads + np.array([unshared, network.remainder / LIMIT])
    unavoidable = np.array([calendar.all(axis=1) for calendar in network.calendars])

    def busiest(branches: Flags) -> float:
        needs = vehicles * branches
        return float(
            max(max(needs @ network.visits) / network.periods, (needs @ unavoidable).max())
        )

    reachable = np.isfinite(network.serving)
    lacking = network.full_loads + 1 > np.where(reachable, instance.fleet[:, None], 0).max(axis=0)
    if lacking.any():
        branch = np.where(lacking, network.full_loads, -1).argmax()
        return (
            f"The fleet is too small for one delivery to {instance.branch_names[branch]}, which "
            f"takes {network.full_loads[branch] + 1:,} vehicle loads."
        )
    for center, captive in enumerate(reachable & (reachable.sum(axis=0) == 1)):
        if busiest(captive) > instance.fleet[center]:
            return (
                f"The fleet of {count(int(instance.fleet[center]), 'tour')} a period at "
                f"{instance.center_names[center]} is too small for its branches."
            )
    largest = np.sort(instance.fleet)[::-1][: instance.open_count]
    if busiest(np.full(network.branches, True)) > largest.sum():
        return "The fleets of the centers that may open are too small to carry all the deliveries."
    return None


def fleet_remedy(network: Network, start: Siting) -> str:
    """Names the smallest fleet for which a brief search finds a schedule."""
    watch = Watch.lasting(_SECONDS)
    failed = int(network.fleet.min())
    enough = int(tours_run(network, direct_trips(network, *start).routes).max())
    while enough - failed > 1 and not watch.expired:
        size = (failed + enough) // 2
        larger = replace(network, fleet=np.full_like(network.fleet, size))
        outcome = anneal(AnnealingTask(larger, *start, _STEPS, seed=0), _SECONDS / 8, watch)
        if outcome is None or outcome.best.penalty:
            failed = size
        else:
            enough = size
    return f"A fleet of {count(enough, 'tour')} a period at each center would work."
