import json
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

import mfa
from mfa import Plant
from mfa.cli import main
from mfa.costing import distances
from mfa.costing.distances import branch_legs, supply_km
from mfa.costing.keeping import left_to_the_router
from mfa.costing.tours import measure_tours
from mfa.geography.router import Router, RouterError
from mfa.report.caveats import caveats
from mfa.solve.job import Job
from mfa.solve.optimise import solve_request
from mfa.solve.request import Request
from mfa.storage.study_file import study_bytes
from mfa.ui.session import Session
from tests.roads.cases import at, by_road
from tests.roads.mock_router import metres

# From Madison: (1.19 + 1.77) and (0.03 + 1.49) degrees, and 7 km more for going east.
OUT_KM, BACK_KM = [303, 159], [296, 152]


def small():
    return by_road(["Chicago", "Milwaukee"])


def trips(study):
    return mfa.appraise(study).plan.service.trips


def test_km_and_minutes_come_from_the_router_both_ways(router):
    study = small().changed(plants=[Plant("Plant", 43.07, -90.4)])
    assert trips(study).out_km == pytest.approx(OUT_KM)
    assert trips(study).round_trip_km == pytest.approx(np.add(OUT_KM, BACK_KM))
    assert trips(study).hours == pytest.approx(np.add(OUT_KM, BACK_KM) / 90)
    assert supply_km(study, study.centers[1]) == pytest.approx([107])
    between = branch_legs(study, np.array([0, 1]), np.array([1, 0]))
    assert between.km == pytest.approx([144, 151])
    assert any("OSRM" in note for note in caveats(mfa.appraise(study)))


def test_a_study_in_straight_lines_asks_nothing(router, sample):
    study_bytes(mfa.appraise(sample).study)
    mfa.road_km(at("Chicago"), at("Madison"))
    assert router.requests == []


@pytest.mark.parametrize("most_cells", [10_000, 150])
def test_a_large_table_is_asked_for_in_chunks(router, most_cells):
    router.most_cells = most_cells
    origins, destinations = np.split(np.random.default_rng(0).uniform(-80, 80, (640, 2)), [40])
    table = Router(router.url).table(origins, destinations)
    expected = [[metres(a[::-1], b[::-1]) / 1e3 for b in destinations] for a in origins]
    assert table.km == pytest.approx(np.array(expected), abs=1e-3)
    assert max(map(len, router.requests)) < 8_000
    assert len(router.requests) < 4 * 24_000 / most_cells


@pytest.mark.parametrize("fault", ["cut_off", "off_the_map"])
def test_a_branch_that_the_router_cannot_reach_is_estimated_and_flagged(router, fault):
    getattr(router, fault).add(-87.63)
    estimate = mfa.road_km(at("Madison"), at("Chicago")).item()
    assert trips(small()).out_km == pytest.approx([estimate, OUT_KM[1]])
    assert any("rough estimate: “Chicago”" in note for note in caveats(mfa.appraise(small())))


def test_a_router_on_another_map_is_refused(router):
    router.off_the_map |= {-87.63, -87.91}
    with pytest.raises(RouterError, match="no road within 5 km of any branch"):
        mfa.appraise(small())


def test_a_passing_fault_is_tried_again(router):
    router.faults += [(503, b""), (429, b"")]
    assert trips(small()).out_km == pytest.approx(OUT_KM)


def _table(distances):
    ends = [{"distance": 0}]
    listed = {"distances": distances, "durations": [[1]], "sources": ends, "destinations": ends}
    return 200, {"code": "Ok", **listed}


@pytest.mark.parametrize(
    ("fault", "tries", "reason"),
    [
        ((500, b""), 3, "error 500"),
        ("hang", 3, "did not answer within"),
        ((200, b"<html>"), 1, "not that of an OSRM server"),
        ((302, b""), 1, "status 302"),
        ((400, {"code": "InvalidQuery"}), 1, "InvalidQuery"),
        ((400, {"code": "TooBig"}), 1, "even a single trip"),
        ((200, {"code": "Ok"}), 1, "not a table"),
        (_table([[1, 2]]), 1, "not of the size"),
        (_table([[-5_000]]), 1, "impossible"),
    ],
)
def test_a_failure_is_named_after_bounded_tries(router, monkeypatch, fault, tries, reason):
    if fault == "hang":
        monkeypatch.setattr("mfa.geography.router.TIMEOUT_SECONDS", 0.2)
    router.faults += [fault] * 9
    with pytest.raises(RouterError, match=reason) as failure:
        Router(router.url).table(np.zeros((1, 2)), np.ones((1, 2)))
    assert len(router.requests) == tries
    assert "127.0.0.1" not in str(failure.value)


