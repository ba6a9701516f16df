import zipfile

from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from benchmarks.driving import ROOT, free_port, run_module


def test_the_wheel_alone_serves_the_pages_the_theme_and_the_sample(visit, tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    installed, port = tmp_path / "installed", free_port()
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(installed)

    with run_module(["mfa", "--port", str(port)], installed, tmp_path, port) as server:
        app = visit(f"{server.url}/Optimise")
        app.shows("Optimal: $2.68M a year")
        primary = app.page.get_by_role("button", name="Recommend", exact=True)
        expect(primary).to_have_css("background-color", "rgb(11, 95, 165)")
        app.go("What-if")
        app.drag("Center 2", 90, -70)
