import os

import pytest
from hypothesis import HealthCheck, settings

import mfa

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

MARKER_OF_FIXTURE = {"browser": "browser", "soffice": "office", "osrm": "slow"}


def pytest_itemcollected(item):
    for fixture, marker in MARKER_OF_FIXTURE.items():
        if fixture in item.fixturenames:
            item.add_marker(marker)


@pytest.fixture(autouse=True)
def _private_store(tmp_path, monkeypatch):
    monkeypatch.setenv("MFA_DATA_DIR", str(tmp_path / "store"))
    monkeypatch.delenv("MFA_ROUTER", raising=False)


@pytest.fixture(scope="session")
def sample():
    return mfa.sample_study()


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import Error, sync_playwright

    from benchmarks.driving import launch_chromium

    with sync_playwright() as playwright:
        try:
            chromium = launch_chromium(playwright)
        except Error as error:
            reason = f"BROWSER TESTS DID NOT RUN: no Chromium ({error.message.splitlines()[0]})"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield chromium
        chromium.close()


@pytest.fixture
def new_term():
    """Declares a cost term for the length of one test."""
    from mfa.costing.terms import TERMS

    declared = len(TERMS)
    yield TERMS.append
    del TERMS[declared:]
