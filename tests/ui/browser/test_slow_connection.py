"""A browser that acts again before it has redrawn sends the old value of every field."""

from base64 import b64decode
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import mfa

SAMPLE = mfa.sample_study()

# In the page itself, so that the map's megabytes need not pass through the driver.
TAP = """
globalThis.WebSocket = class extends WebSocket {
    constructor(...options) {
        super(...options);
        this.addEventListener("message", (event) => {
            if (!globalThis.held) return;
            event.stopImmediatePropagation();
            held.push([this, event.data]);
        });
    }
};
"""
HOLD = "() => (globalThis.held ??= []).length"
HELD_SINCE = """start => held.slice(start).map(([, data]) =>
    btoa(Array.from(new Uint8Array(data), byte => String.fromCharCode(byte)).join("")))"""
RELEASE = """async () => {
    // One to a task, as a network delivers them. Any that arrive meanwhile join the queue.
    while (held.length) {
        const [socket, data] = held.shift(), queue = held;
        held = null;
        socket.dispatchEvent(new MessageEvent("message", { data }));
        held = queue;
        await new Promise(next => setTimeout(next));
    }
    held = null;
}"""


class Line:
    """The page's connection to the server, whose answers can be held back."""

    def __init__(self, page):
        self.page = page

    @contextmanager
    def unanswered(self):
        """The server deals with what is done inside, and the browser hears nothing of it."""
        seen = self.page.evaluate(HOLD)
        yield
        for _ in range(600):
            messages = self.page.evaluate(HELD_SINCE, seen)
            if any(
                ForwardMsg.FromString(b64decode(m)).HasField("script_finished") for m in messages
            ):
                return
            seen += len(messages)
            self.page.wait_for_timeout(100)
        pytest.fail("The server did not answer.")

    def catch_up(self):
        self.page.evaluate(RELEASE)


@pytest.fixture
def app(visit, server):
    return visit(server.url, script=TAP)


@pytest.fixture
def line(app):
    return Line(app.page)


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
    expect(app.field("sidebar-max_distance_km")).to_have_value("3,000")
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
