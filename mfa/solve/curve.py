"""Cost against the number of centers."""

from __future__ import annotations

from dataclasses import dataclass, replace

from mfa.basics.errors import NoPlanError
from mfa.basics.text import count
from mfa.engines import discrete
from mfa.engines.watch import Progress, Watch
from mfa.investment.appraisal import Result
from mfa.solve.candidates import candidates_for
from mfa.solve.choice import audited, proof_gap
from mfa.solve.placement import place_centers
from mfa.solve.request import Request
from mfa.study import Study

_PLACING_EFFORT = 0.3


@dataclass(frozen=True)
class CountCost:
    """The best plan found with this many centers open. The costs are None if there was none."""

    count: int
    status: str
    present_cost: float | None = None
    annual_cost: float | None = None
    investment: float | None = None
    npv: float | None = None


@dataclass(frozen=True)
class Curve:
    points: tuple[CountCost, ...]
    # False if there are no more candidates than the curve reaches.
    could_go_on: bool

    @property
    def best(self) -> CountCost | None:
        costed = [point for point in self.points if point.present_cost is not None]
        return min(costed, key=lambda point: point.present_cost or 0.0, default=None)

    @property
    def still_falling(self) -> bool:
        return self.could_go_on and bool(self.points) and self.best is self.points[-1]


def cost_by_count(study: Study, request: Request, most: int, watch: Watch) -> Curve:
    """Answer the request for each count up to `most`, sharing the time among them."""
    staying = sum(center.open and not center.movable for center in study.centers)
    if request.place is None:
        choosing = replace(request, choose=request.choose or "centers", open_count=None)
        candidates = candidates_for(study, replace(choosing, allocate_only=False))
        problem = candidates.problem(watch)
        counts = range(max(sum(candidates.must_open), 1), min(most, len(candidates.centers)) + 1)
    else:
        counts = range(staying + 1, most + 1)
    points: list[CountCost] = []
    for number in counts:
        if points and watch.expired:
            break
        watch.report(Progress(f"Trying {count(number, 'center')}"))
        quiet = watch.within(2 * watch.remaining / (counts.stop - number + 1)).quiet()
        try:
            if request.place is None:
                fixed = replace(candidates, open_count=number)
                found = discrete.solve(
                    replace(problem, open_count=number), quiet, gap=proof_gap(fixed)
                )
                points.append(
                    CountCost(number, found.status)
                    if found.cost is None
                    else _point(number, audited(fixed, found))
                )
            else:
                placing = replace(request, place=number - staying)
                result = place_centers(study, placing, quiet, _PLACING_EFFORT)
                points.append(_point(number, result))
                study = result.study
        except NoPlanError:
            points.append(CountCost(number, "unknown"))
    reached = points[-1].count if points else 0
    return Curve(tuple(points), request.place is not None or reached < len(candidates.centers))


def _point(number: int, result: Result) -> CountCost:
    plan = result.plan
    costs = result.present_cost, plan.annual_cost, plan.investment, result.finance.npv
    return CountCost(number, result.status, *costs)
