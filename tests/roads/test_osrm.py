"""Against a real OSRM, started on loopback on a map that can be measured by hand.

OSRM_PYTHON names a Python that has the package osrm-bindings; .ci/run installs one.
"""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import mfa
from benchmarks.driving import free_port
from mfa import Assumptions, Branches, Center, Study
from mfa.geography.router import Router
from mfa.report.caveats import caveats
from mfa.storage.study_file import study_bytes

# A square with sides of 0.1°, on the equator in Kenya. It is one-way: east, north, west, south.
CORNERS = [(0.0, 37.0), (0.0, 37.1), (0.1, 37.1), (0.1, 37.0)]
SIDE_KM = 11.1
SPEED_TAG = 50


def square():
    nodes = [f'<node id="{n}" lat="{y}" lon="{x}"/>' for n, (y, x) in enumerate(CORNERS, 1)]
    tags = {"highway": "primary", "oneway": "yes", "maxspeed": SPEED_TAG}
    described = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
    ways = [
        f'<way id="{n}"><nd ref="{n}"/><nd ref="{n % 4 + 1}"/>{described}</way>'
        for n in range(1, 5)
    ]
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes + ways)}</osm>'


def package_folder():
    find = [
        os.environ.get("OSRM_PYTHON") or sys.executable,
        "-c",
        "import osrm; print(*osrm.__path__)",
    ]
    try:
        return Path(subprocess.run(find, capture_output=True, text=True, check=True).stdout.strip())
    except (OSError, subprocess.CalledProcessError):
        reason = "THE OSRM TESTS DID NOT RUN: set OSRM_PYTHON to a Python with osrm-bindings"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def osrm(tmp_path_factory):
    package, folder, port = package_folder(), tmp_path_factory.mktemp("osrm"), free_port()
    (folder / "square.osm").write_text(square())
    profile = package / "share" / "profiles" / "car.lua"
    for tool, *arguments in (("extract", "-p", profile, "square.osm"), ("contract", "square.osrm")):
        command = [package / "bin" / f"osrm-{tool}", "-t", "1", *arguments]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    options = ["-i", "127.0.0.1", "-p", str(port), "-t", "1", "--max-table-size", "10"]
    command = [package / "bin" / "osrm-routed", *options, "square.osrm"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(200):
                with socket.socket() as probe:
                    if not probe.connect_ex(("127.0.0.1", port)):
                        break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def test_a_study_takes_its_one_way_streets_from_osrm(osrm, monkeypatch):
    branches = Branches(["East", "North", "Far"], [0.05, 0.1, 1.0], [37.1, 37.05, 37.0], [1e4] * 3)
    study = Study(branches, [Center("South", 0, 37.05, today=True)], Assumptions(distances="roads"))
    monkeypatch.setenv("MFA_ROUTER", osrm)
    saved = study_bytes(study)
    monkeypatch.delenv("MFA_ROUTER")
    result = mfa.appraise(mfa.load_study(saved))
    trips = result.plan.service.trips
    assert trips.out_km[:2] == pytest.approx([SIDE_KM, 2 * SIDE_KM], rel=0.01)
    assert trips.round_trip_km[:2] == pytest.approx(4 * SIDE_KM, rel=0.01)
    # The car profile drives at four fifths of the limit.
    assert trips.hours[:2] == pytest.approx(4 * SIDE_KM / (0.8 * SPEED_TAG), rel=0.02)
    # OSRM itself answers for the nearest road, 100 km from this branch.
    assert trips.out_km[2] > 110
    assert any("rough estimate: “Far”" in note for note in caveats(result))


def test_a_table_past_the_servers_limit_comes_in_chunks(osrm):
    east = np.linspace(37.001, 37.099, 30)
    points = np.column_stack([0 * east, east])
    ahead = (east[None, :] - east[:, None]) * 10 % 4
    assert Router(osrm).table(points, points).km == pytest.approx(
        ahead * SIDE_KM, rel=0.01, abs=0.01
    )
