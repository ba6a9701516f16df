"""A study as JSON: a small manifest, and the long lists in parts of their own.

docs/study-file.md describes the format. Whatever changes it raises VERSION and adds a fixture in
tests/fixtures. A key that an older version lacks takes its default, which must keep that version's
results; any other change needs a step in `_migrated`.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict, fields
from functools import cache
from math import isnan
from operator import index
from typing import Any, TypeVar, get_args

from mfa.basics.errors import InputError
from mfa.costing.keeping import with_kept_legs
from mfa.study import (
    Alternative,
    Branches,
    Center,
    Plant,
    Ranges,
    RoadDistances,
    RoadsBetweenBranches,
    RoadsFromCenter,
    Rollout,
    Routes,
    Scenario,
    Solution,
    Study,
    Tour,
)
from mfa.study.assumptions import DECLARATIONS, DEFAULTS, Assumptions
from mfa.study.kept_legs import KeptLegs, SiteLegs
from mfa.study.remembered import Correction, RememberedReading
from mfa.study.solution import Decided

FORMAT = "mfa-study"
# A new assumption raises the version by its own declaration.
VERSION = max(6, *(declared.since for declared in DECLARATIONS.values()))
MANIFEST = "study.json"

T = TypeVar("T")
Part = Branches | RoadDistances | SiteLegs | RoadsBetweenBranches
_KINDS: dict[str, Any] = {"bool": bool, "int": int, "float": (int, float), "str": str}
_DAMAGE = (
    ValueError,
    TypeError,
    KeyError,
    AttributeError,
    IndexError,
    OverflowError,
    RecursionError,
)


def encode(study: Study) -> tuple[bytes, dict[str, Part]]:
    """The manifest, and the parts that it names. A part's name changes with its content."""
    parts: dict[str, Part] = {}

    def named(folder: str, part: Part) -> str:
        parts[name := f"{folder}/{part.digest[:20]}.json"] = part
        return name

    def legs(kept: KeptLegs) -> dict[str, Any]:
        # A part for each site, so that a drag writes only the moved one.
        return {
            "places": kept.places,
            "sites": [named("legs", site) for site in kept.sites],
            "between": kept.between and named("tour-legs", kept.between),
        }

    def entry(each: Study) -> dict[str, Any]:
        kept = _kept_legs(each)
        return {
            "branches": named("branches", each.branches),
            "distances": each.roads and named("distances", each.roads),
            "centers": [asdict(center) for center in each.centers],
            "plants": [asdict(plant) for plant in each.plants],
            "pins": each.pins,
            "assumptions": each.assumptions.as_dict(),
            "sources": dict(each.assumptions.sources or ()),
            "ranges": dict(each.ranges.stated),
            "routes": each.routes and asdict(each.routes),
            "solution": each.solution and _solution_entry(each.solution),
            "alternatives": [asdict(alternative) for alternative in each.alternatives],
            "name": each.name,
            "remembered": each.remembered and asdict(each.remembered),
            "kept_legs": kept and legs(kept),
        }

    scenarios = [{"name": each.name, "study": entry(each.study)} for each in study.scenarios]
    manifest = {"format": FORMAT, "version": VERSION, "study": entry(study), "scenarios": scenarios}
    return _dump(manifest), parts


def _kept_legs(study: Study) -> KeptLegs | None:
    try:
        return with_kept_legs(study).kept_legs
    except InputError:
        # A router that fails must not cost the user their work. It is asked again on opening.
        return study.kept_legs


def encode_part(part: Part) -> bytes:
    if isinstance(part, Branches):
        given = part.deliveries
        deliveries = None if given is None else [None if isnan(n) else n for n in given.tolist()]
        return _dump({**_shallow(part), "deliveries": deliveries})
    return _dump(asdict(part))


def _solution_entry(solution: Solution) -> dict[str, Any]:
    return {**_shallow(solution), "rollout": solution.rollout and asdict(solution.rollout)}


def _shallow(value: Any) -> dict[str, Any]:
    return {each.name: getattr(value, each.name) for each in fields(value)}


def _dump(content: Any) -> bytes:
    def plain(value: Any) -> Any:
        return value.tolist()

    return json.dumps(content, ensure_ascii=False, allow_nan=False, default=plain).encode()


