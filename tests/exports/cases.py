"""Studies that strain the exports."""

from dataclasses import replace
from functools import cache

import numpy as np

import mfa
from mfa.study import Rollout, Routes, Solution, Tour
from mfa.study.road_distances import RoadDistances, RoadsFromCenter
from tests.cases import with_everything

AWKWARD = ("=1+1", "<b>A&B</b>", "</script>", "A$_1$", "%{x}", "{=1}", "http://x", "<r>*</r>")
CONTROLLED, SHOWN = "bell\x07tab\tend", "bell tab end"
CURRENCY = '"<'


@cache
def sample():
    return mfa.sample_study()


@cache
def small():
    """The sample's first twelve branches."""
    whole = sample().branches
    columns = (whole.ids, whole.latitude, whole.longitude, whole.annual_demand)
    return sample().changed(branches=mfa.Branches(*(column[:12] for column in columns)))


def losing():
    return sample().with_assumptions(running_cost=900_000)


def crowded():
    """Thirty centers with long names, twelve growth rates, and most of the caveats."""
    branches = sample().branches
    centers = [
        mfa.Center(
            f"Centro de Distribución Número {number} de {branches.names[index]}",
            branches.latitude[index] + 0.1,
            branches.longitude[index],
            guessed=number < 4,
        )
        for number, index in enumerate(range(0, 150, 5), 1)
    ]
    today = replace(sample().centers[0], name="Almacén Central de San Martín Texmelucan")
    study = sample().changed(branches=branches.with_equal_demand(20_000), centers=[today, *centers])
    return study.with_assumptions(
        growth_rate=[0.0125 * year for year in range(12)], ordering="transport-aware",
        min_deliveries=4, vehicle_capacity=9_000, cost_per_hour=25, stop_minutes=30, speed_kmh=70,
        max_distance_km=2_500, actual_freight=5e6, currency="CHF", distance_unit="mi",
    )  # fmt: skip


def awkward():
    """Each branch and center is named like markup or a formula, and so is the currency."""
    names = (*AWKWARD, CONTROLLED)
    latitude, longitude = np.linspace(40, 52, len(names)), np.resize([-2.0, 9.0, 20.0], len(names))
    branches = mfa.Branches(names, latitude, longitude, np.full(len(names), 9e4), names=names)
    centers = [
        mfa.Center(name, north + 1, east + 1, today=name == names[0], guessed=True)
        for name, north, east in zip(names, latitude, longitude, strict=True)
    ]
    return mfa.Study(branches, centers, mfa.Assumptions(currency=CURRENCY))


def pacific():
    branches = mfa.Branches(
        ["Suva", "Labasa", "Apia", "Nuku'alofa"],
        np.array([-18.14, -16.43, -13.83, -21.14]),
        np.array([178.44, 179.38, -171.77, -175.2]),
        np.full(4, 5e4),
    )
    centers = [mfa.Center("Fiji", -17.8, 177.4, today=True), mfa.Center("Samoa", -13.6, -172.4)]
    return mfa.Study(branches, centers)


def detailed():
    """Miles, a plant, given deliveries, centers with their own costs, and roads from two."""
    random = np.random.default_rng(1)
    demand = np.append(0, random.uniform(1e3, 9e4, 11))
    branches = mfa.Branches(
        list("abcdefghijkl"), random.uniform(30, 45, 12), random.uniform(-120, -80, 12), demand,
        period="month", deliveries=random.uniform(5, 50, 12),
    )  # fmt: skip
    centers = [
        mfa.Center("Old", 48, -70, today=True, open=False, running_cost=7e4),
        mfa.Center("Kept", 40, -85, today=True),
        mfa.Center("West", 36, -115, opening_cost=2e5, capacity=1e9),
        mfa.Center("Middle", 36, -100),
    ]
    timed = RoadsFromCenter(40, -85, *random.uniform(900, 2000, (2, 2, 12)))
    untimed = RoadsFromCenter(36, -115, random.uniform(300, 1500, (2, 12)))
    assumed = mfa.Assumptions(
        distance_unit="mi", currency="R$", detour_factor=1.2, cost_per_hour=20, stop_minutes=15,
        inbound_per_unit_km=1e-5, growth_rate=(0.02, 0.05, -0.01),
    )  # fmt: skip
    roads, plants = RoadDistances((timed, untimed)), (mfa.Plant("Works", 42, -88),)
    return mfa.Study(branches, centers, assumed, roads=roads, plants=plants)


def routed():
    """Tours of three stops, in the order listed."""
    study = small().with_assumptions(cost_per_hour=10, stop_minutes=20)
    direct = mfa.appraise(study)
    loads = study.branches.annual_demand / study.assumptions.cycles_per_year

    def tours(plan):
        own = {center: np.flatnonzero(plan.assignment == center).tolist() for center in plan.open}
        return tuple(
            Tour(first % 13, center, tuple(stops), tuple(loads[stops].tolist()))
            for center, served in own.items()
            for first in range(0, len(served), 3)
            if (stops := served[first : first + 3])
        )

    routes = Routes(tours(direct.plan), tours(direct.baseline), 3 * float(loads.max()))
    solution = Solution(tuple(direct.plan.assignment.tolist()), decided="routing")
    return replace(study, routes=routes, solution=solution)


def phased(seed):
    """Every cost, and each change in a year of its own."""
    study = mfa.optimise(with_everything(seed, 15, horizon_years=7)).study
    changing = [center.key for center in study.centers if center.open != center.today]
    times = tuple(zip(changing, np.roll([3, 1, 0], seed // 2).tolist(), strict=True))
    return study.rolled_out(Rollout(times, in_case=True))
