"""A study from the few things that a manager knows, and the figures that follow from those."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from mfa.basics.errors import InputError
from mfa.basics.text import fold, unused
from mfa.geography.customs import currency_of, distance_unit_of
from mfa.geography.towns import main_country
from mfa.reading.assembly import with_listed_names
from mfa.reading.typed_towns import likeliest_town, split_towns
from mfa.study import Center, Plant, Study
from mfa.study.assumptions import DEFAULTS, DERIVED, EXAMPLE, FARE, USER, Assumptions, Source

# Nearer to most companies' case than the paper's figures, though still only examples.
_EXAMPLES = {"growth_rate": 0.02, "detour_factor": 1.25}
_MOST_TOWNS = 200


def _unstated(assumed: Assumptions, values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if assumed.source_of(name) != USER}


def localised(study: Study) -> Study:
    """For a new list: its country's units and roads, and today's network as the plan."""
    assumed, country = study.assumptions, main_country(study.branches.vectors)
    local = {"currency": currency_of(country) or "$", "distance_unit": distance_unit_of(country)}
    local["distances"] = "roads"
    assumed = assumed.updated(_unstated(assumed, local), DERIVED)
    assumed = assumed.updated(_unstated(assumed, _EXAMPLES), EXAMPLE)
    if any(not center.today and center.named for center in study.centers):
        return with_derived(study.assuming(assumed))
    today = [replace(center, open=True) for center in study.centers if center.today]
    return with_derived(study.changed(centers=today, assumptions=assumed))


def _towns(text: str) -> list[str]:
    names = split_towns(text[:20_000])
    if len(names) > _MOST_TOWNS:
        raise InputError(f"That is over {_MOST_TOWNS} towns. Upload them as a file, on Data.")
    return list({fold(name): name for name in names}.values())


def goods_come_from_today(study: Study) -> bool:
    return set(study.plants) <= {center.as_plant() for center in study.centers if center.today}


def with_today_in(study: Study, text: str) -> tuple[Study, list[str]]:
    """And the towns that were taken. A center that is named again stays as it is."""
    country, known = main_country(study.branches.vectors), {fold(c.name): c for c in study.centers}
    others = [center for center in study.centers if not center.today]
    today: list[Center] = []
    found = []
    for name in _towns(text):
        if (center := known.get(fold(name))) and center.today:
            today.append(replace(center, open=True))
            continue
        town = likeliest_town(name, country)
        found.append(str(town))
        name = unused(town.name, {center.name for center in (*today, *others) if center.named})
        today.append(Center(name, town.latitude, town.longitude, today=True))
    if not today:
        raise InputError("Type the town of at least one center, such as Kassel or Reno, NV.")
    names = {center.name for center in today}
    centers = [*today, *(center for center in others if center.name not in names)]
    plants = study.plants
    if plants and goods_come_from_today(study):
        plants = tuple(center.as_plant() for center in today)
    branches = with_listed_names(study.branches, centers)
    return study.changed(branches=branches, centers=centers, plants=plants), found


def with_plants_in(study: Study, text: str) -> tuple[Study, list[str]]:
    """And the towns that were taken. With no text, goods come from today's centers."""
    country, known = main_country(study.branches.vectors), {fold(p.name): p for p in study.plants}
    plants, found = [], []
    for name in _towns(text):
        if fold(name) not in known:
            town = likeliest_town(name, country)
            known[fold(name)] = Plant(town.name, town.latitude, town.longitude)
            found.append(str(town))
        plants.append(known[fold(name)])
    return study.changed(plants=plants), found


def truck_price(assumed: Assumptions) -> float | None:
    known = all(assumed.source_of(name) != EXAMPLE for name in FARE)
    return assumed.fare_per_km if known else None


def frequency(assumed: Assumptions) -> float | None:
    return assumed.deliveries_per_year or assumed.min_deliveries or None


def with_answer(study: Study, name: str, value: Any) -> Study:
    """`name` is an assumption's, or `truck_price` or `frequency`. None takes an answer back."""
    if study.is_sample:
        raise InputError("This is still the sample. Upload your own branches in step 1 first.")
    assumed, often = study.assumptions, frequency(study.assumptions)
    if name in ("frequency", "vehicle_capacity"):
        truck = value if name == "vehicle_capacity" else assumed.vehicle_capacity
        return _with_deliveries(study, truck, value if name == "frequency" else often)
    values = {name: value}
    if name == "truck_price":
        values = dict(zip(FARE, (value, 0.0, 0.0), strict=True))
    if value is None:
        return with_derived(
            study.assuming(assumed.updated({n: DEFAULTS[n] for n in values}, EXAMPLE))
        )
    return with_derived(study.assuming(assumed.updated(values)))


def _with_deliveries(study: Study, truck: float | None, often: float | None) -> Study:
    """With both, a branch gets its stated deliveries, and more if its trucks would overflow."""
    assumed, listed = study.assumptions, study.branches.deliveries is not None
    given = (listed or not truck) and (often or not study.branches.without_deliveries)
    values = {
        "vehicle_capacity": truck,
        "deliveries_per_year": often if given else None,
        "min_deliveries": 0.0 if given else often or 0.0,
        "ordering": "given" if given else "full-loads" if truck else "eoq",
    }
    assumed = assumed.updated(values)
    source: Source = EXAMPLE if assumed.sizes_lots else DERIVED
    return with_derived(study.assuming(assumed.updated({"ordering": assumed.ordering}, source)))


def with_derived(study: Study) -> Study:
    """Fill in what follows from the user's answers. It never replaces a figure of theirs."""
    if study.is_sample:
        return study
    assumed = study.assumptions
    if assumed.source_of("ordering") == EXAMPLE and not study.branches.without_deliveries:
        assumed = assumed.updated({"ordering": "given"}, DERIVED)
    if not assumed.sizes_lots:
        # They are then the same in every network, and an example would only pad today's cost.
        assumed = assumed.updated(_unstated(assumed, {"order_cost": 0, "holding_cost": 0}), DERIVED)
    if (rate := assumed.full_truck_rate) is not None:
        assumed = assumed.updated(_unstated(assumed, {"inbound_per_unit_km": rate}), DERIVED)
    study = study.assuming(assumed)
    today = [center.as_plant() for center in study.centers if center.today]
    return study if study.plants else study.changed(plants=today)
