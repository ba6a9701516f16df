"""Pages that need no map, in Streamlit's own test runner."""

from contextlib import closing
from dataclasses import replace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from benchmarks.driving import ROOT
from mfa.storage.store import Store, default_path
from mfa.study import scenarios
from mfa.ui import frame, sign_in, visitor
from tests.cases import on_equator
from tests.exports.cases import routed

pytestmark = pytest.mark.slow


def opened(page, study=None):
    if study:
        with closing(Store(default_path())) as store:
            store.save("a", study, 0)
    # Components are registered with a runtime, and each test has its own.
    st.cache_resource.clear()
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).switch_page(frame.PAGES[page])
    app.query_params["study"] = "a"
    return app.run()


def words(app):
    assert not app.exception
    return " ".join(each.proto.body for each in app.get("html"))


def test_a_scenario_kept_with_dearer_fuel_does_not_win_by_it():
    study = scenarios.kept(on_equator([8, 9, 10], [7], fuel_per_km=50), "Dear")
    app = opened("Compare", study.with_assumptions(fuel_per_km=5).with_center("C0", longitude=9))
    assert "“Current what-if” wins" in words(app)
    app.toggle(key="as-kept").set_value(True).run()
    assert "no winner" in words(app)
    assert "wins" not in words(app)


def test_tours_are_not_weighed_against_direct_trips():
    study = scenarios.kept(routed(), "On tours").with_center("Center 2", latitude=24)
    said = words(opened("Compare", replace(study, name="A")))
    assert "All are priced by direct trips" in said
    assert "no winner" not in said


def test_a_browsers_studies_pass_to_the_account_that_signs_in_there(monkeypatch, sample):
    def visit(browser, account):
        monkeypatch.setattr(visitor, "browser_key", lambda _: browser)
        monkeypatch.setattr(sign_in, "account", lambda: account and ("provider", account))
        return opened("Start")

    with closing(Store(default_path())) as store:
        owner = visit("office", None).session_state["visitor"].owner
        store.save("a", replace(sample, name="Before sign-in"), 0, owner=owner)
        bob = visit("laptop", "bob")
        assert "Before sign-in" not in words(bob)
        assert "Before sign-in" in words(visit("office", "ann"))
        assert "Before sign-in" in words(visit("home", "ann"))
        assert "Before sign-in" not in words(visit("office", "bob"))
        # Bob had opened it by its link while it was nobody's account's.
        bob.file_uploader[0].set_value(("b.csv", b"id,lat,lon\na,50,9", "text/csv")).run()
        next(each for each in bob.button if each.label.startswith("Use 1")).click().run()
        assert store.load("a")[1] == 1
        assert len(store.everyones()) == 2
