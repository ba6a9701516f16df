"""Keep, load, rename and delete the scenarios of a study."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from mfa.basics.errors import InputError
from mfa.basics.sphere import great_circle_km
from mfa.basics.text import quote, unused
from mfa.study.center import Center, with_status_of
from mfa.study.study import Scenario, Study

MAX_SCENARIOS = 30
_SAME_SITE_KM = 0.1


def _checked_name(study: Study, name: str | None) -> str:
    name = (name or "").strip()
    if not name:
        raise InputError("A scenario needs a name.")
    if any(scenario.name == name for scenario in study.scenarios):
        raise InputError(f"A scenario is already called {quote(name)}. Choose another name.")
    return name


def suggested_name(study: Study) -> str:
    taken = {scenario.name for scenario in study.scenarios}
    return next(name for number in count(1) if (name := f"Scenario {number}") not in taken)


def kept(study: Study, name: str) -> Study:
    if len(study.scenarios) >= MAX_SCENARIOS:
        raise InputError(f"A study holds at most {MAX_SCENARIOS} scenarios. Delete one first.")
    scenario = Scenario(_checked_name(study, name), replace(study, scenarios=()))
    return replace(study, scenarios=(*study.scenarios, scenario))


def loaded(study: Study, name: str, *, as_kept: bool = False) -> Study:
    """Its network on the study's data and costs, or `as_kept`, with those that it had."""
    scenario = next(each.study for each in study.scenarios if each.name == name)
    scenario = scenario if as_kept else repriced(scenario, study)
    return replace(scenario, scenarios=study.scenarios, name=study.name)


def _todays_facts(study: Study) -> set[Center]:
    return {
        replace(center, open=True, optional=False, pinned=False, guessed=False, named=True, key=0)
        for center in study.centers
        if center.today
    }


def other_data(scenario: Study, study: Study) -> list[str]:
    """What a scenario holds, besides its network and assumptions, that the study has changed."""
    differs = {
        "branch list": scenario.branches != study.branches,
        "centers of today": _todays_facts(scenario) != _todays_facts(study),
        "plants": scenario.plants != study.plants,
        "distance table": scenario.roads != study.roads,
    }
    return [name for name, changed in differs.items() if changed]


def is_current(scenario: Study, study: Study) -> bool:
    return scenario.assumptions == study.assumptions and not other_data(scenario, study)


def repriced(scenario: Study, study: Study) -> Study:
    """The scenario's network, on the study's branches, today's centers, costs and rules.

    Its network is its new centers with their own figures, which of today's it keeps, and its pins.
    Its solved plan and tours stand only if nothing that they depend on has changed.
    """
    if not other_data(scenario, study):
        return replace(
            scenario.assuming(study.assumptions), ranges=study.ranges, remembered=study.remembered
        )
    twins = {c.key: twin for c in scenario.centers if (twin := _todays_twin(c, scenario, study))}
    decided = {twins[c.key].key: c for c in scenario.centers if c.key in twins}
    # A center that it never knew goes the way of the others, if it closed them all.
    keeps_any = any(center.open for center in scenario.centers if center.today)
    centers = [
        with_status_of(c, decided[c.key]) if c.key in decided else replace(c, open=keeps_any)
        for c in study.centers
        if c.today
    ]
    place = {key: [c.key for c in centers].index(twin.key) for key, twin in twins.items()}
    for center in scenario.centers:
        if not center.today and center.key not in twins:
            place[center.key] = len(centers)
            centers.append(replace(center, name=unused(center.name, {c.name for c in centers})))
    if not any(center.open for center in centers):
        centers = [replace(center, open=center.today) for center in centers]
    bare = replace(study, scenarios=(), solution=None, routes=None, alternatives=(), pins=())
    bare = replace(bare, centers=centers)
    pins = tuple(
        (branch_id, bare.centers[place[key]].key)
        for branch_id, key in scenario.pins
        if branch_id in study.branches.index_of and key in place
    )
    return replace(bare, pins=pins)


def _todays_twin(center: Center, scenario: Study, study: Study) -> Center | None:
    """One of today's may have been renamed or moved since, and a new one may have been built."""
    today = [each for each in study.centers if each.today]
    here = [c for c in today if great_circle_km(c.vector, center.vector) <= _SAME_SITE_KM]
    named = [each for each in today if each.name == center.name]
    if center.today:
        return next(iter(named + here), None)
    # A new center on the site of one that already ran then is a rebuild, and still to be paid for.
    ran = [_todays_twin(each, scenario, study) for each in scenario.centers if each.today and here]
    return next((each for each in here if center.open and each not in ran), None)


def renamed(study: Study, name: str, new_name: str | None) -> Study:
    new_name = _checked_name(without(study, name), new_name)
    scenarios = (replace(s, name=new_name) if s.name == name else s for s in study.scenarios)
    return replace(study, scenarios=tuple(scenarios))


def without(study: Study, name: str) -> Study:
    return replace(study, scenarios=tuple(each for each in study.scenarios if each.name != name))
