"""The search's stages: first tours, a race among sets of open centers, and a long final run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from random import Random

from mfa.basics.arrays import Ints
from mfa.engines.routing.annealing import AnnealingResult, AnnealingTask, anneal
from mfa.engines.routing.network import Network
from mfa.engines.routing.regions import join, split
from mfa.engines.routing.routed_plan import Route, RoutedPlan
from mfa.engines.routing.siting import Siting, shortlist
from mfa.engines.routing.workers import WorkerPool
from mfa.engines.watch import Progress, Watch

# Shares of the time that is left when the stage begins.
_FIRST_TOURS, _SHORTLIST, _RACE = 0.03, 0.1, 0.45
_FEWEST_CANDIDATES, _MOST_CANDIDATES = 3, 15
_CANDIDATE_SECONDS_PER_VISIT = 0.01
_EPOCHS = 8
_REGION_BRANCHES = 200


class RoutingSearch:
    """Runs the stages. `best` is the incumbent, whenever `watch` expires."""

    def __init__(
        self, network: Network, best: RoutedPlan, pool: WorkerPool, watch: Watch, seed: int
    ) -> None:
        self.best = best
        self._network, self._pool, self._watch = network, pool, watch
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

    def _race(self, first: RoutedPlan) -> RoutedPlan:
        """Route each promising set of centers, and drop the dearer half in every round."""
        network, watch = self._network, self._watch
        required = network.must_open.sum()
        if network.must_open.all() or network.open_count in (required, len(network.opening)):
            return first
        self._report("Comparing which centers to open")
        effort = watch.remaining * self._pool.size / network.visits.sum()
        length = int(
            min(max(effort / _CANDIDATE_SECONDS_PER_VISIT, _FEWEST_CANDIDATES), _MOST_CANDIDATES)
        )
        brief = watch.within(_SHORTLIST * watch.remaining)
        candidates = shortlist(network, first, length, brief, self._seed())
        racing: dict[tuple[int, ...], list[Route] | Ints] = dict(candidates)
        racing.setdefault(first.centers, first.routes)
        rounds = math.ceil(math.log2(len(racing)))
        incumbent, seconds = first, _RACE * watch.remaining / max(rounds, 1)
        while len(racing) > 1 and not watch.expired:
            steps = self._steps // (2 * len(racing))
            tasks = [self._task(*entry, steps) for entry in racing.items()]
            plans = [outcome.best for outcome in self._anneal(tasks, seconds)]
            self._report("Comparing which centers to open")
            incumbent = min([incumbent, *plans], key=lambda plan: plan.rank)
            # A set that still breaks a limit may only be tightly packed, so it stays in the race.
            plans.sort(key=lambda plan: plan.cost + plan.penalty)
            survivors = plans[: (len(plans) + 1) // 2]
            racing = {plan.centers: plan.routes for plan in reversed(survivors)}
        return incumbent

    def _improve(self, plan: RoutedPlan) -> None:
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
                steps, cores = self._steps // _EPOCHS, range(self._pool.size)
                tasks = [self._task(plan.centers, plan.routes, steps, cooling) for _ in cores]
                latest = [outcome.latest for outcome in self._anneal(tasks, clock.remaining)]
                plan = min(latest, key=lambda plan: plan.rank, default=plan)

    def _by_regions(
        self, plan: RoutedPlan, cooling: tuple[float, float], clock: Watch
    ) -> RoutedPlan:
        network, cores = self._network, self._pool.size
        parts = cores * math.ceil(network.branches / _REGION_BRANCHES / cores)
        regions = split(network, plan.routes, parts, self._random)
        steps = self._steps // (_EPOCHS * len(regions))
        tasks = [
            AnnealingTask(r.network, plan.centers, r.routes, steps, self._seed(), cooling)
            for r in regions
        ]
        outcomes = self._pool.run(tasks, clock.remaining, self._watch)
        self._keep([join(network, plan, regions, [o.best if o else None for o in outcomes])])
        return join(network, plan, regions, [o.latest if o else None for o in outcomes])

    def _task(
        self,
        centers: tuple[int, ...],
        start: list[Route] | Ints,
        steps: int,
        cooling: tuple[float, float] = (0.0, 1.0),
    ) -> AnnealingTask:
        return AnnealingTask(self._network, centers, start, steps, self._seed(), cooling)

    def _seed(self) -> int:
        return self._random.getrandbits(31)

    def _anneal(self, tasks: Sequence[AnnealingTask], seconds: float) -> list[AnnealingResult]:
        outcomes = [outcome for outcome in self._pool.run(tasks, seconds, self._watch) if outcome]
        self._keep([outcome.best for outcome in outcomes])
        return outcomes

    def _keep(self, plans: Sequence[RoutedPlan]) -> None:
        self.best = min([self.best, *plans], key=lambda plan: plan.rank)

    def _report(self, stage: str) -> None:
        self._watch.report(Progress(stage, None if self.best.penalty else self.best.cost))
