"""The `mfa` command under a base path, with its own tile server, on a programmer's desktop."""

import io
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image
from playwright.sync_api import expect

from benchmarks.driving import ROOT, free_port, run_module


class Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        tile = io.BytesIO()
        Image.new("RGB", (256, 256), "wheat").save(tile, "PNG")
        self.send_response(200)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        self.wfile.write(tile.getvalue())

    def log_message(self, *_):
        pass


@pytest.fixture
def tile_server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        server.handle_error = lambda *_: None  # The map hangs up on tiles that it has left.
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://localhost:{server.server_port}"
        server.shutdown()


@pytest.fixture
def address(tile_server, tmp_path, monkeypatch):
    # Streamlit advertises to those who have a coding assistant, unless the server is headless.
    (tmp_path / ".copilot").mkdir()
    port = free_port()
    variables = {
        "HOME": tmp_path,
        "USERPROFILE": tmp_path,
        "STREAMLIT_SERVER_HEADLESS": "false",
        "STREAMLIT_SERVER_PORT": port,
        "STREAMLIT_SERVER_BASE_URL_PATH": "tools/mfa",
        "MFA_TILE_URL": tile_server + "/{z}/{x}/{y}.png",
    }
    for name, value in variables.items():
        monkeypatch.setenv(name, str(value))
    with run_module(["mfa"], ROOT, tmp_path, port) as server:
        yield f"{server.url}/tools/mfa/"


def test_the_servers_variables_reach_the_page_and_no_advert_does(visit, address, tile_server):
    app = visit(address)
    app.says("$3.43M")
    assert "skills" not in app.page.locator("body").inner_text().lower()

    with app.page.expect_response(re.compile(rf"{tile_server}/\d+/\d+/\d+\.png")):
        app.press("Street map")
    credit = app.page.locator(".map-credit")
    expect(credit).to_have_text("© OpenStreetMap contributors")
    link = credit.get_by_role("link", name="OpenStreetMap")
    expect(link).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    link.hover()  # Fails if the map lies over it.
    app.press("Street map")
    expect(credit).to_be_hidden()

    app.enter("sidebar-fuel_per_km", "9.2")
    app.go("Investment case")
    assert app.page.url.startswith(f"{address}Investment_case?study=")
    assert app.study().assumptions.fuel_per_km == 9.2
    assert app.view_link().startswith(f"{address}?shared=")

    (cookie,) = (each for each in app.page.context.cookies() if each["name"] == "mfa_browser")
    assert (cookie["httpOnly"], cookie["path"]) == (True, "/tools/mfa")
    app.load(address).page.get_by_role("link", name="Continue").click()
    app.page.wait_for_url(f"{address}?study=*")
    expect(app.ready().field("sidebar-fuel_per_km")).to_have_value("9.2")
