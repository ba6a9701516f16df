import pytest
from playwright.sync_api import expect

import mfa
from benchmarks import driving
from mfa.report.site_brief import site_brief
from mfa.study.units import duration

SHADED_PIXELS = """() => {
    const sheet = document.querySelector(".map-shading");
    const { data } = sheet.getContext("2d").getImageData(0, 0, sheet.width, sheet.height);
    return sheet.hidden ? 0 : data.filter((alpha, at) => at % 4 === 3 && alpha).length;
}"""


def estimate(app):
    return app.page.locator("[data-preview-saving]")


def saving(app):
    return float(estimate(app).get_attribute("data-preview-saving"))


def assert_near_the_drop(app, held):
    expect(estimate(app)).to_have_count(0)
    exact = mfa.appraise(app.ready().study())
    assert held == pytest.approx(exact.finance.annual_saving, abs=0.002 * exact.plan.annual_cost)
    return exact


def test_a_held_center_shows_what_its_drop_gives_and_never_an_earlier_plans_figure(app):
    driving.await_estimates(app.page)
    driving.drag(app.page, "Center 2", 30, -20, release=False)
    on_the_way, (x, y) = saving(app), app.where("Center 2")
    app.page.mouse.move(x + 40, y - 40)
    held, words = saving(app), estimate(app).inner_text()
    assert held > on_the_way + 50_000
    app.page.route("**/component/**", lambda route: route.fulfill(json={}))
    app.page.mouse.up()
    exact = assert_near_the_drop(app, held).finance
    assert words == (
        f"Saves ≈ ${held / 1e6:.2f}M a year\n"
        f"Pays back in {duration(exact.break_even_years)} · estimate"
    )

    # No new grid arrives. The moved center's own still holds, but its neighbour's does not.
    for name, shown in (("Center 2", "Saves ≈"), ("Center 1", "Estimating…")):
        driving.drag(app.page, name, 20, 0, release=False)
        expect(app.page.locator(".map-preview")).to_contain_text(shown)
        expect(estimate(app)).to_have_count(int(name == "Center 2"))
        app.page.keyboard.press("Escape")
        app.page.mouse.up()
    app.enter("sidebar-fuel_per_km", "9.2")
    driving.drag(app.page, "Center 2", 20, 0, release=False)
    expect(app.page.locator(".map-preview")).to_have_text("Estimating…")
    app.page.unroute_all()
    held = saving(app)
    app.page.mouse.up()
    assert_near_the_drop(app, held)


def test_the_keyboard_lists_the_towns_and_moves_to_one(app, sample):
    towns = site_brief(mfa.appraise(sample))[1].towns
    app.handle("Center 2").press("Enter")
    rows = app.page.locator("[data-town-cost]")
    expect(rows).to_contain_text([each.town.name for each in towns])
    assert 1_000 < app.page.evaluate(SHADED_PIXELS) < 10_000
    expect(rows.first).to_be_focused()
    app.page.keyboard.press("Tab")
    listed = float(rows.nth(1).get_attribute("data-town-cost"))
    app.page.keyboard.press("Enter")
    app.says("$3.73M")
    rows.nth(1).press("Escape")
    expect(rows.first).to_be_hidden()
    expect(app.handle("Center 2")).to_be_focused()
    assert app.page.evaluate(SHADED_PIXELS) == 0
    assert mfa.appraise(app.study()).plan.annual_cost == pytest.approx(listed)


def test_a_finger_gets_the_estimate_and_a_tap_the_towns(visit, server):
    app = visit(server.url, has_touch=True)
    driving.await_estimates(app.page)
    (x, y), touch = app.where("Center 1"), app.page.context.new_cdp_session(app.page)
    for kind, right in (("Start", 0), ("Move", -25), ("Move", -50)):
        fingers = [{"x": x + right, "y": y}]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    handle = app.handle("Center 1").element_handle()
    app.page.wait_for_function(f"dot => dot.getBoundingClientRect().right < {x - 35}", arg=handle)
    held = saving(app)
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert_near_the_drop(app, held)
    app.handle("Center 6").tap()
    app.shows("Where Center 6 could go")
    expect(app.page.locator("[data-town-cost]").first).to_be_visible()


def test_adding_a_center_shades_where_it_pays(app):
    app.enter("sidebar-running_cost", "250000")
    app.press("Add center")
    app.shows("One more center pays here")
    assert 2_000 < app.page.evaluate(SHADED_PIXELS) < 30_000
    app.enter("sidebar-running_cost", "900000")
    app.shows("One more center pays nowhere.")


def test_no_figure_is_shown_where_it_would_mislead(app):
    app.unfold("Rules")
    app.enter("sidebar-max_distance_km", "1150")
    driving.await_estimates(app.page)
    for name, reason in (("Center 1", "your rules decide"), ("Current center", "today's cost")):
        driving.drag(app.page, name, 150, 100, release=False)
        expect(app.page.locator(".map-preview")).to_contain_text(reason)
        expect(estimate(app)).to_have_count(0)
        app.page.keyboard.press("Escape")
        app.page.mouse.up()
