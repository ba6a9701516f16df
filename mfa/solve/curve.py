"""Cost against the number of centers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from mfa.basics.errors import InputError, NoPlanError
from mfa.basics.text import count
from mfa.engines import discrete
from mfa.engines.watch import Progress, Watch
from mfa.investment.appraisal import Result
from mfa.solve.candidates import candidates_for
from mfa.solve.choice import audited, proof_gap
from mfa.solve.naming import with_town_names
from mfa.solve.placement import place_centers
from mfa.solve.request import MAX_PLACED, Request
from mfa.solve.town_search import TownSearch
from mfa.study import MAX_CENTERS, Alternative, Study

_PLACING_EFFORT = 0.3

# The best plan with that many centers, or the status that says why there is none.
Solver = Callable[[int, Watch], Result | str]


@dataclass(frozen=True)
class Curve:
    points: tuple[Alternative, ...]
    # False if there are no more candidates than the curve reaches.
    could_go_on: bool

    @classmethod
    def kept_in(cls, study: Study) -> Curve:
        points = study.alternatives
        found = any(not center.named for point in points for center in point.centers)
        listed = sum(center.open or center.optional for center in study.centers)
        return cls(points, found or listed > points[-1].count)

    @property
    def best(self) -> Alternative | None:
        costed = [point for point in self.points if point.present_cost is not None]
        return min(costed, key=lambda point: point.present_cost or 0.0, default=None)

    @property
    def still_falling(self) -> bool:
        return self.could_go_on and bool(self.points) and self.best is self.points[-1]


def cost_by_count(study: Study, request: Request, most: int, watch: Watch) -> Curve:
    """Answer the request for each count up to `most`, sharing the time among them."""
    solver, possible = solver_by_count(study, request, watch)
    found = solve_each(solver, range(possible.start, min(most + 1, possible.stop)), watch)
    points = tuple(as_alternative(number, each) for number, each in found.items())
    return Curve(points, max(found, default=0) + 1 < possible.stop)


def solve_each(
    solver: Solver, counts: Sequence[int], watch: Watch, least_seconds: float = 0.0
) -> dict[int, Result | str]:
    """A count that cannot have `least_seconds` is left out, as a rushed plan would mislead."""
    found: dict[int, Result | str] = {}
    for done, number in enumerate(counts):
        if found and watch.remaining <= least_seconds:
            break
        watch.report(Progress(f"Trying {count(number, 'center')}"))
        even = 2 * watch.remaining / (len(counts) - done + 1)
        share = watch.within(max(even, least_seconds)).quiet()
        try:
            found[number] = solver(number, share)
        except (NoPlanError, InputError):
            found[number] = "unknown"
    return found


def solver_by_count(
    study: Study, request: Request, watch: Watch, towns: TownSearch | None = None
) -> tuple[Solver, range]:
    """And the counts that it can be asked for."""
    if request.place is not None:
        # With today's centers free to come and go, a count would not say how many to place.
        staying = sum(center.open and not center.movable for center in study.centers)

        def place(number: int, share: Watch) -> Result:
            nonlocal study
            placing = replace(request, place=number - staying)
            result = place_centers(study, placing, share, _PLACING_EFFORT)
            study = result.study
            return result

        return place, range(staying + 1, MAX_PLACED + staying + 1)
    choosing = replace(request, choose=request.choose or "centers", open_count=None)
    candidates = candidates_for(study, replace(choosing, allocate_only=False))
    fewest = max(sum(candidates.must_open), 1)
    if request.choose == "towns":
        search = towns or TownSearch(study, request)
        return lambda number, share: search.best(number, share, 1), range(fewest, MAX_CENTERS)
    problem = candidates.problem(watch)

    def choose(number: int, share: Watch) -> Result | str:
        fixed = replace(candidates, open_count=number)
        found = discrete.solve(replace(problem, open_count=number), share, gap=proof_gap(fixed))
        return found.status if found.cost is None else audited(fixed, found)

    return choose, range(fewest, len(candidates.centers) + 1)


def as_alternative(number: int, found: Result | str) -> Alternative:
    if isinstance(found, str):
        return Alternative(number, found)
    plan, study = found.plan, with_town_names(found.study)
    centers = tuple(study.centers[index] for index in plan.open)
    costs = found.present_cost, plan.annual_cost, plan.investment, found.finance.npv
    return Alternative(number, found.status, centers, *costs)


def taken(study: Study, alternative: Alternative) -> Study:
    """The study with that alternative as its plan."""
    if not alternative.centers:
        raise InputError(f"No plan was found with {count(alternative.count, 'center')}.")
    chosen = {center.key: center for center in alternative.centers}
    centers = [
        chosen.pop(center.key, replace(center, open=False))
        for center in study.centers
        if center.key in chosen or center.named or center.pinned
    ]
    changed = study.changed(centers=[*centers, *chosen.values()])
    return replace(changed, alternatives=study.alternatives)
