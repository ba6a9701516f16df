import io

import numpy as np
import openpyxl
import pptx
import pytest

import mfa
from mfa.exports import deck, workbook
from mfa.report.site_brief import site_brief, site_sections
from tests.roads.cases import by_road


def cost_with(study, center, latitude, longitude):
    moved = study.with_center(center.key, latitude=latitude, longitude=longitude)
    return mfa.appraise(moved).plan.annual_cost


@pytest.mark.parametrize(
    "assumed",
    [{}, {"center_capacity": 560_000}, {"max_distance_km": 1_150}, {"safety_stock_weeks": 9}],
)
def test_each_town_costs_what_a_drop_there_gives(sample, assumed):
    study = sample.with_assumptions(**assumed)
    brief = site_brief(mfa.appraise(study))
    assert len(brief) == 6
    for zone in brief[::2]:
        for each in zone.towns:
            cost = cost_with(study, zone.center, each.town.latitude, each.town.longitude)
            assert each.annual_cost == pytest.approx(cost, rel=1e-9)
            assert zone.least_cost <= each.annual_cost <= zone.least_cost * (1 + zone.within(each))


def test_the_best_spot_is_no_worse_than_any_branch(sample):
    zone, branches = site_brief(mfa.appraise(sample))[1], sample.branches
    places = np.column_stack([branches.latitude, branches.longitude])
    least = min(cost_with(sample, zone.center, *place) for place in places)
    assert 0.995 * least < zone.least_cost < 1.0002 * least
    assert "Monterrey" in [each.town.name for each in zone.towns]
    assert {zone.within(each) for each in zone.towns} == {0.01, 0.03}


def test_towns_are_priced_by_road_and_found_although_a_lake_lies_between():
    study = by_road()
    (zone,) = site_brief(mfa.appraise(study))
    assert (
        zone.least_cost
        <= 1.005 * mfa.optimise(study, choose="branches", open_count=1).plan.annual_cost
    )
    for each in zone.towns:
        cost = cost_with(study, zone.center, each.town.latitude, each.town.longitude)
        assert each.annual_cost == pytest.approx(cost)


def test_todays_centers_get_no_brief(sample):
    assert (
        site_sections(mfa.appraise(sample.changed(centers=[mfa.Center("T", 19, -99, today=True)])))
        == []
    )


@pytest.mark.slow
def test_the_deck_and_the_workbook_carry_the_list(sample):
    result = mfa.appraise(sample)
    towns = [
        (z.center.name, t.town.name, t.annual_cost) for z in site_brief(result) for t in z.towns
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(workbook.build(result)))["Sites"]
    rows = [(row[0], row[1], pytest.approx(row[4])) for row in list(sheet.values)[3:]]
    assert towns == rows
    shapes = (
        s
        for slide in pptx.Presentation(io.BytesIO(deck.build(result))).slides
        for s in slide.shapes
    )
    text = " ".join(cell.text for s in shapes if s.has_table for cell in s.table.iter_cells())
    assert [name for _, name, _ in towns if f"{name} (" not in text] == []
