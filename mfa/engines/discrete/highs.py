"""Solves a PuLP model with HiGHS, under a deadline and a stop button."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import highspy
import numpy as np
import pulp

from mfa.basics.arrays import Floats
from mfa.engines.discrete.model import Model
from mfa.engines.watch import Watch

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.3
_Status = highspy.HighsModelStatus
_CUT_SHORT = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)


class HighsSolver(pulp.HiGHS):  # type: ignore[misc]
    """PuLP's solver for one run. `values` and `bound` are the best so far, even while it runs."""

    def __init__(self, model: Model, costs: Floats, options: Mapping[str, object]) -> None:
        super().__init__(msg=False, **options)
        self.values: Floats | None = None
        self.bound = -np.inf
        self._model, self._costs = model, costs
        self._start: Floats | None = None
        self._deadline = np.inf
        self._interrupted = False

    def run(self, watch: Watch, start: Floats | None, on_poll: Callable[[], bool]) -> None:
        """Call PuLP's `solve`. `on_poll` is called in this thread, and returns True to end it."""
        if watch.expired:
            return
        self._start, self._deadline = start, watch.deadline
        # HiGHS heeds no interrupt during presolve or its first LP, so wait for it from outside.
        thread = ThreadPoolExecutor(1, "HiGHS")
        solving = thread.submit(self._solve_and_release)
        try:
            while wait([solving], _POLL_SECONDS).not_done and not (on_poll() or watch.expired):
                pass
        finally:
            self._interrupted = True
            thread.shutdown(wait=False)
        if wait([solving], _GRACE_SECONDS).done:
            solving.result()

    def _solve_and_release(self) -> None:
        lp = self._model.lp
        lp.solve(self)
        # The problem and its solver refer to each other, which would keep both in memory.
        lp.solver = lp.solverModel = None

    def buildSolverModel(self, lp: Any) -> None:
        """PuLP's own passes one variable at a time, unscaled, and cannot be stopped."""
        variables = self._model.variables
        column = {id(variable): k for k, variable in enumerate(variables)}
        rows = lp.constraints()
        starts, columns = [0], list[int]()
        coefficients: list[float] = []
        for number, row in enumerate(rows):
            if number % 1024 == 0 and self._interrupted:
                return
            columns.extend(column[id(variable)] for variable in row.expr)
            coefficients.extend(row.expr.values())
            starts.append(len(columns))
        weights, lengths = np.array(coefficients, dtype=float), np.diff(starts)
        largest = np.zeros(len(rows))
        np.maximum.at(largest, np.repeat(np.arange(len(rows)), lengths), np.abs(weights))
        row_scales = scale_into(largest, 1.0, 2.0**14)
        limits = -np.array([row.constant for row in rows], dtype=float) * row_scales
        is_equation = np.array([row.sense == pulp.LpConstraintEQ for row in rows], dtype=bool)
        lp.solverModel.passModel(
            len(variables),
            len(rows),
            len(columns),
            highspy.MatrixFormat.kRowwise,
            highspy.ObjSense.kMinimize,
            0.0,
            self._costs,
            np.array([variable.lowBound for variable in variables], dtype=float),
            np.array([variable.upBound for variable in variables], dtype=float),
            np.where(is_equation, limits, -np.inf),
            limits,
            np.array(starts[:-1], dtype=np.int32),
            np.array(columns, dtype=np.int32),
            weights * np.repeat(row_scales, lengths),
            np.array([variable.cat == pulp.LpInteger for variable in variables], dtype=np.int32),
        )

    def callSolver(self, lp: Any) -> None:
        """PuLP's own ignores a starting plan."""
        if self._interrupted:
            return
        highs, start = lp.solverModel, self._start
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        highs.setOptionValue("time_limit", max(self._deadline - time.monotonic(), 0.0))
        highs.cbMipInterrupt.subscribe(self._on_interrupt_check)
        highs.cbMipImprovingSolution.subscribe(self._on_better_plan)
        try:
            super().callSolver(lp)
        finally:
            highs.clearCallbacks()
            # As highspy does after a run in a thread: on Windows, ending the thread may deadlock.
            highspy.Highs.resetThreadScheduler(False)

    def findSolutionValues(self, lp: Any) -> tuple[int, int]:
        """PuLP's own calls an interrupted run optimal, even one that found nothing."""
        highs = lp.solverModel
        info, status = highs.getInfo(), highs.getModelStatus()
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self.values = np.array(highs.getSolution().col_value)
        if status == _Status.kInfeasible:
            self.bound = np.inf
            return pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible
        if status == _Status.kOptimal:
            self.bound = info.mip_dual_bound
            return pulp.LpStatusOptimal, pulp.LpSolutionOptimal
        if status in _CUT_SHORT and info.mip_node_count > 0:
            self.bound = info.mip_dual_bound
        if self.values is None:
            return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
        return pulp.LpStatusNotSolved, pulp.LpSolutionIntegerFeasible

    def _on_interrupt_check(self, event: Any) -> None:
        if np.isfinite(event.data_out.mip_dual_bound):
            self.bound = event.data_out.mip_dual_bound
        event.interrupt(self._interrupted)

    def _on_better_plan(self, event: Any) -> None:
        self.values = np.array(event.data_out.mip_solution)


def scale_into(sizes: Floats, low: float, high: float) -> Floats:
    """Factors that bring each size into a range, since HiGHS works to absolute tolerances.

    They are powers of two, which change no digit.
    """
    sizes = np.where(sizes > 0, sizes, low)
    factors: Floats = 2.0 ** np.round(np.log2(np.clip(sizes, low, high)) - np.log2(sizes))
    return factors
