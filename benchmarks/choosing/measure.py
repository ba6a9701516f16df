"""Times one instance through the public `locate`."""

from __future__ import annotations

import time
from dataclasses import dataclass

from benchmarks.choosing.instances import Instance
from mfa.engines.discrete import Location, locate

# Published optima are printed to three decimals.
_PRINTED = 2e-3


@dataclass(frozen=True, eq=False)
class Measurement:
    """`seconds` is wall time, checking the input included."""

    instance: Instance
    location: Location
    seconds: float

    @property
    def cost(self) -> float:
        return float("inf") if self.location.cost is None else self.location.cost

    @property
    def proven(self) -> bool:
        return self.location.status == "optimal"

    @property
    def excess(self) -> float:
        """How far the cost lies above the published optimum, as a fraction."""
        assert self.instance.optimum is not None
        above = self.cost - self.instance.optimum
        return 0.0 if abs(above) <= _PRINTED else above / self.instance.optimum


def measure(instance: Instance, time_limit: float) -> Measurement:
    began = time.perf_counter()
    location = locate(
        instance.costs,
        fixed_costs=instance.fixed_costs,
        open_count=instance.open_count,
        loads=instance.loads,
        capacities=instance.capacities,
        time_limit=time_limit,
    )
    seconds = time.perf_counter() - began
    if instance.optimum is not None and location.bound > instance.optimum + _PRINTED:
        raise AssertionError(f"{instance.name}: the bound {location.bound} passes the optimum.")
    return Measurement(instance, location, seconds)
