import pytest
from playwright.sync_api import expect

from benchmarks.driving import serve
from tests.ui.browser.dashboard import RECORD_TOASTS, Dashboard

# Software rendering on a busy machine is slow, and nothing here measures speed.
PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("store")) as running:
        yield running


@pytest.fixture
def visit(browser):
    """Opens a URL as a new visitor, and afterwards checks that nothing broke or called out."""
    contexts, faults = [], []

    def local_only(request):
        # The mock provider's own page names a style sheet, which this Chromium cannot resolve.
        if "/@picocss/" in request.url:
            return
        if request.url.startswith("http") and "//localhost:" not in request.url:
            faults.append(f"Request to {request.url}")

    def visit(url, script=None, **options):
        context = browser.new_context(viewport={"width": 1440, "height": 900}, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", local_only)
        context.add_init_script(RECORD_TOASTS)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        if script:
            page.add_init_script(script)
        page.goto(url)
        return Dashboard(page).ready()

    yield visit
    for context in contexts:
        faults += [
            text
            for p in context.pages
            for text in p.get_by_test_id("stException").all_inner_texts()
        ]
        context.close()
    assert faults == []


@pytest.fixture
def app(visit, server):
    return visit(server.url)
