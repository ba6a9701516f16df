"""The entry point: refuse the impossible, search, and check the answer."""

from __future__ import annotations

from numpy.typing import ArrayLike

from mfa.basics.errors import InputError, NoPlanError, OutOfTimeError
from mfa.engines.routing.availability import unavailable
from mfa.engines.routing.checker import check
from mfa.engines.routing.fleet import fleet_remedy, fleet_shortage
from mfa.engines.routing.instance import Instance
from mfa.engines.routing.levelling import level
from mfa.engines.routing.network import Network
from mfa.engines.routing.obstacles import find_obstacle
from mfa.engines.routing.routed_plan import direct_trips, write_schedule
from mfa.engines.routing.schedule import Schedule
from mfa.engines.routing.search import RoutingSearch
from mfa.engines.routing.start import adopt, locate
from mfa.engines.routing.workers import default_workers, start_workers
from mfa.engines.watch import Progress, Watch

# Below either of these, a search is over before another process could help.
_POOL_BRANCHES, _POOL_SECONDS = 20, 2.0
_CLOSING_SECONDS_PER_TOUR = 2e-5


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
    `workers` counts processes, this one included.
    """
    if reason := unavailable():
        raise InputError(reason)
    watch.report(Progress("Preparing the deliveries"))
    network = Network.of(instance)
    if obstacle := find_obstacle(instance, network):
        raise NoPlanError(obstacle)
    given = None if start_assignment is None else adopt(network, start_assignment)
    start = given or locate(instance, network, watch, seed)
    if shortage := fleet_shortage(instance, network):
        raise NoPlanError(f"{shortage} {fleet_remedy(network, start)}")

    closing = _CLOSING_SECONDS_PER_TOUR * float(network.visits @ (network.full_loads + 1))
    searching = watch.within(watch.remaining - closing)
    alone = network.branches < _POOL_BRANCHES or searching.remaining < _POOL_SECONDS
    with start_workers(1 if alone else workers or default_workers()) as pool:
        search = RoutingSearch(network, direct_trips(network, *start), pool, searching, seed)
        search.run(start)
    if search.best.penalty:
        raise OutOfTimeError(
            "No schedule that fits the fleet was found in the time allowed. "
            + fleet_remedy(network, start)
        )

    watch.report(Progress("Checking the schedule", search.best.cost))
    schedule = write_schedule(instance, network, level(network, search.best))
    if faults := check(instance, schedule):
        raise RuntimeError(f"The search made a faulty schedule. {faults[0]}")
    return schedule
