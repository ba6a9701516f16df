"""The search over open centers: a race among promising sets, then a long run for the winner."""

from __future__ import annotations

import math
from random import Random

from mfa.solve.routing.annealing import Task, anneal
from mfa.solve.routing.network import Network
from mfa.solve.routing.plan import Plan
from mfa.solve.routing.siting import Siting, estimate, shortlist
from mfa.solve.watch import Progress, Watch


def search(network: Network, start: Siting, best: Plan, watch: Watch, seed: int) -> Plan:
    random = Random(seed)
    steps = 100 + 20 * network.branches**2
    problem = estimate(network, network.remainder)
    sitings = [start]
    if problem.settled_centers is None:
        watch.report(Progress("Comparing which centers to open"))
        rivals = shortlist(problem, [start.centers], 12, watch.within(0.1 * watch.remaining))
        sitings += [siting for siting in rivals if siting.centers != start.centers]
    field = [(siting.centers, siting.assignment) for siting in sitings]
    rounds = math.ceil(math.log2(len(field)))
    seconds = 0.45 * watch.remaining / max(rounds, 1)
    while True:
        if len(field) == 1:
            watch.report(Progress("Improving the tours"))
            seconds = watch.remaining
        plans = []
        for centers, begin in field:
            task = Task(
                centers, begin, steps // len(field), seconds / len(field), random.getrandbits(31)
            )
            if (plan := anneal(network, task, watch)) is not None:
                plans.append(plan)
        plans.sort(key=lambda plan: plan.rank)
        best = min([best, *plans], key=lambda plan: plan.rank)
        if len(field) == 1 or watch.expired:
            return best
        field = [(plan.centers, plan) for plan in plans[: (len(plans) + 1) // 2]]
