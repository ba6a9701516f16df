"""The evaluator for shared tours: it measures them, and prices them as a plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.costing.distances import branch_legs, center_legs
from mfa.costing.freight import Trips
from mfa.costing.plan import Plan, direct_trips, price_plan
from mfa.study import Study, Tour


@dataclass(frozen=True, eq=False)
class TourMeasures:
    """`km`, `hours` and `load` go by tour. `tour` and `branch` go by stop, tour after tour."""

    km: Floats
    hours: Floats
    load: Floats
    tour: Ints
    branch: Ints


def measure_tours(study: Study, tours: Sequence[Tour]) -> TourMeasures:
    sizes = np.array([len(tour.stops) for tour in tours])
    tour_of = np.repeat(np.arange(len(tours)), sizes)
    branch = np.array([stop for tour in tours for stop in tour.stops])
    onward = tour_of[:-1] == tour_of[1:]
    between = branch_legs(study, branch[:-1][onward], branch[1:][onward])
    totals = np.array(
        [np.bincount(tour_of[1:][onward], each, len(tours)) for each in between], float
    )
    centers, last = np.array([tour.center for tour in tours]), np.cumsum(sizes) - 1
    for index in np.unique(centers).tolist():
        own, center = centers == index, study.centers[index]
        totals[:, own] += center_legs(study, center, branch[(last - sizes + 1)[own]])[0]
        totals[:, own] += center_legs(study, center, branch[last[own]])[1]
    hours = totals[1] + sizes * study.assumptions.stop_minutes / 60
    return TourMeasures(totals[0], hours, np.array([sum(t.loads) for t in tours]), tour_of, branch)


def visits_per_cycle(study: Study, tours: Sequence[Tour]) -> Floats:
    """A lot that takes several vehicles in one period is still one visit."""
    visits = {(stop, tour.period) for tour in tours for stop in tour.stops}
    return np.bincount([stop for stop, _ in visits], minlength=len(study.branches)).astype(float)


def evaluate_tours(
    study: Study,
    open_centers: Sequence[int],
    tours: Sequence[Tour],
    homes: Ints,
    today: Plan | None,
) -> Plan:
    """Each tour's km and hours are shared among its stops, in proportion to their own trips.

    A branch that no tour visits belongs to its center in `homes`.
    """
    measures, visits = measure_tours(study, tours), visits_per_cycle(study, tours)
    assignment = homes.copy()
    assignment[measures.branch] = np.array([tour.center for tour in tours])[measures.tour]
    direct = direct_trips(study, open_centers, assignment)
    weight = direct.round_trip_km[measures.branch] + 1e-9
    share = weight / np.bincount(measures.tour, weight)[measures.tour]
    km, hours = (
        np.bincount(measures.branch, total[measures.tour] * share, len(visits))
        / np.maximum(visits, 1)
        for total in (measures.km, measures.hours)
    )
    deliveries = visits * study.assumptions.cycles_per_year
    trips = Trips(direct.out_km, km, hours, deliveries)
    return price_plan(study, open_centers, assignment, trips, today)
