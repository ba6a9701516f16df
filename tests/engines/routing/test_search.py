"""The search's contract: its clock, its seed, its regions and its worker processes."""

import time
from itertools import count
from random import Random

import numpy as np
import psutil
import pytest

from mfa.engines.routing import check, search, solve
from mfa.engines.routing.annealing import AnnealingTask, anneal
from mfa.engines.routing.network import Network
from mfa.engines.routing.regions import join, split
from mfa.engines.routing.routed_plan import write_schedule
from mfa.engines.routing.workers import start_workers
from mfa.engines.watch import Watch
from tests.engines.routing.cases import direct_cost, on_a_line, scattered, solved

FOREVER = 3600


def nearest(instance):
    m = len(instance.opening_cost)
    return instance.travel_cost[:m, m:].argmin(axis=0)


def task(instance, steps):
    centers = tuple(range(len(instance.opening_cost)))
    return AnnealingTask(Network.of(instance), centers, nearest(instance), steps, seed=0)


def test_a_deadline_that_has_passed_still_gives_shared_tours():
    instance = scattered(0, centers=3, branches=30, periods=4)
    schedule = solve(instance, Watch.lasting(-1), start_assignment=nearest(instance))
    assert schedule.cost < direct_cost(instance, nearest(instance))
    assert check(instance, solve(instance, Watch.lasting(-1))) == []


def test_stopping_keeps_the_best_so_far():
    instance = scattered(0, centers=3, branches=30, periods=4)
    asked, reports = count(), []
    watch = Watch(time.monotonic() + FOREVER, lambda: next(asked) > 300, reports.append)
    schedule = solve(instance, watch, start_assignment=nearest(instance), workers=1)
    assert schedule.cost < direct_cost(instance, nearest(instance))
    costs = [report.cost for report in reports if report.cost is not None]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == schedule.cost


def test_a_seed_fixes_the_answer():
    instance = scattered(3, centers=2, branches=5, periods=4)
    assert solved(instance, seed=7) == solved(instance, seed=7)


def test_a_start_that_breaks_a_rule_is_replaced():
    instance = on_a_line([0, 10], [1, 9], center_capacity=1)
    assert solved(instance, start_assignment=[0, 0]).assignment == (0, 1)


def test_regions_combine_within_the_limits_that_they_share():
    instance = scattered(0, 3, 60, 4, fleet=4, center_capacity=170, max_duration=300)
    first, watch = task(instance, 300), Watch.lasting(FOREVER)
    plan = anneal(first, FOREVER, watch).best
    regions = split(first.network, plan.routes, 4, Random(0))
    parts = [
        AnnealingTask(region.network, plan.centers, region.routes, 100, seed=0)
        for region in regions
    ]
    better = [anneal(part, FOREVER, watch).best for part in parts[1:]]
    joined = join(first.network, plan, regions, [None, *better])
    assert check(instance, write_schedule(instance, first.network, joined)) == []
    assert joined.cost < plan.cost


def test_a_region_prices_pooling_as_the_whole_network_does():
    first = task(scattered(0, 3, 24, 4, must_open=True, pooling_cost=900), 0)
    plan = anneal(first, FOREVER, Watch.lasting(FOREVER)).best
    one, other = regions = split(first.network, plan.routes, 2, Random(0))
    before, after = (
        anneal(
            AnnealingTask(one.network, plan.centers, one.routes, steps, 0), FOREVER, Watch(np.inf)
        ).best
        for steps in (0, 100)
    )
    joined = join(first.network, plan, regions, [after, None])
    assert other.branches
    assert plan.cost - joined.cost == pytest.approx(before.cost - after.cost)
    assert after.cost < before.cost


def test_a_large_network_is_improved_by_regions(monkeypatch):
    instance = scattered(0, centers=2, branches=20, periods=4, must_open=True)
    divided, epochs = [], []
    monkeypatch.setattr(search, "_REGION_BRANCHES", 10)
    monkeypatch.setattr(search, "split", lambda *given: divided.append(given) or split(*given))

    def report(progress):
        if progress.stage == "Improving the tours":
            epochs.append(progress.cost)

    watch = Watch(time.monotonic() + FOREVER, lambda: epochs[-1:] < epochs[:1], report)
    schedule = solve(instance, watch, start_assignment=nearest(instance), workers=1)
    assert len(divided) == len(epochs)
    assert schedule.cost < epochs[0]


@pytest.fixture
def pool():
    before = set(psutil.Process().children())
    with start_workers(2) as pool:
        (pool.process,) = set(psutil.Process().children()) - before
        while pool.size < 2:
            assert pool.process.status() != psutil.STATUS_ZOMBIE
            time.sleep(0.02)
        yield pool
    assert not pool.process.is_running()


def test_a_worker_gives_the_same_plan_as_this_process(pool):
    tasks = [task(scattered(0, 2, 10, 4), 50)] * 2
    own, helped = pool.run(tasks, FOREVER, Watch.lasting(FOREVER))
    assert own.best.routes == helped.best.routes


def test_a_worker_stops_when_asked(pool, monkeypatch):
    instance, asked = scattered(0, 2, 10, 4), count()
    monkeypatch.setattr("mfa.engines.routing.workers._GRACE_SECONDS", 20)
    watch = Watch(np.inf, lambda: next(asked) > 200)
    own, _ = pool.run([task(instance, 10**9)] * 2, FOREVER, watch)
    assert own is not None
    # Only a process that has given up its endless task and answered counts as idle again.
    assert pool.size == 2


def test_the_search_outlives_a_worker(pool):
    pool.process.kill()
    own, *_ = pool.run([task(scattered(0, 2, 10, 4), 10)] * 2, FOREVER, Watch.lasting(FOREVER))
    assert own is not None
