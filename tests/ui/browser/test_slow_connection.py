"""A browser that acts again before it has redrawn sends the old value of every field."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import mfa

SAMPLE = mfa.sample_study()


class Line:
    """The page's connection to the server, whose answers can be held back."""

    page = held = None

    def attach(self, page):
        self.page = page
        page.route_web_socket("**/_stcore/stream", self._connect)

    def _connect(self, browser):
        self.browser = browser
        browser.connect_to_server().on_message(self._answer)

    def _answer(self, message):
        if self.held is None:
            self.browser.send(message)
        else:
            self.held.append(message)

    @contextmanager
    def unanswered(self):
        """The server deals with what is done inside, and the browser hears nothing of it."""
        self.held = self.held or []
        start = len(self.held)
        yield
        for _ in range(600):
            if any(ForwardMsg.FromString(m).HasField("script_finished") for m in self.held[start:]):
                return
            self.page.wait_for_timeout(100)
        pytest.fail("The server did not answer.")

    def catch_up(self):
        while self.held:
            self.browser.send(self.held.pop(0))
        self.held = None


@pytest.fixture
def line():
    return Line()


@pytest.fixture
def app(visit, server, line):
    return visit(server.url, prepare=line.attach)


def test_growth_by_year_outlasts_the_sidebars_old_rate(app, line):
    app.go("Investment case")
    app.press("Future value", "tab")
    app.unfold("Growth rates by year")
    with line.unanswered():
        app.edit_cell("growth", 1, 0, "0")
    with line.unanswered():
        app.press("Savings", "tab")
    line.catch_up()
    app.shows("at the rates set for each year")
    assert app.ready().study().assumptions.growth_rates == (0.075, 0)


def test_two_undos_take_back_two_entries(app, line):
    app.unfold("Rules")
    for key, text in (("max_distance_km", "3000"), ("max_distance_km", ""), ("fuel_per_km", "9")):
        app.enter(f"sidebar-{key}", text)
    for _ in range(2):
        with line.unanswered():
            app.press("Undo")
    with line.unanswered():
        app.press("Add center")
    line.catch_up()
    app.says("These 7 centers")
    expect(app.field("sidebar-max_distance_km")).to_have_value("3000")
    expect(app.field("sidebar-fuel_per_km")).to_have_value("3.5")
    assert app.study().assumptions == SAMPLE.with_assumptions(max_distance_km=3000).assumptions


def test_an_undone_cell_edit_stays_undone(app, line):
    app.enter("sidebar-fuel_per_km", "9")  # So that Undo is enabled.
    with line.unanswered():
        app.edit_cell("centers", 0, 1, "North")
    for button in ("Undo", "Add center"):
        with line.unanswered():
            app.press(button)
    line.catch_up()
    app.says("These 7 centers")
    assert app.study().centers[:-1] == SAMPLE.centers
