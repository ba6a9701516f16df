"""The search's stages: first tours, a race among sets of open centers, and a long final run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from random import Random

from mfa.basics.arrays import Ints
from mfa.engines.routing.annealing import Outcome, Task, anneal
from mfa.engines.routing.crew import Crew
from mfa.engines.routing.network import Network
from mfa.engines.routing.plan import Plan, Route
from mfa.engines.routing.regions import join, split
from mfa.engines.routing.siting import Siting, shortlist
from mfa.engines.watch import Progress, Watch

# Shares of the time that is left when the stage begins.
_FIRST_TOURS, _SHORTLIST, _RACE = 0.03, 0.1, 0.45
_FEWEST_RIVALS, _MOST_RIVALS = 3, 15
_RIVAL_SECONDS_PER_VISIT = 0.01
_EPOCHS = 8
_REGION_BRANCHES = 200


class Search:
    """`best` is the best plan so far, whenever `watch` expires."""

    def __init__(self, network: Network, best: Plan, crew: Crew, watch: Watch, seed: int) -> None:
        self.best = best
        self._network, self._crew, self._watch = network, crew, watch
        self._random = Random(seed)
        # By this many steps the search has converged, so that small cases end early.
        self._steps = 15 * network.branches**2

    def run(self, start: Siting) -> None:
        self._report("Building the first tours")
        # Whatever the clock says: direct trips must never be passed off as a routed network.
        built = anneal(self._task(*start, 0), 0.0, Watch(math.inf))
        assert built
        self._keep([built.best])
        task = self._task(start.centers, built.best.routes, self._steps // 30)
        outcomes = self._anneal([task], _FIRST_TOURS * self._watch.remaining)
        if outcomes:
            self._improve(self._race(outcomes[0].best))

    def _race(self, first: Plan) -> Plan:
        """Route each promising set of centers, and drop the dearer half in every round."""
        network, watch = self._network, self._watch
        required = network.must_open.sum()
        if network.must_open.all() or network.open_count in (required, len(network.opening)):
            return first
        self._report("Comparing which centers to open")
        effort = watch.remaining * self._crew.size / network.visits.sum()
        length = int(min(max(effort / _RIVAL_SECONDS_PER_VISIT, _FEWEST_RIVALS), _MOST_RIVALS))
        brief = watch.within(_SHORTLIST * watch.remaining)
        rivals = shortlist(network, first, length, brief, self._seed())
        field: dict[tuple[int, ...], list[Route] | Ints] = dict(rivals)
        field.setdefault(first.centers, first.routes)
        rounds = math.ceil(math.log2(len(field)))
        leader, seconds = first, _RACE * watch.remaining / max(rounds, 1)
        while len(field) > 1 and not watch.expired:
            steps = self._steps // (2 * len(field))
            tasks = [self._task(*entry, steps) for entry in field.items()]
            plans = [outcome.best for outcome in self._anneal(tasks, seconds)]
            self._report("Comparing which centers to open")
            leader = min([leader, *plans], key=lambda plan: plan.rank)
            # A set that still breaks a limit may only be tightly packed, so it stays in the race.
            plans.sort(key=lambda plan: plan.cost + plan.penalty)
            survivors = plans[: (len(plans) + 1) // 2]
            field = {plan.centers: plan.routes for plan in reversed(survivors)}
        return leader

    def _improve(self, plan: Plan) -> None:
        """One cooling in several epochs, between which the cores pool their results."""
        for epoch in range(_EPOCHS):
            if self._watch.expired:
                return
            self._report("Improving the tours")
            cooling = (epoch / _EPOCHS, (epoch + 1) / _EPOCHS)
            clock = self._watch.within(self._watch.remaining / (_EPOCHS - epoch))
            if self._network.branches >= 2 * _REGION_BRANCHES:
                plan = self._by_regions(plan, cooling, clock)
            else:
                steps, cores = self._steps // _EPOCHS, range(self._crew.size)
                tasks = [self._task(plan.centers, plan.routes, steps, cooling) for _ in cores]
                latest = [outcome.latest for outcome in self._anneal(tasks, clock.remaining)]
                plan = min(latest, key=lambda plan: plan.rank, default=plan)

    def _by_regions(self, plan: Plan, cooling: tuple[float, float], clock: Watch) -> Plan:
        network, cores = self._network, self._crew.size
        parts = cores * math.ceil(network.branches / _REGION_BRANCHES / cores)
        regions = split(network, plan.routes, parts, self._random)
        steps = self._steps // (_EPOCHS * len(regions))
        tasks = [
            Task(r.network, plan.centers, r.routes, steps, self._seed(), cooling) for r in regions
        ]
        outcomes = self._crew.run(tasks, clock.remaining, self._watch)
        self._keep([join(network, plan, regions, [o.best if o else None for o in outcomes])])
        return join(network, plan, regions, [o.latest if o else None for o in outcomes])

    def _task(
        self,
        centers: tuple[int, ...],
        start: list[Route] | Ints,
        steps: int,
        cooling: tuple[float, float] = (0.0, 1.0),
    ) -> Task:
        return Task(self._network, centers, start, steps, self._seed(), cooling)

    def _seed(self) -> int:
        return self._random.getrandbits(31)

    def _anneal(self, tasks: Sequence[Task], seconds: float) -> list[Outcome]:
        outcomes = [outcome for outcome in self._crew.run(tasks, seconds, self._watch) if outcome]
        self._keep([outcome.best for outcome in outcomes])
        return outcomes

    def _keep(self, plans: Sequence[Plan]) -> None:
        self.best = min([self.best, *plans], key=lambda plan: plan.rank)

    def _report(self, stage: str) -> None:
        self._watch.report(Progress(stage, None if self.best.penalty else self.best.cost))
