import io
import zipfile
from dataclasses import replace
from itertools import combinations

import numpy as np
import openpyxl
import pytest

import mfa
from mfa import Plant
from mfa.costing import distances
from mfa.costing.distances import branch_legs, supply_km
from mfa.costing.route_flags import route_flags
from mfa.costing.survey import Survey
from mfa.costing.tours import measure_tours
from mfa.engines.watch import Watch
from mfa.exports import webpage, workbook
from mfa.geography.water import in_water
from mfa.report.caveats import caveats
from mfa.solve.islands import is_cut_off
from mfa.solve.optimise import solve_request
from mfa.solve.request import Request
from mfa.solve.starting import starting_study, with_another_center
from mfa.storage import study_format
from mfa.storage.study_file import study_bytes
from mfa.study import Routes, Solution, Tour, scenarios
from tests.cases import served_by
from tests.roads.cases import AROUND_THE_LAKE, PLACES, at, by_road


@pytest.fixture
def change_the_network(monkeypatch):
    """Once called, every road is a tenth longer."""
    from mfa.geography.roads.search import Destinations

    def change():
        drives = Destinations.drives

        def longer(*arguments):
            found = drives(*arguments)
            return found._replace(km=1.1 * found.km)

        monkeypatch.setattr(Destinations, "drives", longer)
        distances._survey_of.cache_clear()

    yield change
    distances._survey_of.cache_clear()


def on_tours():
    study = by_road(inbound_per_unit_km=0.001, cycles_per_year=10)
    study = study.changed(plants=[Plant("Plant", *PLACES["Chicago"])])
    tours = ((Tour(0, center, (3, 0, 5, 2, 1, 4), (6_000.0,) * 6),) for center in (1, 0))
    solution = Solution((1,) * 6, decided="routing")
    return replace(study, solution=solution, routes=Routes(*tours, 40_000.0))


def test_every_leg_is_by_road_and_the_detour_factor_plays_no_part():
    study = on_tours()
    study = replace(study, assumptions=study.assumptions.updated({"detour_factor": 2}))
    result = mfa.appraise(study)
    outbound = mfa.road_km(at("Madison"), at(*AROUND_THE_LAKE))[0]
    assert result.plan.service.trips.out_km.tolist() == outbound.tolist()
    assert supply_km(study, study.centers[1]) == [mfa.road_km(at("Chicago"), at("Madison")).item()]
    way = at("Madison", *(AROUND_THE_LAKE[stop] for stop in (3, 0, 5, 2, 1, 4)), "Madison")
    length = mfa.road_km(way[:-1], way[1:]).trace()
    assert measure_tours(study, study.routes.plan).km == pytest.approx([length])


def test_a_branch_is_not_served_across_the_lake():
    study = by_road(["Muskegon"], ["Milwaukee", "Traverse City"])
    assert served_by(mfa.appraise(study)) == ["Traverse City"]
    assert served_by(mfa.appraise(study.with_assumptions(distances="straight"))) == ["Milwaukee"]
    with pytest.raises(mfa.NoPlanError):
        mfa.appraise(study.with_assumptions(max_distance_km=150))


def test_an_uploaded_table_wins_where_it_applies():
    study = by_road(["Chicago", "Milwaukee"])
    table = b"from,to,km\nMadison,Chicago,777\nMadison,Milwaukee,555"
    result = mfa.appraise(study.changed(roads=mfa.read_distances(table, study).value))
    assert result.plan.service.trips.out_km.tolist() == [777, 555]
    today = mfa.road_km(at("Detroit"), at("Chicago", "Milwaukee"))[0]
    assert result.baseline.service.trips.out_km.tolist() == today.tolist()


def test_choosing_agrees_with_brute_force_and_reports_its_measuring():
    km, stages = mfa.road_km(at(*AROUND_THE_LAKE), at(*AROUND_THE_LAKE)), []
    least = min(km[list(pair)].min(axis=0).sum() for pair in combinations(range(6), 2))
    watch = replace(Watch.lasting(20), report=lambda progress: stages.append(progress.stage))
    result = solve_request(by_road(), Request(choose="branches", open_count=2), watch)
    assert result.plan.service.trips.out_km.sum() == pytest.approx(least)
    assert any(stage.startswith("Measuring the roads") for stage in stages)


@pytest.mark.parametrize("snap", [False, True])
def test_centers_are_placed_on_land_and_no_worse_than_at_a_branch(snap):
    study = by_road()
    in_straight_lines = mfa.optimise(study.with_assumptions(distances="straight"), place=1)
    assert in_water(in_straight_lines.study.centers[1].vector)
    placed = mfa.optimise(study, place=1, snap=snap, time_limit=20)
    assert not in_water(placed.study.centers[1].vector)
    at_a_branch = mfa.optimise(study, choose="branches", open_count=1)
    # The best branch, Chicago, is too near the shore to be sure of, so the site is a little inland.
    assert placed.present_cost <= at_a_branch.present_cost * (1.01 if snap else 1.002)


def test_placing_keeps_to_a_limit_by_road():
    placed = mfa.optimise(by_road(max_distance_km=200), place=2, time_limit=20)
    sites = [(c.latitude, c.longitude) for c in placed.study.centers if c.open]
    assert mfa.road_km(sites, at(*AROUND_THE_LAKE)).min(axis=0).max() <= 200


