import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

import mfa
from mfa.basics.resources import DATA_FOLDER
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.geography.roads import lengths
from mfa.geography.roads.network import crossings, road_network
from mfa.geography.roads.search import Destinations
from mfa.geography.water import in_water
from tests.roads.cases import PLACES, at, straight_km

TABLES = Path(__file__).parents[3] / "shared" / "roads"


def drive(origin, destination):
    ends = Destinations(unit_vectors(*np.transpose(at(destination))))
    return [each[0] for each in ends.drives(unit_vectors(*PLACES[origin]))]


def test_a_lake_is_driven_round():
    km, by_ferry, no_route = drive("Milwaukee", "Muskegon")
    round_the_end = straight_km("Milwaukee", "Chicago") + straight_km("Chicago", "Muskegon")
    assert round_the_end < km < 1.5 * round_the_end
    assert [by_ferry, no_route] == [False, False]


def test_a_gulf_is_crossed_by_its_ferry():
    km, by_ferry, _ = drive("Tequila", "La Paz")
    assert by_ferry
    assert km < 1.25 * 1_164  # Google's figure. By land it is over 3,000.
    assert km > straight_km("Tequila", "La Paz")


@pytest.mark.parametrize(
    ("ends", "by_ferry"),
    [(("Madrid", "Palma"), True), (("Messina", "Reggio"), True), (("Copenhagen", "Malmö"), False)],
)
def test_water_is_crossed_only_by_a_ferry_or_a_bridge(ends, by_ferry):
    assert drive(*ends)[1:] == [by_ferry, False]


def test_a_place_without_a_route_is_estimated_and_flagged():
    km, _, no_route = drive("Chicago", "Honolulu")
    assert no_route
    assert km == pytest.approx(1.35 * straight_km("Chicago", "Honolulu"))
    assert drive("Chicago", "Lake Michigan")[2]
    assert drive("Panama City", "Medellín")[2]


def test_a_distance_depends_on_its_two_ends_alone():
    places = at(*PLACES)
    km = mfa.road_km(places, places)
    assert (km == km.T).all()
    assert not km.diagonal().any()
    assert (mfa.road_km(places, places[3:5]) == km[:, 3:5]).all()
    assert [mfa.road_km(places[1], each).item() for each in places] == km[1].tolist()


def test_searching_a_region_finds_what_searching_the_world_does():
    network, random = road_network(), np.random.default_rng(0)
    world = coo_array((network.weights, tuple(network.edges)), (network.tree.n,) * 2).tocsr()
    # Around the Gulf of Bothnia and the Adriatic, the best routes stray far from the straight line.
    for north, east, spread in ((64.0, 23.0, 1.5), (42.5, 16.0, 2.0), (43.5, -87.0, 0.7)):
        places = unit_vectors(*random.normal((north, east), spread, (40, 2)).T)
        places = places[:, ~in_water(places)]
        nodes, weights = network.entrances(places)[:2]
        from_start = (dijkstra(world, False, nodes[0]) + weights[0][:, None]).min(axis=0)
        best = lengths.km_of((from_start[nodes] + weights).min(axis=1))
        far = np.flatnonzero(great_circle_km(places[:, 0], places) > 100)
        found = [Destinations(places[:, [end]]).drives(places[:, 0]).km[0] for end in far]
        assert far.size > 5
        assert found == pytest.approx(best[far], rel=0.05)


def test_a_short_trip_stays_near_the_straight_line():
    random = np.random.default_rng(0)
    places = random.normal(PLACES["Madison"], 0.03, (30, 2))
    straight = great_circle_km(unit_vectors(*places[0]), unit_vectors(*places[1:].T))
    ratios = mfa.road_km(places[:1], places[1:])[0] / straight
    assert 1.15 < ratios.min() <= ratios.max() < 1.35


def test_every_crossing_joins_the_roads_at_both_ends():
    network, (starts, ends, _) = road_network(), crossings()
    assert great_circle_km(starts, ends).max() < 1_300
    quays = network.edges[:, : -starts.shape[1]]
    assert np.isin(network.edges[:, -starts.shape[1] :], quays).all()


@pytest.mark.parametrize("bad", [[(91, 0)], [(0, np.nan)], [(1, 2, 3)], "Paris", [(1, 2), (3,)]])
def test_bad_positions_are_refused(bad):
    with pytest.raises(mfa.InputError, match="destinations must be rows of a latitude"):
        mfa.road_km([(0, 0)], bad)


def test_a_matrix_reports_progress_and_has_a_limit():
    steps = []
    mfa.road_km(at("Chicago", "Madison", "Detroit"), at("Milwaukee", "Muskegon"),
                progress=lambda *step: steps.append(step))  # fmt: skip
    assert steps == [(1, 2), (2, 2)]
    assert mfa.road_km([], at("Chicago")).shape == (0, 1)
    with pytest.raises(mfa.InputError, match="past the limit"):
        mfa.road_km(np.zeros((5_000, 2)), np.zeros((5_000, 2)))


@pytest.mark.slow
def test_the_network_is_small_and_loads_only_when_it_is_used():
    assert sum(file.stat().st_size for file in (DATA_FOLDER / "roads").glob("*.*")) < 15e6
    script = (
        "import sys, mfa, mfa.ui.session, mfa.cli; mfa.summary(mfa.appraise(mfa.sample_study()));"
        "print([m for m in sys.modules if m.startswith(('scipy', 'mfa.geography.roads'))])"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, cwd=DATA_FOLDER.parent
    )
    assert run.stdout.strip() == b"[]"


@pytest.mark.skipif(not TABLES.is_dir(), reason="needs the tables of real distances")
@pytest.mark.parametrize("table", ["mexico", "us_capitols", "europe", "belgium"])
def test_real_tables_are_matched_better_than_by_a_detour_factor(table):
    places = pd.read_csv(TABLES / f"{table}_places.csv")[["latitude", "longitude"]].to_numpy()
    start, end, real = pd.read_csv(TABLES / f"{table}_km.csv").query("km > 0").to_numpy().T
    start, end, vectors = start.astype(int), end.astype(int), unit_vectors(*places.T)
    straight = great_circle_km(vectors[:, start], vectors[:, end])

    def error(km):
        return np.median(np.abs(km / real - 1))

    best_factor = min(error(factor * straight) for factor in np.arange(1, 1.6, 0.005))
    allowed = error(1.25 * straight) if table == "belgium" else 0.75 * best_factor
    assert error(mfa.road_km(places, places)[start, end]) <= allowed
