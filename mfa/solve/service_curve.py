"""What each further point of service costs: the same question, under ever higher promises."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from mfa.basics.errors import InputError, NoPlanError
from mfa.costing.promise import share_within
from mfa.engines.watch import Progress, Watch
from mfa.investment.appraisal import Result
from mfa.solve.optimise import solve_request
from mfa.solve.request import Request
from mfa.study import Study

_MOST_STEPS = 8


@dataclass(frozen=True)
class ServicePoint:
    """`study` holds the plan, which reaches `share`."""

    share: float
    present_cost: float
    proven: bool
    study: Study


def cost_by_share(study: Study, request: Request, watch: Watch) -> tuple[ServicePoint, ...]:
    """From no promise up, in whole points. Each plan serves more than the last, and costs more."""
    if study.assumptions.service_km is None:
        raise InputError("Enter the promised distance (service_km) first.")
    request = replace(request, recommend=False)

    def solved(share: float, steps_left: int) -> ServicePoint:
        part = watch.within(watch.remaining / (steps_left + 1)).quiet()
        return _point(solve_request(study.with_assumptions(service_share=share), request, part))

    watch.report(Progress("Solving without a promise"))
    points = [solved(0.0, _MOST_STEPS // 2)]
    lowest = math.floor(100 * points[0].share + 1e-7) + 1
    wanted = np.linspace(lowest, 100, _MOST_STEPS).round() if lowest <= 100 else np.empty(0)
    shares = sorted({*(wanted / 100).tolist(), study.assumptions.service_share})
    while shares and not watch.expired:
        if (share := shares.pop(0)) <= points[-1].share:
            continue
        watch.report(Progress(f"Promising {share:.0%}"))
        try:
            points.append(solved(share, len(shares)))
        except NoPlanError:
            # The most that can be had lies between the last plan and this promise.
            halfway = round((points[-1].share + share) / 2, 2)
            shares = [halfway] if points[-1].share < halfway < share else []
    return tuple(
        point
        for position, point in enumerate(points)
        if all(point.present_cost < later.present_cost for later in points[position + 1 :])
    )


def _point(result: Result) -> ServicePoint:
    share = share_within(result.study, result.plan.service.trips.out_km)
    return ServicePoint(share, result.present_cost, result.status == "optimal", result.study)
