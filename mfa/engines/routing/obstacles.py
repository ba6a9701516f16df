"""Reasons why no schedule can exist, found before any search, each with its remedy."""

from __future__ import annotations

import math

import numpy as np

from mfa.basics.arrays import Flags
from mfa.basics.text import listing
from mfa.engines.routing.instance import Instance
from mfa.engines.routing.network import LIMIT, Network


def find_obstacle(instance: Instance, network: Network) -> str | None:
    """Any reason but the fleet."""
    may_open = instance.must_open | (instance.open_count != instance.must_open.sum())
    allowed = np.isfinite(instance.assignment_cost) & may_open[:, None]
    if (stranded := allowed.sum(axis=0) == 0).any():
        return f"No center may serve {_named(instance, stranded)}. Allow a center for each branch."
    reachable = allowed & np.isfinite(network.serving)
    too_far = _too_far(instance, network, allowed, reachable)
    return too_far or _too_little_room(instance, network, reachable)


def _too_far(instance: Instance, network: Network, allowed: Flags, reachable: Flags) -> str | None:
    far, n = reachable.sum(axis=0) == 0, network.branches
    if network.time is None or instance.max_duration is None or not far.any():
        return None
    trips = (network.time[n:, :n] + network.time[:n, n:].T) * instance.max_duration
    needed = np.where(allowed, trips, np.inf).min(axis=0).max()
    return (
        f"Even a direct trip to {_named(instance, far)} takes longer than the longest tour of "
        f"{instance.max_duration:,g} hours. Allow {rounded_up(needed)} or more, or add a nearer "
        "center."
    )


def _too_little_room(instance: Instance, network: Network, reachable: Flags) -> str | None:
    units = network.volume * instance.vehicle_capacity
    heavy = (reachable & (network.volume <= network.room[:, None])).sum(axis=0) == 0
    if heavy.any():
        return (
            f"No center has the capacity to serve {_named(instance, heavy)}. That takes a center "
            f"capacity of {rounded_up(units[heavy].max())} units a cycle."
        )
    for center, captive in enumerate(reachable & (reachable.sum(axis=0) == 1)):
        if network.volume[captive].sum() > network.room[center]:
            return (
                f"{instance.center_names[center]} has too little capacity for the branches that "
                f"only it can serve. Give it {rounded_up(units[captive].sum())} units a cycle."
            )
    optional = np.sort(network.room[~network.must_open])[::-1]
    choices = (instance.open_count or len(network.room)) - network.must_open.sum()
    room = network.room[network.must_open].sum() + optional[:choices].sum()
    if network.volume.sum() > room:
        return (
            f"The centers that may open have a capacity of "
            f"{room / LIMIT * instance.vehicle_capacity:,.10g} units a cycle. Raise it to "
            f"{rounded_up(units.sum())} or more, or open more centers."
        )
    return None


def _named(instance: Instance, branches: Flags) -> str:
    return listing([instance.branch_names[branch] for branch in np.flatnonzero(branches)])


def rounded_up(value: float) -> str:
    """To four digits, or to a whole number if that is finer, so that the figure shown works."""
    step = min(10.0 ** (math.floor(math.log10(value)) - 3), 1.0)
    return f"{math.ceil(value / step * (1 - 1e-12)) * step:,.12g}"
