"""The allocation that the search starts from: the caller's, or one that is computed."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mfa.basics.errors import InputError, NoPlanError, OutOfTimeError
from mfa.basics.text import count
from mfa.engines import discrete
from mfa.engines.routing.instance import Instance
from mfa.engines.routing.network import Network
from mfa.engines.routing.obstacles import rounded_up
from mfa.engines.routing.siting import Siting, estimate
from mfa.engines.watch import Watch

_SHARE_OF_TIME = 0.03
_GRACE_SECONDS = 0.5


def adopt(network: Network, assignment: ArrayLike) -> Siting | None:
    """A caller's allocation with the centers that it needs, if it keeps the rules."""
    given, centers = np.asarray(assignment), np.arange(len(network.opening))
    if given.shape != (network.branches,) or not np.isin(given, centers).all():
        raise InputError(
            f"start_assignment cannot be used. Give each of the {network.branches:,} branches a "
            f"center from 0 to {centers[-1]}."
        )
    given = given.astype(np.int64)
    is_open = network.must_open | np.isin(centers, given)
    missing = 0 if network.open_count is None else network.open_count - is_open.sum()
    if (
        missing < 0
        or np.isinf(network.serving[given, np.arange(network.branches)]).any()
        or (np.bincount(given, network.volume, len(centers)) > network.room).any()
    ):
        return None
    is_open[np.where(is_open, np.inf, network.opening).argsort()[:missing]] = True
    return Siting(tuple(np.flatnonzero(is_open).tolist()), given)


def locate(instance: Instance, network: Network, watch: Watch, seed: int) -> Siting:
    found = _solve(network, watch, seed)
    if found.status == "infeasible":
        raise NoPlanError(_why_not(instance, network, watch, seed))
    if found.status == "unknown":
        raise OutOfTimeError(
            "No way to divide the branches among the centers was found in the time allowed. "
            "Allow more time, or raise the center capacities."
        )
    return Siting(found.open, found.assignment)


def _solve(network: Network, watch: Watch, seed: int) -> discrete.Location:
    problem = estimate(network, network.remainder)
    brief = watch.within(_SHARE_OF_TIME * watch.remaining).quiet()
    found = discrete.solve(problem, brief, gap=0.01, seed=seed)
    if found.status != "unknown":
        return found
    patient = Watch(max(watch.deadline, time.monotonic() + _GRACE_SECONDS), watch.stopped)
    return discrete.solve(problem, patient, gap=1.0, seed=seed)


def _why_not(instance: Instance, network: Network, watch: Watch, seed: int) -> str:
    """Lift the capacities, and then the count, to see which of them binds."""
    roomy = replace(network, room=np.full_like(network.room, np.inf))
    if (found := _solve(roomy, watch, seed)).cost is not None:
        units = np.bincount(found.assignment, network.volume).max() * instance.vehicle_capacity
        return (
            "The branches do not fit the center capacities, with one center for each branch. "
            f"A capacity of {rounded_up(units)} units a cycle at each center would work."
        )
    fewest = replace(
        roomy,
        open_count=None,
        pooling_rate=0.0,
        opening=np.ones_like(network.opening),
        serving=np.where(np.isinf(network.serving), np.inf, 0.0),
        round_trip=np.zeros_like(network.round_trip),
    )
    enough = len(_solve(fewest, watch, seed).open) or len(network.opening)
    return (
        f"With {count(network.open_count or 0, 'center')} open, some branch is out of reach of "
        f"them all. Opening {enough:,} would reach every branch."
    )
