"""Place new centers, and keep those of today's that pay beside them."""

from __future__ import annotations

from dataclasses import replace

from mfa.basics.errors import NoPlanError
from mfa.engines.watch import Watch
from mfa.investment.appraisal import Result
from mfa.solve.choice import choose_centers
from mfa.solve.placement import place_centers
from mfa.solve.request import Request
from mfa.solve.starting import with_movable_count
from mfa.study import Study

_WHICH_STAY = Request(allocate_only=True, keep_today=True)


def place_beside_today(study: Study, request: Request, watch: Watch) -> Result:
    """From all of today's centers and from none, place and choose in turn until nothing is new."""
    study = with_movable_count(study, request.place or 1)
    starts = [
        study.changed(
            centers=[replace(c, open=keep or c.pinned) if c.today else c for c in study.centers]
        )
        for keep in (False, True)
    ]
    tried: set[frozenset[int]] = set()
    results: list[Result] = []
    failures = []
    while starts and not (results and watch.expired):
        start = starts.pop()
        if (kept := frozenset(c.key for c in start.centers if c.today and c.open)) in tried:
            continue
        tried.add(kept)
        try:
            results.append(place_centers(start, request, watch.within(watch.remaining / 2)))
            choosing = watch.within(watch.remaining / 4).quiet()
            starts.append(choose_centers(results[-1].study, _WHICH_STAY, choosing).study)
        except NoPlanError as error:
            failures.append(error)
    if not results:
        raise failures[0]
    return min(results, key=lambda result: result.present_cost)
