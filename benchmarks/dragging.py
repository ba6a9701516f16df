"""From mouse release to updated figures, beside a click on an empty Streamlit page."""

from __future__ import annotations

import statistics
import tempfile
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

import mfa
from benchmarks import driving
from benchmarks.lists import study_of
from mfa.storage.store import Store

ROUNDS = 15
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


def timed(page: Page, press: Callable[[], None]) -> float:
    page.bring_to_front()
    press()
    # A hand rests a moment before it lets go.
    page.wait_for_timeout(1_000)
    page.evaluate(_STOPWATCH)
    page.mouse.up()
    milliseconds: float = page.evaluate("window.timing")
    driving.settle(page)
    page.wait_for_timeout(500)
    return milliseconds


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(120_000)
    page.goto(url)
    page.get_by_test_id("stMetricValue").first.wait_for()
    driving.settle(page)
    return page


def _measure(browser: Browser, study: mfa.Study, folder: Path, empty: Page) -> str:
    with closing(Store(folder / "studies.sqlite")) as store:
        store.save(study_id := str(len(study.branches)), study, 0)

    def click() -> None:
        empty.mouse.move(*driving.middle(empty.get_by_role("button", name="Click")))
        empty.mouse.down()

    with driving.serve(folder) as server:
        page = opened(browser, f"{server.url}/?study={study_id}")
        clicks, drags, memory = [], [], 0
        for turn in range(ROUNDS + 1):
            right = -70 if turn % 2 else 70
            clicks.append(timed(empty, click))
            hold = partial(driving.drag, page, "Center 2", right, 0, release=False)
            drags.append(timed(page, hold))
            memory = max(memory, psutil.Process(server.process.pid).memory_info().rss)
        page.close()
    # The first of each warms up.
    click_ms, drag_ms = statistics.median(clicks[1:]), statistics.median(drags[1:])
    return (
        f"| {len(study.branches):,} | {drag_ms:.0f} ms | {max(drags[1:]):.0f} ms "
        f"| {click_ms:.0f} ms | {drag_ms / click_ms:.1f}× | {memory / 1e6:.0f} MB |"
    )


def main() -> None:
    print("| Branches | Drag, median | Slowest | Empty page, median | Ratio | Server memory |")
    print("|---:|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder, browser = Path(name), driving.launch_chromium(playwright)
        (folder / "empty.py").write_text(_EMPTY_PAGE)
        with driving.serve(folder, folder / "empty.py") as peer:
            empty = opened(browser, peer.url)
            for study in (mfa.sample_study(), study_of(5_000), study_of(50_000)):
                print(_measure(browser, study, folder, empty), flush=True)


if __name__ == "__main__":
    main()
