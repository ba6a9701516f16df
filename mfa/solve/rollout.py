"""Find the year in which to open or close each of the plan's centers, and adopt it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mfa.basics.errors import InputError, NoPlanError
from mfa.engines.watch import Watch
from mfa.investment.appraisal import Result
from mfa.solve.interim import InterimNetworks
from mfa.solve.phasing import phased
from mfa.solve.quick import appraise
from mfa.solve.request import DEFAULT_TIME_LIMIT
from mfa.solve.timing import Timetable, TimingSearch
from mfa.study import Rollout, Solution, Study

MOST_CHANGES = 100
# Centers × branches × years of different demand.
_MOST_PRICES = 100_000_000


def roll_out(study: Study, *, time_limit: float = DEFAULT_TIME_LIMIT) -> Result:
    """The study's plan with each change at its best time, adopted: `finance` follows the steps.

    A change that is best never made leaves the plan. `study.rollout.times` has each center's key
    with its time.
    """
    return appraise(adopted(with_rollout(study, Watch.lasting(time_limit))))


def with_rollout(study: Study, watch: Watch) -> Study:
    """The study with its best roll-out beside the case, which stays as it was."""
    if study.routes and study.routes.in_case:
        raise InputError(
            "A roll-out is priced by direct trips, and this case by shared tours. Take the tours "
            "out of the case first."
        )
    study = replace(study, solution=None, routes=None) if study.routes else study.rolled_out(None)
    _check_size(study)
    result = appraise(study)
    table = Timetable(InterimNetworks(result))
    search = TimingSearch(table, watch)
    proven = search.run()
    if search.npv == -np.inf:
        raise NoPlanError(
            "No roll-out was found that ends in a network that keeps to the rules, within the "
            "yearly budget (yearly_budget). Raise the budget, or loosen a rule."
        )
    times = tuple(
        (study.centers[index].key, time if time < table.years else None)
        for index, time in zip(table.networks.changes, search.times, strict=True)
    )
    rolled = _with_solution(result).rolled_out(Rollout(times, proven))
    priced = phased(replace(result, study=rolled)).finance.npv
    if abs(priced - search.npv) > 1e-8 * (abs(priced) + table.today.sum() + result.present_cost):
        raise RuntimeError(f"The roll-out failed its audit: {priced:,.2f}, not {search.npv:,.2f}.")
    return rolled


def adopted(study: Study) -> Study:
    """The case follows the roll-out, and the plan becomes the network that it ends in."""
    rollout = study.rollout
    assert rollout is not None
    never = {key for key, time in rollout.times if time is None}
    centers = [replace(c, open=c.today) if c.key in never else c for c in study.centers]
    if centers != list(study.centers):
        study = _with_solution(appraise(study.changed(centers=centers)))
    return study.rolled_out(replace(rollout, in_case=True))


def _with_solution(result: Result) -> Study:
    assignment, proven = tuple(result.plan.assignment.tolist()), result.status == "optimal"
    solution = result.study.solution or Solution(assignment, bound=result.bound, proven=proven)
    return replace(result.study, solution=solution)


def _check_size(study: Study) -> None:
    if (changes := sum(c.open != c.today for c in study.centers)) > MOST_CHANGES:
        raise InputError(
            f"A roll-out times at most {MOST_CHANGES} changes, and this plan has {changes:,}. "
            "Roll out one region at a time."
        )
    centers = sum(center.open or center.today for center in study.centers)
    years = len(set(study.assumptions.demand_levels.tolist()))
    if centers * len(study.branches) * years > _MOST_PRICES:
        raise InputError(
            f"{centers:,} centers × {len(study.branches):,} branches × {years} years of growth is "
            f"past a roll-out's limit of {_MOST_PRICES:,}. Shorten the horizon, or merge branches."
        )
