"""One entry to the solvers."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace

from mfa.basics.errors import InputError
from mfa.costing.keeping import left_to_the_router, with_kept_legs
from mfa.engines.discrete import lp_text
from mfa.engines.watch import Watch
from mfa.investment.appraisal import Result
from mfa.solve.candidates import candidates_for
from mfa.solve.choice import choose_centers
from mfa.solve.keeping_today import place_beside_today
from mfa.solve.placement import place_centers
from mfa.solve.recommending import recommended, recommending
from mfa.solve.request import DEFAULT_TIME_LIMIT, Request
from mfa.solve.town_search import TownSearch
from mfa.study import Study

_SHARE_BEFORE_ROUTING = 0.25


def optimise(
    study: Study,
    *,
    choose: str | None = None,
    open_count: int | None = None,
    place: int | None = None,
    snap: bool = False,
    routes: bool = False,
    full_model: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Result:
    """Minimise present cost under the study's rules. The result's `study` carries the plan.

    By default the optional centers that pay are opened. `choose` ("centers", "branches" or
    "towns") lets any unpinned center go, and `open_count` fixes how many open. `place` puts that
    many anywhere, and `snap` then moves them into towns. `routes` goes on to plan shared tours.
    `full_model` hands PuLP the unreduced model. Raises NoPlanError, with the rule that binds, if no
    plan exists.
    """
    request = Request(
        choose=choose, open_count=open_count, place=place, snap=snap, routes=routes,
        full_model=full_model, time_limit=time_limit,
    )  # fmt: skip
    return solve_request(study, request, Watch.lasting(time_limit))


def recommend(
    study: Study, *, among: str | None = None, time_limit: float = DEFAULT_TIME_LIMIT
) -> Result:
    """Keep or close each of today's centers, and open as many new ones as pay.

    They go `among` the study's own new "centers" if it has any, and otherwise in "towns". Doing
    nothing is a candidate too, unless it breaks one of the study's rules.
    """
    request = recommending(study, among, time_limit)
    return solve_request(study, request, Watch.lasting(time_limit))


def _solver_for(request: Request) -> Callable[[Study, Request, Watch], Result]:
    if request.recommend:
        return recommended
    if request.place is not None:
        return place_beside_today if request.keep_today else place_centers
    return _in_towns if request.choose == "towns" else choose_centers


def _in_towns(study: Study, request: Request, watch: Watch) -> Result:
    return TownSearch(study, request).best(request.open_count, watch)


def solve_request(study: Study, request: Request, watch: Watch) -> Result:
    started = time.monotonic()
    solver = _solver_for(request)
    study = left_to_the_router(replace(study, solution=None, routes=None))
    if request.routes:
        from mfa.solve.route_plan import check_routable, route_plan  # Seldom needed.

        check_routable(study)
        direct = solver(study, request, watch.within(_SHARE_BEFORE_ROUTING * watch.remaining))
        result = route_plan(direct, watch, request.open_count)
    else:
        result = solver(study, request, watch)
    result = replace(result, study=with_kept_legs(result.study))
    assert result.study.solution is not None
    return result.solved(replace(result.study.solution, seconds=time.monotonic() - started))


def model_as_lp(study: Study, request: Request) -> str:
    """The full PuLP model, with a legend of what its indices stand for."""
    if request.choose == "towns":
        raise InputError("A search of towns has no one PuLP model. List candidates to write one.")
    candidates = candidates_for(study, request)
    legend = [
        f"\\ center {row}: {center.name.encode('unicode_escape').decode()}"
        for row, center in enumerate(candidates.centers)
    ]
    heading = "\\ Present cost. Branches are numbered from 0 in the order of the branch list."
    return "\n".join([heading, *legend, lp_text(candidates.problem())])
