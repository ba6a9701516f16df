"""Recommend a network: keep or close each of today's centers, and open as many as pay."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import replace

from mfa.basics.errors import OutOfTimeError
from mfa.costing.plan import broken_rule
from mfa.engines.watch import Progress, Watch
from mfa.investment.allocation import as_today
from mfa.investment.appraisal import Result, priced
from mfa.solve.choice import choose_centers
from mfa.solve.curve import as_alternative, solve_each, solver_by_count
from mfa.solve.request import DEFAULT_TIME_LIMIT, Request
from mfa.solve.town_search import TownSearch
from mfa.study import Solution, Study

# The other counts that are priced for comparison, the most telling first.
_NEIGHBOURS = (1, -1, 2, -2, 3, -3, -4)
# They get what is left of a short wait, and some time in any case. Both grow with a long list.
_SHORT_WAIT_SECONDS, _LEAST_SECONDS, _LONG_LIST = 6.5, 1.5, 3_000
_SHARE_FOR_A_COUNT = 0.3


def has_candidates(study: Study) -> bool:
    return any(c.named and not c.today and (c.open or c.optional) for c in study.centers)


def recommending(
    study: Study, among: str | None = None, time_limit: float = DEFAULT_TIME_LIMIT
) -> Request:
    choose = among or ("centers" if has_candidates(study) else "towns")
    return Request(choose=choose, keep_today=True, recommend=True, time_limit=time_limit)


def recommended(study: Study, request: Request, watch: Watch) -> Result:
    started = time.monotonic()
    watch.report(Progress("Pricing today's centers and the candidates"))
    towns = TownSearch(study, request) if request.choose == "towns" else None
    nothing, searching = _doing_nothing(study), watch.within(0.7 * watch.remaining)
    try:
        best = towns.best(None, searching) if towns else choose_centers(study, request, searching)
    except OutOfTimeError:
        if nothing is None:
            raise
        best = nothing
    opened = len(best.plan.open)
    size, spent = max(len(study.branches) / _LONG_LIST, 1), time.monotonic() - started
    # What the search took shows how long one count needs on this list and this machine.
    each = _SHARE_FOR_A_COUNT * spent
    left = max(_SHORT_WAIT_SECONDS * size**0.5 - spent, _LEAST_SECONDS, 2.2 * each)
    found: dict[int, Result | str] = {}
    if not watch.expired:
        # A long list is priced again for the other counts, and the answer stands without them.
        with suppress(OutOfTimeError):
            solver, possible = solver_by_count(study, request, watch, towns)
            counts = [opened + step for step in _NEIGHBOURS if opened + step in possible]
            found = solve_each(solver, counts, watch.within(left), each)
    found[opened] = best
    if nothing and (today := len(nothing.plan.open)) != opened:
        rival = found.get(today)
        if isinstance(rival, Result) and rival.present_cost > nothing.present_cost:
            found[today] = nothing
    if towns or best.status != "optimal":
        plans = (each for each in found.values() if isinstance(each, Result))
        best = min([best, *plans], key=lambda each: each.present_cost)
    assert best.study.solution is not None
    solution = replace(best.study.solution, open_count=None)
    if best is not found[opened]:
        # Its bound was for its own count alone.
        solution = replace(solution, bound=None, proven=False)
    if nothing and best.finance.npv <= 1e-9 * abs(best.present_cost):
        best = found[len(nothing.plan.open)] = nothing
        bound = solution.bound and min(solution.bound, nothing.present_cost)
        solution = replace(solution, assignment=tuple(best.plan.assignment.tolist()), bound=bound)
    alternatives = tuple(as_alternative(number, found[number]) for number in sorted(found))
    kept = replace(best.study, solution=None, alternatives=alternatives)
    return replace(best, study=kept).solved(solution)


def _doing_nothing(study: Study) -> Result | None:
    """None if the user's own rules or pins rule it out."""
    if any(center.pinned and center.open and not center.today for center in study.centers):
        return None
    with_pins = {key for _, key in study.pins}
    centers = [replace(c, open=c.today) for c in study.centers if c.named or c.key in with_pins]
    unchanged = study.changed(centers=centers)
    result = priced(unchanged, as_today(unchanged))
    solution = Solution(tuple(result.plan.assignment.tolist()), decided="towns")
    return None if broken_rule(unchanged, result.plan) else result.solved(solution)
