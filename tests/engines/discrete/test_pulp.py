"""The paper's model goes through PuLP's own solve call."""

import threading

import highspy
import pulp
import pytest

from mfa.engines.discrete import Problem, solve
from tests.engines.discrete.cases import forever

FIXED_CENTERS = Problem([[1, 2, 9], [6, 6, 2]], must_open=[True, True])


def test_pulp_solves_the_whole_model(monkeypatch):
    calls, pulps_own = [], pulp.LpProblem.solve

    def spy(lp, solver):
        status = pulps_own(lp, solver)
        calls.append((isinstance(solver, pulp.HiGHS), lp.numVariables(), pulp.LpStatus[status]))

    monkeypatch.setattr(pulp.LpProblem, "solve", spy)
    location = solve(FIXED_CENTERS, forever(), full_model=True)
    assert calls == [(True, 2 + 6, "Optimal")]
    assert (location.cost, location.status) == (1 + 2 + 2, "optimal")


def test_a_failure_inside_pulp_reaches_the_caller(monkeypatch):
    def fail(lp, solver):
        raise pulp.PulpSolverError("No solver")

    monkeypatch.setattr(pulp.LpProblem, "solve", fail)
    with pytest.raises(pulp.PulpSolverError):
        solve(FIXED_CENTERS, forever(), full_model=True)


def test_the_thread_that_ran_highs_resets_its_scheduler(monkeypatch):
    threads, reset = [], highspy.Highs.resetThreadScheduler

    def spy(blocking):
        threads.append(threading.current_thread().name)
        reset(blocking)

    monkeypatch.setattr(highspy.Highs, "resetThreadScheduler", spy)
    solve(FIXED_CENTERS, forever(), full_model=True)
    assert [name[:5] for name in threads] == ["HiGHS"]