@pytest.mark.slow
@pytest.mark.parametrize("question", [{"choose": "towns", "open_count": 1}, {"place": 1}])
def test_no_center_is_proposed_on_an_island_that_straight_lines_make_central(question):
    study = by_road(["Palermo", "Trapani", "Messina", "Cosenza", "Salerno"], ["Lipari"], "Milan")
    on_the_island = mfa.appraise(study)
    assert route_flags(study, on_the_island.plan.assignment).no_route.all()
    found = mfa.optimise(study.with_center("Lipari", named=False), **question, time_limit=20)
    assert found.present_cost > on_the_island.present_cost
    assert not route_flags(found.study, found.plan.assignment).no_route.any()


@pytest.mark.parametrize(
    ("demand", "rule", "cut_off"),
    [(10, {}, True), (900, {}, False), (10, {"max_distance_km": 300}, False)],
)
def test_an_island_may_have_a_center_if_its_demand_or_a_rule_calls_for_one(demand, rule, cut_off):
    names = ["Palermo", "Cosenza", "Lipari"]
    branches = mfa.Branches(names, *np.transpose(at(*names)), [5_000, 5_000, demand])
    study = by_road(names, ["Lipari"], "Milan", **rule).changed(branches=branches)
    assert is_cut_off(study, study.center("Lipari").vector) == cut_off
    assert not is_cut_off(study, study.center("Milan").vector)


def test_starting_and_added_centers_are_on_land():
    study = by_road()
    proposed = starting_study(study.branches, study.assumptions).centers
    far = by_road(today="Madrid", centers=["Tequila"])
    for center in (*proposed, with_another_center(far).centers[-1]):
        assert not in_water(center.vector)


def test_estimates_ferries_and_water_are_flagged_and_the_roads_credited():
    result = mfa.appraise(by_road(["Honolulu", "La Paz", "Chicago"], ["Tequila"]))
    notes = " ".join(mfa.summary(result)["notes"])
    assert "No route by road was found to 1 branch, so the distance is a rough" in notes
    assert "“Honolulu”" in notes
    assert "The way to 1 branch takes a ferry" in notes
    assert "planning estimates (© OpenStreetMap" in notes
    assert b"ODbL" in webpage.build(result).split(b"<footer")[1][:400]
    columns = openpyxl.load_workbook(io.BytesIO(workbook.build(result)))["Branches"].iter_cols()
    (ways,) = (values for c in columns if "Plan: way" in (values := [cell.value for cell in c]))
    assert ways[ways.index("Plan: way") + 1 :][:3] == ["No route: estimated", "Ferry", "Road"]
    afloat = mfa.appraise(by_road(centers=["Lake Michigan"]))
    assert "Move “Lake Michigan” out of the water." in caveats(afloat)


def test_a_saved_study_keeps_its_figures_when_the_network_changes(change_the_network):
    study = scenarios.kept(by_road(centers=["Chicago"]), "Chicago")
    study = replace(on_tours(), scenarios=study.scenarios)

    def figures(each):
        return [mfa.summary(mfa.appraise(one)) for one in (each, each.scenarios[0].study)]

    saved, before = study_bytes(study), figures(study)
    change_the_network()
    assert figures(study) != before
    opened = mfa.load_study(saved)
    assert figures(opened) == before
    assert study_bytes(opened) == saved
    moved = mfa.appraise(opened.with_center("Madison", latitude=43.5))
    assert moved.baseline.annual_cost == mfa.appraise(opened).direct.baseline.annual_cost


def test_tours_that_are_planned_again_use_the_kept_legs_too(change_the_network):
    pytest.importorskip("pyvrp")
    saved, stages = study_bytes(on_tours()), []
    before = mfa.road_km(at(AROUND_THE_LAKE[3]), at(*AROUND_THE_LAKE[:2]))[0]
    change_the_network()
    opened = mfa.load_study(saved)
    mixed = branch_legs(opened, np.array([3, 3]), np.array([0, 1])).km
    assert mixed == pytest.approx(before * [1, 1.1])
    watch = replace(Watch.lasting(1.5), report=lambda progress: stages.append(progress.stage))
    result = solve_request(opened, Request(routes=True), watch)
    assert "Measuring the roads: 0 of 6 sites" in stages
    assert result.study.kept_legs.between is not None
    assert (
        mfa.appraise(mfa.load_study(study_bytes(result.study))).present_cost == result.present_cost
    )


def test_kept_legs_go_when_the_branches_move():
    opened = mfa.load_study(study_bytes(by_road(["Chicago", "Milwaukee"])))
    other = opened.changed(branches=by_road(["Muskegon", "Green Bay"]).branches)
    expected = mfa.road_km(at("Madison"), at("Muskegon", "Green Bay"))[0]
    assert np.array_equal(mfa.appraise(other).plan.service.trips.out_km, expected)


def test_a_drag_measures_and_saves_only_the_moved_center(monkeypatch):
    opened = mfa.load_study(study_bytes(by_road(centers=["Madison", "Chicago"])))
    distances._survey_of.cache_clear()
    measured, measure = [], Survey.measured
    monkeypatch.setattr(Survey, "measured", lambda s, at: measured.extend(at) or measure(s, at))
    moved = opened.with_center("Madison", latitude=43.5)
    mfa.appraise(moved)
    before, after = (set(study_format.encode(each)[1]) for each in (opened, moved))
    assert measured == [(43.5, -89.4)]
    assert len(after - before) == len(before - after) == 1


def test_a_study_in_straight_lines_saves_no_legs():
    opened = mfa.load_study(study_bytes(by_road())).with_assumptions(distances="straight")
    with zipfile.ZipFile(io.BytesIO(study_bytes(opened))) as archive:
        assert len(archive.namelist()) == 2
