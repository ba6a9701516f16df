"""What to approve, in words."""

from __future__ import annotations

import re
from collections.abc import Iterable

from mfa.basics.text import count, listing
from mfa.geography.sites import town_name
from mfa.investment.appraisal import Result
from mfa.investment.decision import decision, example_values, needs
from mfa.investment.simulation import simulation_of
from mfa.report.risk_charts import chance_text
from mfa.report.wording import units_of
from mfa.solve.starting import TODAY_NAME
from mfa.study import Center
from mfa.study.assumptions import DECLARATIONS

_MOST_NAMED, _MOST_LETTERS = 6, 200
_NEAR = "a site near "
_SAYS_NO_PLACE = re.compile(rf"(?i)((?:{TODAY_NAME}|center|site|dc)\W*)?\d*")


def place_of(center: Center) -> str:
    """Its name, unless that would tell a board nothing."""
    if center.named and not _SAYS_NO_PLACE.fullmatch(center.name):
        return center.name
    return re.sub("^Near ", _NEAR, town_name(center.latitude, center.longitude))


def _places(centers: Iterable[Center], action: str) -> list[str]:
    """Towns first, or "a site near" would seem to cover those after it."""
    places = [place_of(center) for center in centers if action_for(center) == action]
    return sorted(places, key=lambda place: place.startswith(_NEAR))


def action_for(center: Center) -> str:
    return "Open" if not center.today else "Keep" if center.open else "Close"


def actions(result: Result) -> str:
    """Such as: Open Lyon and Toulouse, keep Paris, close Brest."""
    used = [center for center in result.study.centers if center.open or center.today]
    parts = []
    for verb in ("Open", "Keep", "Close"):
        places = _places(used, verb)
        if len(places) > _MOST_NAMED:
            parts.append(f"{verb.lower()} {count(len(places), 'center')}")
        elif places:
            parts.append(f"{verb.lower()} {listing(places, _MOST_NAMED)}")
    moving = int((result.plan.assignment != result.baseline.assignment).sum())
    if moving and result.plan.open == result.baseline.open:
        parts.append(f"move {count(moving, 'branch')} between them")
    sentence = ("; " if any("," in part for part in parts) else ", ").join(parts)
    return sentence[0].upper() + sentence[1:]


def changes(centers: Iterable[Center]) -> str:
    """In brief, and without what stays: open Lyon, close Brest."""
    used = [center for center in centers if center.open or center.today]
    parts = [
        f"{verb.lower()} {listing(places) if len(places) <= 2 else count(len(places), 'center')}"
        for verb in ("Open", "Close")
        if (places := _places(used, verb))
    ]
    return ", ".join(parts) or "as today"


def new_sites(result: Result) -> str | None:
    """Where there are too many for `actions` to name."""
    places = _places([center for center in result.study.centers if center.open], "Open")
    fits = len(places) > _MOST_NAMED and len("".join(places)) <= _MOST_LETTERS
    return f"The new centers: {listing(places, len(places))}." if fits else None


def what_to_enter(result: Result) -> str | None:
    lacking = [need.what for need in needs(result)]
    return f"enter {listing(lacking, 9)}" if lacking else None


def not_ready(result: Result) -> str | None:
    lacking = what_to_enter(result)
    return lacking and f"These figures rest on examples. Before you decide, {lacking}."


def recommendation(result: Result) -> str:
    npv, money, decided = result.finance.npv, units_of(result).money, decision(result)
    worth = f"{money(abs(npv))} over {count(result.study.assumptions.horizon_years, 'year')}"
    if decided == "incomplete":
        return "Not ready to decide: the case rests on example figures"
    if decided == "go":
        return f"Go ahead: the plan is worth {worth}"
    if decided == "close-call":
        chance = chance_text(simulation_of(result).chance_npv_positive)
        return f"A close call: the plan is worth {worth}, with {chance} of paying"
    if npv < 0:
        return f"Keep today's network: the plan loses {worth}"
    if result.changes_nothing and result.study.alternatives:
        return "Keep today's network: no change was found that pays"
    return "Keep today's network: the plan gains nothing"


def other_examples(result: Result) -> str | None:
    """Those that move the figures, though they are unlikely to decide the case."""
    deciding = {name for need in needs(result) for name in need.assumptions}
    titles = [DECLARATIONS[n].title.lower() for n in example_values(result) if n not in deciding]
    return f"Examples, not your own figures: {listing(titles, 9)}." if titles else None
