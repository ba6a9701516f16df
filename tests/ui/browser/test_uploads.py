import pytest
from playwright.sync_api import expect

import mfa
from benchmarks import driving
from mfa.storage.study_file import study_bytes
from tests.cases import on_equator

GERMANY = """Nr;Name;Breite;Länge;PLZ
1;Köln;50,94;6,96;50667
2;München;48,14;11,58;80331
3;Berlin;52,52;13,40;10115
4;Hamburg;;9,99;20095
5;;51,05;13,74;01067
""".encode("cp1252")
AWKWARD = ["<b>A&B</b>", "=1+1", "@@=x", "[a](b)", "A$_1$ :red[x] :smile:", "www.a.com -> %{x}"]


def test_the_main_job_on_a_new_list(app):
    app.go("Data")
    assert len(mfa.read_branches(app.download("template_branches-")).value) == 4
    app.upload("Filialen.csv", GERMANY)
    app.says("4 branches read from “Filialen.csv”; 1 row cannot be used.")
    app.edit_cell("problems", 2, 0, "53,55")
    app.says("5 branches read")
    app.press("Use 5 branches")
    app.shows("Where are today's centers?")
    app.shows("Every branch is assumed to need 10,000 units a year")
    app.enter("today-town", "Kassel")
    expect(app.page.get_by_text("Where are today's centers?")).to_have_count(0)
    app.enter("sidebar-equal-demand", "40000")
    proposed = next(center.name for center in app.study().centers if not center.today)
    assert not proposed.startswith("Center")
    x, y = app.where(proposed)
    assert 350 < x < 1_010
    assert 250 < y < 820
    app.drag(proposed, 60, 0)
    app.go("Optimise")
    app.unfold("Other ways to solve")
    app.solve()
    app.toasted("Proven best choice")
    app.press("Centers and branches", "tab")
    app.unfold("Every branch, and its center")
    allocation, study = app.table("allocation"), app.study()
    assert allocation["Name"].tolist() == ["Köln", "München", "Berlin", "Hamburg", "5"]
    assert allocation["Transport cost a year"].sum() == pytest.approx(
        mfa.appraise(study).plan.transport_cost
    )
    assert study.solution.proven
    assert study.branches.annual_demand.tolist() == [40_000] * 5
    assert study.center("Kassel").latitude == pytest.approx(51.3, abs=0.1)
    app.go("Data")
    app.says("Filialen.csv")


def test_an_accepted_file_follows_the_study_and_an_update_keeps_the_centers(app):
    rows = b"id,lat,lon,demand\na,50.9,7,900\nb,48.1,11.6,800\nc,52.5,13.4,700"
    app.go("Data")
    app.upload("list.csv", rows)
    app.says("3 branches read")
    expect(app.page.get_by_text("Keep my centers")).to_have_count(0)
    app.press("Use 3 branches")
    app.enter("today-town", "Oslo")
    app.go("Data")
    app.field("period").click()
    app.press("a month", "option")
    expect(app.page.get_by_role("button", name="In use")).to_be_visible()
    assert app.study().branches.annual_demand[0] == 900 * 12
    app.go("What-if")
    app.press("Undo")
    app.go("Data")
    expect(app.field("period")).to_have_value("a year")
    app.press("Upload another file")
    app.upload("list.csv", rows + b"\nd,53.6,10,600")
    app.says("4 branches read")
    app.press("Use 4 branches")
    assert app.study().center("Oslo").latitude == pytest.approx(59.9, abs=0.1)


def test_a_bad_file_changes_nothing_and_one_click_swaps(app):
    app.go("Data")
    app.upload("ruined.csv", b"n;lon;lat\na;-611.338.175;-303.688.178")
    app.shows("replaced its decimal point")
    app.go("What-if")
    app.says("$3.43M")
    app.go("Data")
    app.press("Upload another file")
    app.press("Paste rows")
    app.page.get_by_test_id("stTextArea").locator("textarea").fill(
        "id\tlat\tlon\na\t-99.1\t19.4\nb\t-100.3\t25.7"
    )
    app.press("Read these rows")
    app.press("Swap them")
    app.says("2 branches read")


