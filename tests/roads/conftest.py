import threading

import pytest

from mfa.costing import distances
from tests.roads.mock_router import MockRouter


@pytest.fixture
def router(monkeypatch):
    """A mock, set as this process's router."""
    with MockRouter() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("MFA_ROUTER", server.url)
        monkeypatch.setattr("mfa.geography.router.RETRY_PAUSES", (0, 0))
        yield server
        server.released.set()
        server.shutdown()
    distances._survey_of.cache_clear()
