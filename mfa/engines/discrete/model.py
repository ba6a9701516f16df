"""The paper's equations (4) to (7) in PuLP, over all center-branch pairs or some of them.

minimise    sum C_ij X_ij + sum F_i O_i          (4)
subject to  sum over i of X_ij = 1               (5)
            X_ij <= O_i                          the link that the paper leaves out
            sum O_i = N                          if a count is given
            sum over j of L_j X_ij <= K_i O_i    where a capacity can bind
            sum over far pairs of L_j X_ij <= B  under a promise
            X_ij and O_i binary                  (6), (7)

A pooling cost adds the variables and rows of `chords.py`.
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.errors import InputError
from mfa.engines.discrete.chords import Chords
from mfa.engines.discrete.problem import Problem
from mfa.engines.watch import Watch

MAX_MODEL_PAIRS = 200_000


@dataclass(frozen=True, eq=False)
class Scope:
    """The plans that a model covers.

    Pair k is center `centers[k]` with branch `branches[k]`. A branch in no pair stays with its
    center in `settled`, which is -1 for the others.
    """

    centers: Ints
    branches: Ints
    settled: Ints
    must_open: Flags
    may_open: Flags

    @classmethod
    def whole(cls, problem: Problem) -> Scope:
        allowed = np.isfinite(problem.costs)
        if allowed.sum() > MAX_MODEL_PAIRS:
            raise InputError(
                f"The full model would have {allowed.sum():,} center-branch pairs, and its limit "
                f"is {MAX_MODEL_PAIRS:,}. Use the default solver, fewer candidate centers or "
                "fewer branches."
            )
        centers, branches = np.nonzero(allowed)
        unsettled = np.full(allowed.shape[1], -1)
        return cls(centers, branches, unsettled, problem.must_open, np.ones(len(allowed), bool))

    def load_range(self, loads: Floats) -> tuple[Floats, Floats]:
        """The least and the most that each center may carry."""
        settled, count = self.settled >= 0, len(self.must_open)
        least = np.bincount(self.settled[settled], loads[settled], count).astype(float)
        return least, least + np.bincount(self.centers, loads[self.branches], count)


@dataclass(frozen=True, eq=False)
class Model:
    """A PuLP problem, with its variables and their costs in one order.

    That is O for every center, X for every pair, then Y and V for every chord.
    """

    lp: Any
    variables: list[Any]
    costs: Floats


def build_model(
    problem: Problem, scope: Scope, watch: Watch, chords: Chords | None = None
) -> Model | None:
    """The PuLP model of the plans in a scope, or None if time runs out first."""
    lp = pulp.LpProblem("allocation", pulp.LpMinimize)
    # Variables are named by index: PuLP would turn "DC-1" and "DC 1" into one name.
    opens = [
        lp.add_variable(f"O_{i}", int(low), int(high), pulp.LpInteger)
        for i, (low, high) in enumerate(zip(scope.must_open, scope.may_open, strict=True))
    ]
    serves: list[Any] = []
    for i, j in zip(scope.centers.tolist(), scope.branches.tolist(), strict=True):
        if len(serves) % 1024 == 0 and watch.expired:
            return None
        serves.append(lp.add_variable(f"X_{i}_{j}", 0, 1, pulp.LpInteger))
    costs = np.r_[problem.fixed_costs, problem.costs[scope.centers, scope.branches]]
    pooling: dict[int, list[Any]] = {}
    for i, points in chords.breakpoints.items() if chords else ():
        pooling[i] = [
            lp.add_variable(f"{letter}_{i}_{k}", 0, 1, kind)
            for letter, kind in (("Y", pulp.LpInteger), ("V", pulp.LpContinuous))
            for k in range(len(points) - 1)
        ]
        heights = problem.pooling_cost * np.sqrt(points)
        costs = np.r_[costs, heights[:-1], np.diff(heights)]
    variables = opens + serves + [variable for own in pooling.values() for variable in own]
    lp.setObjective(pulp.LpAffineExpression(zip(variables, costs.tolist(), strict=True)))

    families = (
        _one_center_each(scope, serves),
        _only_open_centers_serve(scope, opens, serves),
        _count(problem, opens),
        _capacities(problem, scope, opens, serves),
        _promise(problem, scope, serves),
        _one_chord_each(problem, scope, chords, opens, serves, pooling) if chords else (),
    )
    for family in families:
        for number, (name, terms, sense, limit) in enumerate(family):
            if number % 64 == 0 and watch.expired:
                return None
            lp.addConstraint(pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, name, limit))
    return Model(lp, variables, costs)


def lp_text(problem: Problem) -> str:
    """The full model as an LP file, in the problem's own units."""
    if problem.pooled:
        raise InputError(
            "An LP file holds only linear costs, and safety stock follows a square root. Set the "
            "safety stock to zero to export the rest of the model."
        )
    model = build_model(problem, Scope.whole(problem), Watch.lasting(np.inf))
    assert model is not None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "allocation.lp"
        model.lp.writeLP(str(path))
        return path.read_text()