ORDERS = b"""Order No,Order Date,Origin,Ship-to ZIP,Quantity,Freight,Status
1,2022-01-01,"Toledo, OH",43215,100,700,Shipped
2,2022-07-15,"Toledo, OH",45202,900,0,Cancelled
3,2023-03-09,"Toledo, OH",44113,300,900,Shipped
4,2023-12-31,"Toledo, OH",43215,200,400,Shipped
"""


def test_a_history_waits_for_its_answers_and_brings_todays_center(app):
    app.go("Data")
    app.upload("orders.csv", ORDERS)
    app.says("4 lines from January 2022 to December 2023: 3 places, 750 units a year.")
    expect(app.page.get_by_role("button", name="Use 3 branches")).to_be_disabled()
    app.press("Leave them out")
    app.says("2 places, 300 units a year")
    app.field("span").click()
    app.press("The last twelve months", "option")
    app.says("from January 2023 to December 2023: 2 places, 500 units a year")
    app.press("Use 2 branches")
    study = app.study()
    assert [(c.name, c.guessed) for c in study.centers if c.today] == [("Toledo, OH", False)]
    assert study.branches.annual_demand.tolist() == [200, 300]
    assert study.assumptions.actual_freight == 1_300


def open_study(app, study):
    app.go("Data")
    app.upload("given.mfa", study_bytes(study))
    app.says(f"{len(study.branches)} branches")
    app.go("What-if")


def test_users_text_stays_text(app):
    centers = [mfa.Center(name, 2, 2 * index) for index, name in enumerate(AWKWARD)]
    study = on_equator([0, 10], centers)
    open_study(
        app, study.changed(branches=mfa.Branches(AWKWARD, [2] * 6, range(1, 12, 2), [9] * 6))
    )
    for name in AWKWARD:
        expect(app.handle(name)).to_have_text(name)
    (left, y), (right, _) = app.where(AWKWARD[0]), app.where(AWKWARD[1])
    app.page.mouse.move((left + right) / 2, y)
    expect(app.page.locator(".map-tooltip")).to_contain_text(AWKWARD[0])
    for row in (5, 6):
        app.edit_cell("centers", 0, 1, AWKWARD[row - 1])
        alert = app.page.get_by_test_id("stAlert")
        expect(alert).to_contain_text("A$_1$" if row == 5 else "%{x}")
        assert AWKWARD[row - 1] in alert.inner_text().replace("\u2060", "")
        expect(alert.locator("a, b, .katex")).to_have_count(0)
        app.ready()
    app.go("Optimise")
    app.page.get_by_role("tab", name="Centers and branches").click()
    expect(app.page.locator(".st-key-load .ytick")).to_have_text(AWKWARD[::-1])


def test_across_the_antimeridian_and_round_the_world(app):
    open_study(app, on_equator([178, -178], [179.5], today=179))
    driving.drag(app.page, "C0", 200, 0)
    assert -180 < app.ready().study().center("C0").longitude < -178
    for _ in range(7):
        app.page.get_by_role("button", name="Zoom out").click()
    start = app.where("C0")
    world = 512 * 2 ** app.page.evaluate("[...mfaViews.values()].at(-1).zoom")
    for _ in range(2):
        app.page.mouse.move(380, 780)
        app.page.mouse.down()
        # deck.gl takes hold of the map where the first move ends.
        app.page.mouse.move(400, 780)
        app.page.mouse.move(400 + world / 2, 780, steps=4)
        app.page.wait_for_timeout(300)
        app.page.mouse.up()
    assert app.where("C0") == pytest.approx(start, abs=3)
    app.handle("C0").focus()
    app.page.keyboard.press("Shift+ArrowRight")
    driving.settle(app.page)
    assert app.study().center("C0").longitude == pytest.approx(-179 + 360 * 40 / world, abs=1.5)
