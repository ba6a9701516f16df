"""Pages that need no map, in Streamlit's own test runner."""

from contextlib import closing
from dataclasses import replace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from benchmarks.driving import ROOT
from mfa.storage.store import Store, default_path
from mfa.study import scenarios
from mfa.ui import frame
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
