"""Put separately read lists together into one study, saying what had to be reconciled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mfa.assumptions import Assumptions
from mfa.distance import great_circle_km
from mfa.files.branch_list import spelling_key
from mfa.solve.starting import starting_study
from mfa.study import Branches, Center, Study
from mfa.text import listing, quote

_SAME_SITE_KM = 0.1
_SAME_REGION_KM = 300


def merge_centers(
    today: Sequence[Center], proposed: Sequence[Center]
) -> tuple[list[Center], list[str]]:
    """A proposed center with the name and place of one of today's is that center, kept."""
    by_name = {center.name: center for center in today}
    merged, notes = dict(by_name), []
    taken = {*by_name, *(center.name for center in proposed)}
    added = []
    for center in proposed:
        twin = by_name.get(center.name)
        if twin and great_circle_km(twin.vector, center.vector) <= _SAME_SITE_KM:
            own = {f: getattr(center, f) for f in ("capacity", "opening_cost", "running_cost")}
            given = {field: value for field, value in own.items() if value is not None}
            merged[twin.name] = replace(
                twin, open=center.open, optional=center.optional, pinned=center.pinned, **given
            )
            notes.append(f"{quote(twin.name)} runs today, so keeping it needs no investment.")
            continue
        if twin:
            name = center.name
            while name in taken:
                name += " (today)"
            taken.add(name)
            merged[twin.name] = replace(twin, name=name)
            notes.append(f"Today's {quote(twin.name)} is elsewhere, so it is called {quote(name)}.")
        added.append(center)
    return [*merged.values(), *added], notes


def with_listed_names(branches: Branches, centers: Sequence[Center]) -> Branches:
    """Spell the branch list's centers as today's centers are spelled."""
    today = [center.name for center in centers if center.today]
    spelled = {spelling_key(name.removesuffix(" (today)")): name for name in today}
    spelled |= {spelling_key(name): name for name in today}
    same = {
        name: name if name in today else spelled.get(spelling_key(name), name)
        for name in set(branches.served_by)
    }
    if all(name == other for name, other in same.items()):
        return branches
    return replace(branches, served_by=[same[name] for name in branches.served_by])


def unknown_centers_note(study: Study) -> list[str]:
    today = {study.centers[index].name for index in study.today_indices}
    unknown = sorted(set(study.branches.served_by) - today - {""})
    if not unknown:
        return []
    return [
        f"The branch list names {listing([quote(name) for name in unknown], 3)}, not among today's "
        "centers. Those branches count as served by the cheapest one."
    ]


def with_centers(
    study: Study, centers: Sequence[Center], *, today: bool
) -> tuple[Study, list[str]]:
    """Replace today's centers, or the proposed ones."""
    if today:
        merged, notes = merge_centers(centers, [c for c in study.centers if not c.today])
    else:
        leaving = [replace(c, open=False, optional=False) for c in study.centers if c.today]
        merged, notes = merge_centers(leaving, centers)
    if not any(center.open for center in merged):
        candidates = any(center.optional for center in merged)
        merged = [replace(c, open=c.optional if candidates else c.today) for c in merged]
    changed = study.changed(branches=with_listed_names(study.branches, merged), centers=merged)
    return changed, notes + unknown_centers_note(changed)


def centers_suit(study: Study, branches: Branches) -> bool:
    """Whether the study's centers lie among these branches, as after an update of its list."""
    return all(
        great_circle_km(center.vector, branches.vectors).min() <= _SAME_REGION_KM
        for center in study.centers
        if center.open or center.today
    )


def with_branches(
    study: Study, branches: Branches, *, keep_centers: bool
) -> tuple[Study, list[str]]:
    """The assumptions and scenarios carry over. What was tied to the old list does not."""
    assumptions: Assumptions = study.assumptions
    notes = []
    if assumptions.ordering == "given" and branches.deliveries is None:
        assumptions = assumptions.updated({"ordering": "eoq"})
        notes.append("This list gives no deliveries, so lots are sized by the paper's rule again.")
    if study.roads:
        notes.append("The distance table belonged to the old list. Upload it again.")
    if not keep_centers:
        fresh = starting_study(branches, assumptions.updated({"actual_freight": None}))
        return replace(fresh, ranges=study.ranges, scenarios=study.scenarios), notes
    pins = tuple(pin for pin in study.pins if pin[0] in branches.index_of)
    if len(pins) < len(study.pins):
        notes.append("Pins on branches that are no longer in the list were removed.")
    branches = with_listed_names(branches, study.centers)
    changed = study.changed(branches=branches, assumptions=assumptions, roads=None, pins=pins)
    return changed, notes + unknown_centers_note(changed)
