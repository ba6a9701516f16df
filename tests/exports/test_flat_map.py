import numpy as np
import pytest

import mfa
from mfa.exports.flat_map import lay_out
from mfa.exports.flat_map.sheet import MOST_LABELS
from mfa.report import palette
from mfa.report.sections import NetworkMap
from tests.exports import cases

SIZE = (420, 340)


def atlas_of(study):
    result = mfa.appraise(study)
    maps = [NetworkMap("Today", result.baseline), NetworkMap("Plan", result.plan)]
    return lay_out(study, maps, *SIZE)


def test_branches_across_the_antimeridian_stay_together():
    atlas = atlas_of(cases.pacific())
    suva, labasa, apia, nukualofa = atlas.branches[:, 0]
    assert 0 < suva < labasa < nukualofa < apia < SIZE[0]
    assert apia - suva > SIZE[0] / 2
    across = np.concatenate(atlas.layers[0].rings)[:, 0]
    assert across.min() < suva < nukualofa < across.max()


def test_each_branch_has_the_colour_of_its_center():
    study = cases.sample()
    plan = atlas_of(study).sheets[1]
    expected = [palette.colour_of(study.centers[i]) for i in mfa.appraise(study).plan.assignment]
    assert [plan.centers[index].colour for index in plan.served_by] == expected


@pytest.mark.parametrize("study", [cases.sample, cases.crowded, cases.awkward])
def test_every_center_has_a_label_that_covers_no_center(study):
    for sheet in atlas_of(study()).sheets:
        for box in (center.label.box for center in sheet.centers):
            assert 0 <= box.left < box.right <= SIZE[0]
            assert 0 <= box.top < box.bottom <= SIZE[1]
            assert not any(
                box.left < each.x < box.right and box.top < each.y < box.bottom
                for each in sheet.centers
            )


def test_the_map_says_so_when_there_are_too_many_centers_to_label():
    study = cases.sample()
    places = zip(study.branches.ids, study.branches.latitude, study.branches.longitude, strict=True)
    atlas = atlas_of(study.changed(centers=[study.centers[0], *(mfa.Center(*p) for p in places)]))
    assert 0 < sum(bool(center.label) for center in atlas.sheets[1].centers) <= MOST_LABELS
    assert "Only the largest" in atlas.note


def test_one_place_alone_still_makes_a_map():
    branches = mfa.Branches(["Pole"], np.array([90.0]), np.array([180.0]), np.array([1.0]))
    atlas = atlas_of(mfa.Study(branches, [mfa.Center("Here", 90, 180, today=True)]))
    assert atlas.branches.tolist() == [pytest.approx([SIZE[0] / 2, SIZE[1] / 2])]