Rows = Iterator[tuple[str, list[tuple[Any, float]], int, float]]


def _one_center_each(scope: Scope, serves: list[Any]) -> Rows:
    choices: dict[int, list[tuple[Any, float]]] = {
        j: [] for j in np.flatnonzero(scope.settled < 0).tolist()
    }
    for j, variable in zip(scope.branches.tolist(), serves, strict=True):
        choices[j].append((variable, 1))
    for j, terms in choices.items():
        yield f"serve_{j}", terms, pulp.LpConstraintEQ, 1


def _only_open_centers_serve(scope: Scope, opens: list[Any], serves: list[Any]) -> Rows:
    for i, j, variable in zip(scope.centers.tolist(), scope.branches.tolist(), serves, strict=True):
        yield f"link_{i}_{j}", [(variable, 1), (opens[i], -1)], pulp.LpConstraintLE, 0


def _count(problem: Problem, opens: list[Any]) -> Rows:
    if problem.open_count is not None:
        yield (
            "count",
            [(variable, 1) for variable in opens],
            pulp.LpConstraintEQ,
            problem.open_count,
        )


def _capacities(problem: Problem, scope: Scope, opens: list[Any], serves: list[Any]) -> Rows:
    taken, most = scope.load_range(problem.loads)
    loads = problem.loads[scope.branches]
    for i in np.flatnonzero(most > problem.room).tolist():
        terms = [(serves[k], float(loads[k])) for k in np.flatnonzero(scope.centers == i).tolist()]
        left = float(problem.capacities[i] - taken[i])
        if taken[i] <= problem.room[i]:
            left = max(left, 0.0)
        yield f"capacity_{i}", [*terms, (opens[i], -left)], pulp.LpConstraintLE, 0


def _promise(problem: Problem, scope: Scope, serves: list[Any]) -> Rows:
    if problem.far is None:
        return
    settled = np.flatnonzero(scope.settled >= 0)
    taken = problem.loads[settled] @ problem.far[scope.settled[settled], settled]
    loads = problem.loads[scope.branches] * problem.far[scope.centers, scope.branches]
    terms = [(serves[k], float(loads[k])) for k in np.flatnonzero(loads).tolist()]
    yield "promise", terms, pulp.LpConstraintLE, float(problem.far_room - taken)


def _one_chord_each(
    problem: Problem,
    scope: Scope,
    chords: Chords,
    opens: list[Any],
    serves: list[Any],
    pooling: dict[int, list[Any]],
) -> Rows:
    # Shares are in thousandths, which keeps them clear of the solver's tolerances.
    shares = 1e3 * problem.shares[scope.branches]
    for i, points in chords.breakpoints.items():
        picks, alongs = pooling[i][: len(points) - 1], pooling[i][len(points) - 1 :]
        yield f"chord_{i}", [*((y, 1) for y in picks), (opens[i], -1)], pulp.LpConstraintEQ, 0
        terms = [(serves[k], float(shares[k])) for k in np.flatnonzero(scope.centers == i).tolist()]
        # The first breakpoint is the share of the branches that are settled at the center.
        above = (1e3 * (points - points[0])).tolist()
        for k, (pick, along) in enumerate(zip(picks, alongs, strict=True)):
            yield f"along_{i}_{k}", [(along, 1), (pick, -1)], pulp.LpConstraintLE, 0
            terms += [(pick, -above[k]), (along, above[k] - above[k + 1])]
        yield f"share_{i}", terms, pulp.LpConstraintLE, 0
