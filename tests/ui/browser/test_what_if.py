import pytest
from playwright.sync_api import expect

import mfa
from benchmarks import driving
from mfa.report.wording import verdict

SAMPLE_VERDICT = "These 6 centers save $3.43M a year and pay back $300k in 5 weeks."


def position(study, name):
    return study.center(name).latitude, study.center(name).longitude


def test_one_drag_changes_figures_curve_and_table_at_once(app):
    app.says(SAMPLE_VERDICT)
    app.shows("Current center (today)")
    start, neighbour = app.where("Center 2"), app.where("Center 1")
    app.drag("Center 2", 90, -70)
    assert app.where("Center 2") == pytest.approx((start[0] + 90, start[1] - 70), abs=1)
    assert app.where("Center 1") == pytest.approx(neighbour)
    app.shows("Break-even: 4 weeks")
    expect(app.page.get_by_test_id("stMetricDelta").first).to_contain_text("+$")
    app.page.mouse.wheel(0, 0)
    study = app.study()
    app.says(verdict(mfa.appraise(study)))
    app.page.get_by_test_id("stDataFrame").scroll_into_view_if_needed()
    assert (
        float(app.page.get_by_test_id("glide-cell-2-2").text_content())
        == position(study, "Center 2")[0]
    )
    app.press("Undo")
    app.says(SAMPLE_VERDICT)


def test_quick_drags_keys_and_touch_all_arrive(visit, server, sample):
    app = visit(server.url, has_touch=True)
    for name in ("Center 1", "Center 3", "Center 6"):
        driving.drag(app.page, name, 0, -30)
    app.handle("Center 5").focus()
    for _ in range(3):
        app.page.keyboard.press("ArrowUp")
    x, y = app.where("Center 2")
    touch = app.page.context.new_cdp_session(app.page)
    for kind, points in (("Start", [y]), ("Move", [y - 20]), ("Move", [y - 40]), ("End", [])):
        fingers = [{"x": x, "y": each} for each in points]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    study = app.ready().study()
    north = [c.name for c in study.centers if c.latitude > sample.center(c.name).latitude + 0.8]
    assert north == ["Center 1", "Center 2", "Center 3", "Center 5", "Center 6"]


def test_cell_edits_around_a_drag_are_all_kept(app):
    app.edit_cell("centers", 0, 1, "North")
    app.edit_cell("centers", 2, 1, "27.5")
    app.edit_cell("centers", 1, 6, "Mérida")
    app.toasted("is now in Mérida, Yucatán")
    app.ready().handle("North").scroll_into_view_if_needed()
    app.drag("North", 0, -40)
    app.edit_cell("centers", 3, 1, "-108")
    app.edit_cell("centers", 2, 2, "95")
    app.shows("The latitude of “Center 2” must be a number from -90 to 90")
    study = app.study()
    assert position(study, "North") == (pytest.approx(29.3, abs=0.5), -108)
    assert position(study, "Center 6") == pytest.approx((20.97, -89.62), abs=0.02)
    assert position(study, "Center 2")[0] == pytest.approx(23.28, abs=0.01)


def test_add_place_remove_and_reset(app):
    app.press("Find the best spots")
    app.says("These 6 centers save $4.18M")
    app.press("Add center")
    app.says("These 7 centers")
    grid = app.grid("centers")
    app.click_row(grid, 1, grid.bounding_box()["width"] - 45)
    expect(app.handle("Center 1")).to_have_count(0)
    app.press("Reset")
    app.says(SAMPLE_VERDICT)


def test_the_view_and_the_values_hold_and_a_bad_value_is_refused(app):
    fitted = app.where("Center 3")
    app.press("Zoom in")
    zoomed = app.where("Center 3")
    app.enter("sidebar-fuel_per_km", "9.2")
    app.says("$6.87M")
    assert app.where("Center 3") == pytest.approx(zoomed) != pytest.approx(fitted)
    app.enter("sidebar-holding_cost", "0")
    app.shows("Holding cost (holding_cost) must be")
    for page in ("Data", "What-if"):
        app.go(page)
        expect(app.field("sidebar-fuel_per_km")).to_have_value("9.2")
        expect(app.field("sidebar-holding_cost")).to_have_value("0.1")
    app.says("$6.87M")


def test_rules_answer_at_once_then_improve_or_explain(app):
    app.unfold("Rules")
    app.enter("sidebar-center_capacity", "520000")
    app.page.wait_for_function(
        "document.body.innerText.includes('serve the branches from these centers')"
    )
    expect(app.page.get_by_text("Improving the allocation")).to_have_count(0)
    assert mfa.appraise(app.study()).plan.loads.max() <= 520_000
    app.enter("sidebar-max_distance_km", "500")
    app.says("No plan")
    app.shows("San Luis Río Colorado")
    expect(app.page.get_by_test_id("stMetric")).to_have_count(0)
    expect(app.handle("Center 1")).to_be_visible()
