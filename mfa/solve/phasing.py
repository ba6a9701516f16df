"""A study's roll-out as steps, which the ledger can price."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mfa.basics.errors import InputError
from mfa.costing.centers import Outlay
from mfa.investment.appraisal import Result
from mfa.investment.phasing import Step
from mfa.solve.interim import InterimNetworks
from mfa.solve.timing import Times, Timetable


def phased(result: Result) -> Result:
    """The result carried out by its study's roll-out, whether or not that has been adopted."""
    study, rollout = result.study, result.study.rollout
    if result.steps or not rollout:
        return result
    table = Timetable(InterimNetworks(result))
    time_of = {key: table.years if time is None else time for key, time in rollout.times}
    times = tuple(time_of.get(study.centers[index].key, -1) for index in table.networks.changes)
    allowed = range(table.years + (not rollout.in_case))
    if any(time not in allowed for time in times) or table.npv(times) == -np.inf:
        raise InputError("The roll-out does not fit the plan or its rules. Solve again.")
    return replace(result, steps=_steps(table, times))


def _steps(table: Timetable, times: Times) -> tuple[Step, ...]:
    networks, states, outlays = table.networks, table.states(times), table.outlays(times)
    running, steps = table.running(times), list[Step]()
    outlays[0] += table.keeping(times)
    for time in sorted({0, *times} - {table.years}):
        years = [year for state, year in running if state == states[time]]
        # A step whose building outlasts the horizon changes no year.
        plans = steps[-1].plans if steps else (networks.result.baseline,) * table.years
        if years:
            nearest = np.clip(np.arange(table.years), min(years), max(years)).tolist()
            plans = tuple(networks.plan(states[time], year) for year in nearest)
        changes = tuple(i for i, at in zip(networks.changes, times, strict=True) if at == time)
        steps.append(Step(time, changes, Outlay(*outlays[time].tolist()), plans))
    return tuple(steps)