def decode(manifest: bytes, read_part: Callable[[str], bytes]) -> Study:
    @cache
    def branches(name: str) -> Branches:
        return _built(Branches, _load(read_part(name)))

    @cache
    def roads(name: str) -> RoadDistances:
        content = _load(read_part(name))
        sites = tuple(_built(RoadsFromCenter, site) for site in content["sites"])
        between = content["between"] and _built(RoadsBetweenBranches, content["between"])
        return _built(RoadDistances, {**content, "sites": sites, "between": between})

    @cache
    def site_legs(name: str) -> SiteLegs:
        return _built(SiteLegs, _load(read_part(name)))

    def legs(kept: dict[str, Any]) -> KeptLegs:
        name, sites = kept["between"], tuple(map(site_legs, kept["sites"]))
        between = None if name is None else _built(RoadsBetweenBranches, _load(read_part(name)))
        return _built(KeptLegs, {**kept, "sites": sites, "between": between})

    def study(entry: dict[str, Any], scenarios: tuple[Scenario, ...] = ()) -> Study:
        entry = _migrated(entry, content["version"])
        distances, solution, routes = map(entry.pop, ("distances", "solution", "routes"))
        kept, remembered = entry.pop("kept_legs"), entry.pop("remembered")
        built = Study(
            branches(entry.pop("branches")),
            [_built(Center, center) for center in entry.pop("centers")],
            Assumptions(**entry.pop("assumptions"), sources=tuple(entry.pop("sources").items())),
            roads=None if distances is None else roads(distances),
            plants=tuple(_built(Plant, plant) for plant in entry.pop("plants")),
            pins=tuple((branch_id, int(key)) for branch_id, key in entry.pop("pins")),
            ranges=Ranges(**entry.pop("ranges")),
            solution=None if solution is None else _solution(solution),
            routes=None if routes is None else _routes(routes),
            scenarios=scenarios,
            alternatives=tuple(map(_alternative, entry.pop("alternatives"))),
            name=entry.pop("name"),
            remembered=None if remembered is None else _remembered(remembered),
            kept_legs=None if kept is None else legs(kept),
        )
        if entry:
            raise ValueError(f"unknown field {next(iter(entry))}")
        return built

    try:
        content = _load(manifest)
        version = content["version"] if content["format"] == FORMAT else None
        if not isinstance(version, int) or version < 1:
            raise ValueError("it does not say which format it is in")
        if version <= VERSION:
            kept = [{**each, "study": study(each["study"])} for each in content["scenarios"]]
            return study(content["study"], tuple(_built(Scenario, each) for each in kept))
    except _DAMAGE as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:200]
        raise InputError(
            f"The study is damaged: {reason.rstrip('.')}. Open another copy of it."
        ) from error
    raise InputError(
        f"The study was saved by a newer mfa (format {version}; this one reads up to {VERSION}). "
        "Upgrade mfa to open it."
    )


def _migrated(entry: dict[str, Any], version: int) -> dict[str, Any]:
    """One study's entry, as this version would have written it."""
    if version < 2:
        entry = {"sources": {}, "alternatives": [], "name": "", **entry}
    if version < 3:
        entry = {"kept_legs": None, **entry}
    if version < 6:
        entry = {"remembered": None, **entry}
    later = {name: DEFAULTS[name] for name, each in DECLARATIONS.items() if each.since > version}
    return {**entry, "assumptions": {**later, **entry["assumptions"]}}


def _load(data: bytes) -> Any:
    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not a number")

    content = json.loads(data.decode(), parse_constant=refuse)
    if b"\\ud" in data.lower():
        _dump(content)  # Fails on half a character, which no page could show.
    return content


def _solution(content: dict[str, Any]) -> Solution:
    assignment = tuple(map(index, content["assignment"]))
    if content["decided"] not in get_args(Decided):
        raise ValueError("its solved plan is of an unknown kind")
    if (rollout := content.get("rollout")) is not None:
        times = tuple((index(key), t if t is None else index(t)) for key, t in rollout["times"])
        rollout = _built(Rollout, {**rollout, "times": times})
    return _built(Solution, {**content, "assignment": assignment, "rollout": rollout})


def _remembered(content: dict[str, Any]) -> RememberedReading:
    def texts(values: list[Any]) -> tuple[str, ...]:
        return tuple(map(str, values))

    lists = {
        "headers": texts(content["headers"]),
        "choices": tuple(
            (str(name), index(value) if name == "header_row" else str(value))
            for name, value in content["choices"]
        ),
        "columns": tuple((str(role), texts(headers)) for role, headers in content["columns"]),
        "confirmed": texts(content["confirmed"]),
        "corrections": tuple(_built(Correction, each) for each in content["corrections"]),
        "offers": tuple((str(topic), bool(taken)) for topic, taken in content["offers"]),
    }
    return _built(RememberedReading, {**content, **lists})


def _alternative(content: dict[str, Any]) -> Alternative:
    centers = tuple(_built(Center, center) for center in content["centers"])
    return _built(Alternative, {**content, "centers": centers})


def _routes(content: dict[str, Any]) -> Routes:
    def tour(each: dict[str, Any]) -> Tour:
        lists = {
            "stops": tuple(map(index, each["stops"])),
            "loads": tuple(map(float, each["loads"])),
        }
        return _built(Tour, {**each, **lists})

    tours = {network: tuple(map(tour, content[network])) for network in ("plan", "today")}
    return _built(Routes, {**content, **tours})


def _built(kind: type[T], content: dict[str, Any]) -> T:
    """The classes check ranges. JSON can also get a plain field's type wrong."""
    for each in fields(kind):  # type: ignore[arg-type]
        plain, _, nullable = str(each.type).partition(" | ")
        value = content.get(each.name)
        fits = isinstance(value, _KINDS.get(plain, object)) or (nullable and value is None)
        if each.name in content and not fits:
            raise ValueError(f"{each.name} is of the wrong type")
    return kind(**content)
