"""Put separately read lists together into one study, saying what had to be reconciled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mfa.basics.sphere import great_circle_km
from mfa.basics.text import count, listing, quote
from mfa.reading.origins import spelling_key
from mfa.reading.sample import SAMPLE_SOURCE, sample_study
from mfa.solve.starting import starting_study
from mfa.study import Branches, Center, Plant, Site, Study
from mfa.study.center import OWN_COSTS, with_status_of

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
            own = {f: getattr(center, f) for f in ("capacity", *OWN_COSTS)}
            given = {field: value for field, value in own.items() if value is not None}
            merged[twin.name] = replace(with_status_of(twin, center), **given)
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
    study: Study, centers: Sequence[Center], *, today: bool, keep_status: bool = False
) -> tuple[Study, list[str]]:
    """Replace today's centers, or the proposed ones. One of the same name keeps its pins."""
    known = {center.name: center for center in study.centers if center.today == today}

    def carried_over(new: Center) -> Center:
        if not (old := known.get(new.name)):
            return new
        return replace(with_status_of(new, old) if keep_status else new, key=old.key)

    centers = [carried_over(center) for center in centers]
    if today:
        merged, notes = merge_centers(centers, [c for c in study.centers if not c.today])
    else:
        leaving = [replace(c, open=False, optional=False) for c in study.centers if c.today]
        merged, notes = merge_centers(leaving, centers)
    changed, said = _with_all_centers(study, merged)
    return changed, notes + said


def _with_all_centers(study: Study, centers: Sequence[Center]) -> tuple[Study, list[str]]:
    if not any(center.open for center in centers):
        candidates = any(center.optional for center in centers)
        centers = [replace(c, open=c.optional if candidates else c.today) for c in centers]
    changed = study.changed(branches=with_listed_names(study.branches, centers), centers=centers)
    return changed, _lost_pins_note(study, changed) + unknown_centers_note(changed)


def _lost_pins_note(before: Study, after: Study) -> list[str]:
    lost = len(before.pins) - len(after.pins)
    return [f"Removed {count(lost, 'pin')} whose branch or center is gone."] if lost else []


def _km_to_nearest(site: Site, branches: Branches) -> float:
    return float(great_circle_km(site.vector, branches.vectors).min())


def _far_from(site: Site, branches: Branches, beyond_km: float = 0.0) -> bool:
    return _km_to_nearest(site, branches) > beyond_km + _SAME_REGION_KM


def own_centers(study: Study) -> list[Center]:
    """All but the sample's. One of those that was taken to another region is the user's."""
    if study.branches.source != SAMPLE_SOURCE:
        return list(study.centers)
    samples = {center.name for center in sample_study().centers}
    return [c for c in study.centers if c.name not in samples or _far_from(c, study.branches)]


def centers_suit(study: Study, branches: Branches) -> bool:
    """Whether the user's centers are about as near to these branches as to the present ones."""
    old, used = study.branches, [c for c in own_centers(study) if c.open or c.today]
    # New centers among the sample's branches come from playing with the sample.
    if old.source == SAMPLE_SOURCE and used and not any(c.today or _far_from(c, old) for c in used):
        return False
    return not any(_far_from(c, branches, _km_to_nearest(c, old)) for c in used)


def with_branches(
    study: Study, branches: Branches, *, keep_centers: bool
) -> tuple[Study, list[str]]:
    """The assumptions and scenarios carry over. What was tied to the old list does not."""
    assumptions, own, notes = study.assumptions, own_centers(study), []
    unknown = branches.deliveries is None and not assumptions.deliveries_per_year
    if assumptions.ordering == "given" and unknown:
        assumptions = assumptions.updated({"ordering": "eoq"})
        notes.append("This list gives no deliveries, so lots are sized by the paper's rule again.")
    if study.roads:
        notes.append("The distance table belonged to the old list. Upload it again.")
    if keep_centers and study.branches.source != SAMPLE_SOURCE:
        pins = tuple(pin for pin in study.pins if pin[0] in branches.index_of)
        branches = with_listed_names(branches, study.centers)
        changed = study.changed(branches=branches, assumptions=assumptions, roads=None, pins=pins)
        return changed, notes + _lost_pins_note(study, changed) + unknown_centers_note(changed)
    fresh = starting_study(branches, assumptions.updated({"actual_freight": None}))
    fresh = replace(fresh, ranges=study.ranges, scenarios=study.scenarios, name=study.name)
    if keep_centers:
        fresh, said = _with_sites(fresh, own, study.plants)
        return fresh, notes + said
    if left := [quote(site.name) for site in (*own, *study.plants)]:
        notes.append(f"Left behind with the old list: {listing(left, 3)}. Undo brings all back.")
    return fresh, notes


def _with_sites(
    fresh: Study, own: Sequence[Center], plants: Sequence[Plant]
) -> tuple[Study, list[str]]:
    """The starting centers stay only where the user has none of their kind."""
    today, proposed = (
        [c for c in own if c.today == kind] or [c for c in fresh.centers if c.today == kind]
        for kind in (True, False)
    )
    merged, notes = merge_centers(today, proposed)
    changed, said = _with_all_centers(fresh.changed(plants=plants), merged)
    return changed, notes + said
