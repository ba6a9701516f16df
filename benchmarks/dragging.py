"""From the pointer to new figures, held and dropped, beside a click on an empty Streamlit page."""

from __future__ import annotations

import statistics
import tempfile
import uuid
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

import mfa
from benchmarks import driving
from benchmarks.lists import company_of, study_of
from benchmarks.markdown import header, row
from mfa.storage.store import Store

ROUNDS, _PRICE_CHANGES = 9, 3
_EMPTY_PAGE = """
import streamlit as st
st.session_state.clicks = st.session_state.get("clicks", 0) + st.button("Click")
st.metric("Clicks", st.session_state.clicks)
"""
# Timed inside the page, so that the driver's own delays do not count. The rounded saving may be
# the same after a drag, but the change beside it is not.
_STOPWATCH = """() => {
    const shown = () => document.querySelector('[data-testid="stMetric"]').textContent;
    const before = shown();
    window.timing = new Promise((resolve, reject) => {
        setTimeout(() => reject("The figures did not change."), 60000);
        let released;
        const note = (event) => (released = event.timeStamp);
        addEventListener("pointerup", note, { capture: true, once: true });
        new MutationObserver((_, observer) => {
            if (shown() === before) return;
            observer.disconnect();
            resolve(performance.now() - released);
        }).observe(document.body, { subtree: true, childList: true, characterData: true });
    });
}"""
# Notes how long each move takes to change the estimate, and each change to bring a new grid.
_ESTIMATE_WATCH = """() => {
    const map = document.querySelector(".map-root");
    const times = (window.times = { pointer: [], grid: [] });
    let moved, changed;
    addEventListener("pointermove", (event) => (moved = event.timeStamp), true);
    for (const kind of ["pointerup", "keydown"]) {
        addEventListener(kind, (event) => (changed = event.timeStamp), true);
    }
    new MutationObserver((changes) => {
        const names = changes.map((change) => change.attributeName);
        if (moved && names.includes("data-preview-saving")) {
            times.pointer.push(performance.now() - moved);
            moved = null;
        }
        if (names.includes("data-estimates") && map.dataset.estimates === "grids") {
            times.grid.push(performance.now() - changed);
        }
    }).observe(map, { subtree: true, attributeFilter: ["data-preview-saving", "data-estimates"] });
}"""


def timed(page: Page, press: Callable[[], None]) -> float:
    page.bring_to_front()
    press()
    # A hand rests a moment before it lets go.
    page.wait_for_timeout(700)
    page.evaluate(_STOPWATCH)
    page.mouse.up()
    milliseconds: float = page.evaluate("window.timing")
    driving.settle(page)
    return milliseconds


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(120_000)
    page.goto(url)
    page.get_by_test_id("stMetricValue").first.wait_for()
    driving.settle(page)
    return page


def _estimated(page: Page, grids: int) -> None:
    page.wait_for_function(f"window.times.grid.length >= {grids}", polling=100)
    driving.await_estimates(page)


def _measure(name: str, browser: Browser, study: mfa.Study, folder: Path, empty: Page) -> str:
    with closing(Store(folder / "studies.sqlite")) as store:
        store.save(study_id := uuid.uuid4().hex, study, 0)

    def click() -> None:
        empty.mouse.move(*driving.middle(empty.get_by_role("button", name="Click")))
        empty.mouse.down()

    with driving.serve(folder) as server:
        page = opened(browser, f"{server.url}/?study={study_id}")
        driving.await_estimates(page)
        page.evaluate(_ESTIMATE_WATCH)
        clicks, drags, memory = [], [], 0
        for turn in range(ROUNDS + 1):
            right = -70 if turn % 2 else 70
            clicks.append(timed(empty, click))
            hold = partial(driving.drag, page, "Center 2", right, 0, release=False)
            drags.append(timed(page, hold))
            _estimated(page, turn + 1)
            memory = max(memory, server.memory())
        field = page.locator('[class*="st-key-sidebar-discount_rate"] input')
        for turn in range(_PRICE_CHANGES):
            field.fill(str(11 + turn))
            field.press("Enter")
            _estimated(page, ROUNDS + 2 + turn)
        times = page.evaluate("window.times")
        page.close()
    # The first of each warms up.
    grids = times["grid"][1 : ROUNDS + 1], times["grid"][ROUNDS + 1 :]
    medians = map(statistics.median, (times["pointer"], drags[1:], clicks[1:], *grids))
    return row(name, *(f"{each:,.0f} ms" for each in medians), f"{memory / 1e6:.0f} MB")


def main() -> None:
    print(header(
        "Branches", "Pointer to estimate", "Drop to exact figures", "Empty page",
        "Grid after a drop", "Grid after a new rate", "Memory",
    ))  # fmt: skip
    studies = {
        "170": mfa.sample_study(),
        "5,000": study_of(5_000),
        "5,000, every cost on": company_of(5_000),
        "50,000": study_of(50_000),
    }
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        folder, browser = Path(temporary), driving.launch_chromium(playwright)
        (folder / "empty.py").write_text(_EMPTY_PAGE)
        with driving.serve(folder, folder / "empty.py") as peer:
            empty = opened(browser, peer.url)
            for name, study in studies.items():
                print(_measure(name, browser, study, folder, empty), flush=True)


if __name__ == "__main__":
    main()
