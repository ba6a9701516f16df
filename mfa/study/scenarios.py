"""Keep, load, rename and delete the scenarios of a study."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.study.study import Scenario, Study

MAX_SCENARIOS = 30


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


def loaded(study: Study, name: str) -> Study:
    scenario = next(each for each in study.scenarios if each.name == name)
    return replace(scenario.study, scenarios=study.scenarios, name=study.name)


def renamed(study: Study, name: str, new_name: str | None) -> Study:
    new_name = _checked_name(without(study, name), new_name)
    scenarios = (replace(s, name=new_name) if s.name == name else s for s in study.scenarios)
    return replace(study, scenarios=tuple(scenarios))


def without(study: Study, name: str) -> Study:
    return replace(study, scenarios=tuple(each for each in study.scenarios if each.name != name))
