import pytest
from playwright.sync_api import expect

from benchmarks import driving


def test_optimise_chooses_and_explains(app):
    app.go("Optimise")
    app.shows("Optimal: $2.68M a year")
    app.unfold("Other ways to solve")
    app.page.get_by_text("Choose among candidates").click()
    app.ready().enter("solve-count", "4")
    app.solve()
    app.shows("Proven best choice of 4 of 6 candidates")
    app.ready().press("How many centers", "tab")
    app.press("Draw the curve")
    app.shows("The cost is lowest with 6 centers")
    point = app.ready().page.locator(".scatterlayer .point").nth(2)
    point.scroll_into_view_if_needed()
    app.page.mouse.move(*driving.middle(point))
    app.page.locator(".hoverlayer .hovertext").wait_for()
    app.page.mouse.click(*driving.middle(point))
    app.says("These 3 centers")
    app.page.get_by_role("tab", name="Centers and branches", exact=True).click()
    assert len(app.ready().table("worth")) == 3
    assert b"Minimize" in app.download("model")
    app.press("Candidates and pins", "tab")
    app.field("pin-branch").fill("Mérida")
    app.press("Pin")
    assert [branch for branch, _ in app.study().pins] == ["8"]


def test_the_investment_case(app):
    app.go("Investment case")
    app.says("the plan is worth $39.8M over 15 years")
    assert app.table("cash_flows")["Present value"].sum() == pytest.approx(39_757_106.42)
    app.press("Cost of waiting", "tab")
    app.shows("Waiting 1 year loses $3.11M")
    app.press("How sure are we", "tab")
    app.edit_cell("ranges", 1, 0, "-50")
    app.shows("Freight price −50 to +20%")
    app.ready().press("Future value", "tab")
    app.unfold("Growth rates by year")
    app.edit_cell("growth", 1, 0, "0")
    app.shows("at the rates set for each year")
    assert app.ready().study().assumptions.growth_rates == (0.075, 0)
    assert app.table("future_value")["Investment"].tolist()[:3] == [
        300_000,
        322_500,
        322_500,
    ]
    app.press("Where the saving comes from", "tab")
    app.enter("reality-actual_freight", "5000000")
    app.shows("21% above last year's $5.00M")
    app.press("Match the bill")
    app.shows("matches last year's $5.00M")


def test_compare_reprices_and_says_what_a_scenario_replaces(app):
    app.go("Compare")
    app.field("scenario-name").fill("As drawn")
    app.press("Keep")
    app.go("What-if")
    app.drag("Center 2", 90, -70)
    app.go("Compare")
    app.says("“Current what-if” wins")
    assert len(app.table("changing_branches")) > 0
    app.enter("sidebar-fuel_per_km", "5")
    app.shows("repriced on the current ones")
    app.says("“Current what-if” wins")
    app.page.get_by_text("Show them as kept").click()
    app.says("no winner")
    grid = app.grid("scenarios")
    app.click_row(grid, 0, grid.bounding_box()["width"] * 0.74)
    app.shows("Fuel ($3.50 a km, now $5 a km)")
    app.press("Load its network")
    study = app.study()
    assert (study.centers, study.assumptions.fuel_per_km) == (study.scenarios[0].study.centers, 5)


def test_routes_become_the_case_when_asked_and_the_presentation(app):
    app.go("Routes")
    app.enter("route-seconds", "600")
    app.page.get_by_role("button", name="Plan tours").click()
    app.shows("Today:")
    app.press("Stop and keep the best")
    app.says("Sharing tours")
    app.page.get_by_text("Use these tours in the investment case").click()
    app.ready().press("Schedule", "tab")
    assert app.table("schedule")["Load (units)"].sum() * 4 == pytest.approx(2_962_258)
    app.go("Present")
    app.shows("Today is costed on shared tours too")
    assert app.download("report-pptx").startswith(b"PK")
    app.press("Projector view")
    expect(app.page.get_by_test_id("stSidebar")).to_be_hidden()
    app.page.reload()
    expect(app.ready().page.locator(".st-key-projector .mfa-topic").last).to_have_text(
        "Assumptions"
    )


def test_a_roll_out_is_found_shown_by_year_and_adopted(app):
    app.go("Optimise")
    app.press("Roll-out", "tab")
    app.enter("rollout-yearly_budget", "100000")
    app.press("Find the best years")
    app.shows("Year 1: 3 centers")
    app.shows("At most $100k is out of pocket, against $300k all at once")
    app.ready().page.get_by_role("slider").press("ArrowRight")
    app.shows("Year 2: 5 centers")
    app.ready().press("Adopt this roll-out")
    app.says("Phased over 2 years")
    app.go("Investment case")
    assert app.table("cash_flows")["Cash flow"][0] == -100_000
    app.go("What-if")
    app.drag("Center 2", 60, -40)
    app.shows("the case now makes every change at once")
