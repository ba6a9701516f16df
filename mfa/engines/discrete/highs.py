"""Hands a PuLP model to HiGHS, under a deadline and a stop button."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np
import pulp

from mfa.basics.arrays import Floats
from mfa.engines.discrete.model import Model
from mfa.engines.watch import Watch

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.3
# highspy's own annotations are incomplete.
_new_highs: Callable[[], Any] = highspy.Highs
_Status = highspy.HighsModelStatus
_SOUND_ENDINGS = (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)


class Run:
    """One run of HiGHS. `values` and `bound` are the best so far, even while it runs.

    PuLP's own bridge passes the model one variable at a time, ignores a starting plan and calls
    an interrupted run optimal, so this one does the work in its place.
    """

    def __init__(self, model: Model, costs: Floats, options: Mapping[str, object]) -> None:
        self.values: Floats | None = None
        self.bound = -np.inf
        self._model, self._costs = model, costs
        self._interrupted = False
        self._highs = _new_highs()
        for name, value in {"output_flag": False, **options}.items():
            self._highs.setOptionValue(name, value)

    def solve(self, watch: Watch, start: Floats | None, on_poll: Callable[[], bool]) -> None:
        """`on_poll` is called in the caller's thread, and returns True to end the run."""
        if not self._load(watch):
            return
        highs = self._highs
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        highs.setOptionValue("time_limit", watch.remaining)
        # HiGHS heeds no interrupt during presolve or its first LP, so wait for it from outside.
        worker = threading.Thread(target=self._run, name="HiGHS")
        worker.start()
        try:
            worker.join(_POLL_SECONDS)
            while worker.is_alive() and not (on_poll() or watch.expired):
                worker.join(_POLL_SECONDS)
        finally:
            self._interrupted = True
        worker.join(_GRACE_SECONDS)

    def _load(self, watch: Watch) -> bool:
        variables = self._model.variables
        column = {id(variable): k for k, variable in enumerate(variables)}
        rows = self._model.lp.constraints()
        starts, columns = [0], list[int]()
        coefficients: list[float] = []
        for number, row in enumerate(rows):
            if number % 1024 == 0 and watch.expired:
                return False
            columns.extend(column[id(variable)] for variable in row.expr)
            coefficients.extend(row.expr.values())
            starts.append(len(columns))
        weights, lengths = np.array(coefficients, dtype=float), np.diff(starts)
        largest = np.zeros(len(rows))
        np.maximum.at(largest, np.repeat(np.arange(len(rows)), lengths), np.abs(weights))
        row_scales = scale_into(largest, 1.0, 2.0**14)
        limits = -np.array([row.constant for row in rows], dtype=float) * row_scales
        is_equation = np.array([row.sense == pulp.LpConstraintEQ for row in rows], dtype=bool)
        self._highs.passModel(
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
        return not watch.expired

    def _run(self) -> None:
        highs = self._highs
        highs.cbMipInterrupt.subscribe(self._on_interrupt_check)
        highs.cbMipImprovingSolution.subscribe(self._on_better_plan)
        highs.run()
        info, status = highs.getInfo(), highs.getModelStatus()
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self.values = np.array(highs.getSolution().col_value)
        if status == _Status.kInfeasible:
            self.bound = np.inf
        elif status == _Status.kOptimal or (status in _SOUND_ENDINGS and info.mip_node_count > 0):
            self.bound = info.mip_dual_bound
        # The callbacks refer back to this object, which would keep the model in memory.
        highs.clearCallbacks()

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
