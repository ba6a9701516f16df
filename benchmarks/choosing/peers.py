"""The solvers to compare with. Both use PuLP's stock bridge to HiGHS, on one thread."""

from __future__ import annotations

import importlib
import multiprocessing
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
import pulp

from benchmarks.choosing.instances import Instance

# HiGHS gets this long past its limit to hand back what it has.
_GRACE_SECONDS = 5.0

Peer = Callable[[Instance, float], tuple[Any, float]]


@dataclass(frozen=True)
class PeerResult:
    """A peer that did not finish is charged its time limit, and no more."""

    cost: float | None
    seconds: float
    finished: bool
    gap: float | None = None


def run_peer(peer: Peer, instance: Instance, limit: float) -> PeerResult:
    """In a process of its own, because HiGHS can overrun its limit by minutes."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_measure, args=(peer, instance, limit, sender))
    process.start()
    sender.close()
    try:
        receiver.recv()
        if receiver.poll(limit + _GRACE_SECONDS):
            result: PeerResult = receiver.recv()
            return result
        return PeerResult(None, limit, finished=False)
    finally:
        process.kill()
        process.join()


def spopt_p_median(instance: Instance, limit: float) -> tuple[Any, float]:
    """The solved PuLP problem, and the seconds taken to build and solve it."""
    p_median = importlib.import_module("spopt.locate").PMedian
    began = time.perf_counter()
    weights = np.ones(instance.costs.shape[1])
    model = p_median.from_cost_matrix(instance.costs.T, weights, instance.open_count)
    model.problem.solve(_highs(began, limit))
    return model.problem, time.perf_counter() - began


def plain_pulp(instance: Instance, limit: float) -> tuple[Any, float]:
    """The textbook capacitated model, with a link for each pair."""
    assert instance.loads is not None
    assert instance.capacities is not None
    began = time.perf_counter()
    centers, branches = map(range, instance.costs.shape)
    lp = pulp.LpProblem("plain", pulp.LpMinimize)
    opens = [lp.add_variable(f"O_{i}", cat=pulp.LpBinary) for i in centers]
    serves = [[lp.add_variable(f"X_{i}_{j}", cat=pulp.LpBinary) for j in branches] for i in centers]
    fixed_costs = np.zeros(len(centers)) if instance.fixed_costs is None else instance.fixed_costs
    lp += pulp.lpDot(instance.costs.tolist(), serves) + pulp.lpDot(fixed_costs.tolist(), opens)
    for j in branches:
        lp += pulp.lpSum(serves[i][j] for i in centers) == 1
    for i in centers:
        lp += pulp.lpDot(instance.loads.tolist(), serves[i]) <= instance.capacities[i] * opens[i]
        for j in branches:
            lp += serves[i][j] <= opens[i]
    if instance.open_count is not None:
        lp += pulp.lpSum(opens) == instance.open_count
    lp.solve(_highs(began, limit))
    return lp, time.perf_counter() - began


def _highs(began: float, limit: float) -> Any:
    left = max(limit - (time.perf_counter() - began), 0.0)
    return pulp.HiGHS(msg=False, threads=1, gapRel=1e-4, timeLimit=left)


def _measure(peer: Peer, instance: Instance, limit: float, sender: Connection) -> None:
    if peer is spopt_p_median:
        importlib.import_module("spopt.locate")
    sender.send("Imports are done, and the clock starts.")
    lp, seconds = peer(instance, limit)
    found = lp.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    finished = lp.sol_status == pulp.LpSolutionOptimal
    cost, gap = (lp.objective.value(), lp.solverModel.getInfo().mip_gap) if found else (None, None)
    sender.send(PeerResult(cost, min(seconds, limit), finished, gap))