def test_a_saved_study_needs_no_router_and_does_not_name_it(router, monkeypatch):
    saved = study_bytes(small())
    distances._survey_of.cache_clear()
    router.requests.clear()
    assert trips(mfa.load_study(saved)).out_km == pytest.approx(OUT_KM)
    assert router.requests == []
    monkeypatch.delenv("MFA_ROUTER")
    opened = mfa.load_study(saved)
    assert study_bytes(opened) == saved
    notes = caveats(mfa.appraise(opened.with_center("Madison", latitude=43.5)))
    assert any("Those from “Madison” are rougher estimates" in note for note in notes)


def test_a_router_measures_again_what_the_network_estimated(router, monkeypatch):
    monkeypatch.delenv("MFA_ROUTER")
    solved = mfa.optimise(small())
    opened = mfa.load_study(study_bytes(solved.study))
    monkeypatch.setenv("MFA_ROUTER", router.url)
    assert mfa.appraise(opened).present_cost == solved.present_cost
    assert left_to_the_router(opened).solution is None
    assert trips(left_to_the_router(opened)).out_km == pytest.approx(OUT_KM)


def test_work_is_saved_even_when_the_router_is_down(router):
    router.faults += [(500, b"")] * 3
    assert trips(mfa.load_study(study_bytes(small()))).out_km == pytest.approx(OUT_KM)


def test_tours_are_priced_and_kept_with_the_routers_legs(router, monkeypatch):
    pytest.importorskip("pyvrp")
    result = mfa.optimise(small().with_assumptions(cost_per_hour=9), routes=True, time_limit=1.5)
    monkeypatch.delenv("MFA_ROUTER")
    opened = mfa.load_study(study_bytes(result.study))
    # 296 + 144 + 152 km, the way round that goes east only once.
    tour = measure_tours(opened, opened.routes.plan[:1])
    assert tour.km == pytest.approx([599])
    assert tour.hours == pytest.approx([599 / 90])


def test_when_the_router_fails_a_drag_is_refused_and_the_figures_stay(router):
    straight = small().with_assumptions(distances="straight")
    autosave = Mock(save=lambda study, _: not study_bytes(study), view_key=None, undo_steps=0)
    session = Session(straight, straight, autosave)
    session.edit(lambda study: study.with_assumptions(distances="roads"))
    good = session.study
    distances._survey_of.cache_clear()
    router.faults += [(500, b"")] * 99
    session.edit(lambda study: study.with_center("Madison", latitude=43.5))
    assert session.study is good
    assert "The router gave no distances" in session.notices[0].text
    session.edit(lambda study: study.with_assumptions(order_cost=31))
    assert session.notices == []
    assert session.outcome.plan.service.trips.out_km == pytest.approx(OUT_KM)


@pytest.mark.slow
def test_a_solver_process_asks_the_same_router(router):
    result = Job(solve_request, small(), Request(place=1), time_limit=30).result()
    site = result.study.centers[1]
    expected = [
        metres((site.longitude, site.latitude), (x, y)) for y, x in at("Chicago", "Milwaukee")
    ]
    assert result.plan.service.trips.out_km == pytest.approx(np.divide(expected, 1e3), abs=1e-3)


@pytest.fixture
def saved(tmp_path):
    straight = replace(small(), assumptions=mfa.Assumptions())
    mfa.save_study(straight, tmp_path / "a.mfa")
    return str(tmp_path / "a.mfa")


def test_the_flag_turns_to_roads_and_a_failure_spares_the_file(router, saved, monkeypatch, capsys):
    monkeypatch.delenv("MFA_ROUTER")
    command = ["solve", saved, "--router", router.url, "--json", "--save", saved]
    assert main(command) == 0
    assert any("OSRM" in note for note in json.loads(capsys.readouterr().out)["notes"])
    assert trips(mfa.load_study(saved)).out_km == pytest.approx(OUT_KM)
    router.faults += [(500, b"")] * 99
    assert main([*command, "--place", "2"]) == 2
    assert "error 500" in capsys.readouterr().err
    assert trips(mfa.load_study(saved)).out_km == pytest.approx(OUT_KM)


@pytest.mark.parametrize(
    "address", ["127.0.0.1:5000", "file:///tmp", "http://", "http://a:b@127.0.0.1", "http://[", "http://127.0.0.1:x"]
)  # fmt: skip
def test_a_bad_address_is_refused(address, saved, capsys):
    assert main(["solve", saved, "--router", address]) == 2
    assert "must be like http://localhost:5000" in capsys.readouterr().err
