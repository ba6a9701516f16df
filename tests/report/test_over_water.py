"""Straight lines that no truck can drive are owned up to."""

import re
from dataclasses import replace

import numpy as np
import pytest

import mfa
from mfa import Assumptions, Branches, Center, Study
from mfa.report.caveats import caveats, warnings
from mfa.report.over_water import crossings
from mfa.study.road_distances import RoadDistances, RoadsFromCenter
from tests.cases import in_france, on_equator

MADRID, SEVILLE, TELDE, PALMA = (40.42, -3.70), (37.39, -5.99), (27.99, -15.42), (39.57, 2.65)


def from_madrid(loads, *new):
    """Full trucks of one unit, so a branch's freight goes by its loads times its distance."""
    places = {"Seville": SEVILLE, "Telde": TELDE}
    north, east = np.transpose(list(places.values()))
    return Study(
        Branches(list(places), north, east, loads),
        [Center("Madrid", *MADRID, today=True), *(Center("New", *site) for site in new)],
        Assumptions(ordering="full-loads", vehicle_capacity=1),
    )


def about_water(notes):
    return [note for note in notes if "over water" in note]


def test_a_saving_made_at_sea_is_doubted_beside_the_verdict():
    result = mfa.appraise(from_madrid([1_000, 150], TELDE))
    (warning,) = about_water(warnings(result))
    assert "today's freight" in warning
    assert "from “Madrid” to “Telde”" in warning
    # Madrid is 390 km from Seville and 1,750 km from Telde.
    share = 150 * 1_750 / (150 * 1_750 + 1_000 * 390)
    assert int(re.search(r"(\d+)%", warning)[1]) == pytest.approx(100 * share, abs=1)
    assert not about_water(caveats(result))
    assert mfa.summary(result)["notes"].count(warning) == 1


@pytest.mark.parametrize("new", [(), (SEVILLE,)])
def test_a_crossing_that_cannot_decide_the_case_is_small_print(new):
    result = mfa.appraise(from_madrid([1_000, 30], *new))
    assert (len(about_water(caveats(result))), about_water(warnings(result))) == (1, [])


def test_a_plan_that_serves_the_mainland_from_an_island_is_named():
    study = from_madrid([1_000, 0], PALMA).with_center("Madrid", open=False)
    assert "of the plan's freight" in crossings(mfa.appraise(study)).note


def test_nothing_is_said_of_little_freight_dry_land_or_measured_distances(sample):
    overseas = from_madrid([1_000, 150])
    table = RoadDistances((RoadsFromCenter(*MADRID, [[530, 1_900]] * 2),))
    assert crossings(mfa.appraise(overseas))
    for study in (
        from_madrid([1_000, 5]),
        in_france(),
        on_equator([3, 6], [5]),
        overseas.with_assumptions(distances="roads"),
        replace(overseas, roads=table),
        sample,
    ):
        assert crossings(mfa.appraise(study)) is None
