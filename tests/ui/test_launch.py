import os
import subprocess
import sys

import pytest

from benchmarks.driving import ROOT, free_port
from mfa import InputError
from mfa.cli import main
from mfa.ui.launch import server_config
from mfa.ui.map.tiles import TileSource, tile_source

# Streamlit's start as in Docker, with its two look-ups of this machine's address replaced.
WELCOME = """
from streamlit import net_util
from streamlit.web import bootstrap
from mfa.ui.launch import server_config

net_util.get_external_ip = net_util.get_internal_ip = lambda: print("LOOKED UP")
docker = server_config("0.0.0.0", None) | {"server.headless": True}
for settings in (docker, docker | {"logger.hideWelcomeMessage": False}):
    bootstrap.load_config_options(settings)
    bootstrap._print_url(is_running_hello=False)
    print("STARTED")
"""


@pytest.fixture(autouse=True)
def _no_settings(monkeypatch):
    for name in list(os.environ):
        if name.startswith(("STREAMLIT_", "MFA_TILE_")):
            monkeypatch.delenv(name)


def test_flags_come_before_variables_and_variables_before_the_file(monkeypatch):
    assert server_config(None, None)["server.address"] == "localhost"
    monkeypatch.setenv("STREAMLIT_SERVER_ADDRESS", "127.0.0.1")
    monkeypatch.setenv("STREAMLIT_SERVER_PORT", "9000")
    monkeypatch.setenv("STREAMLIT_RUNNER_POST_SCRIPT_GC", "true")
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", "a.example b.example")
    config = server_config(None, 9001)
    assert (config["server.address"], config["server.port"]) == ("127.0.0.1", 9001)
    assert config["runner.postScriptGC"] is True
    assert list(config["server.allowedHosts"]) == ["a.example", "b.example"]
    assert config["browser.gatherUsageStats"] is False


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("STREAMLIT_SERVER_PORT", "eighty", "STREAMLIT_SERVER_PORT cannot be used"),
        ("STREAMLIT_SERVER_PORT", "70000", "from 1 to 65535"),
        ("MFA_TILE_URL", "http://localhost/tiles", "MFA_TILE_URL must be"),
    ],
)
def test_a_bad_setting_is_refused_before_the_start(monkeypatch, capsys, name, value, reason):
    monkeypatch.setattr("streamlit.App", lambda *_, **__: pytest.fail("It started."))
    monkeypatch.setenv(name, value)
    assert main([]) == 2
    assert reason in capsys.readouterr().err


def test_the_street_map_can_be_moved_or_turned_off(monkeypatch):
    assert tile_source().url.startswith("https://tile.openstreetmap.org/")
    monkeypatch.setenv("MFA_TILE_URL", "http://localhost/{z}/{x}/{y}.png")
    monkeypatch.setenv("MFA_TILE_CREDIT", "© Our survey")
    assert tile_source() == TileSource("http://localhost/{z}/{x}/{y}.png", "© Our survey")
    monkeypatch.setenv("MFA_TILE_URL", "Off")
    assert tile_source() is None
    monkeypatch.setenv("MFA_TILE_URL", "@@={z}{x}{y}")
    with pytest.raises(InputError):
        tile_source()


@pytest.mark.slow
def test_listening_on_every_address_asks_no_outside_host():
    command = [sys.executable, "-c", WELCOME]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    ours, streamlits, _ = printed.split("STARTED")
    assert "LOOKED UP" not in ours
    assert "LOOKED UP" in streamlits


@pytest.mark.slow
def test_the_command_says_where_the_dashboard_is(monkeypatch):
    port = free_port()
    monkeypatch.setenv("STREAMLIT_SERVER_PORT", str(port))
    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "/tools/mfa/")
    monkeypatch.setenv("STREAMLIT_SERVER_HEADLESS", "true")
    command = [sys.executable, "-m", "mfa"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
        line = server.stdout.readline()
        server.kill()
    assert f" http://localhost:{port}/tools/mfa " in line
