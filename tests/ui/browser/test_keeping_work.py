from playwright.sync_api import expect

from benchmarks.driving import serve


def test_refresh_link_restart_and_a_deep_link_on_a_cold_server(visit, tmp_path):
    with serve(tmp_path) as first:
        app = visit(first.url)
        app.drag("Center 2", 90, -70)
        moved = app.answer.inner_text()
        app.go("Optimise")
        app.page.reload()
        app.says(moved)
        link = app.page.url
        visit(first.url).says("$3.43M")
        app.page.goto("about:blank")
    with serve(tmp_path, port=first.port):
        assert "/Optimise?study=" in link
        app = visit(link)
        app.says(moved)
        expect(app.page.locator(".map-root")).to_have_count(3)
        app.go("What-if")
        app.says(moved)


def test_two_tabs_never_overwrite_each_other_and_a_study_can_be_deleted(app, visit):
    app.enter("sidebar-opening_cost", "10000")
    other = visit(app.page.url)
    app.enter("sidebar-opening_cost", "20000")
    app.says("$120k")
    other.enter("sidebar-opening_cost", "30000")
    other.shows("changed or deleted in another tab")
    assert other.page.url != app.page.url
    for tab, investment in ((app, "$120k"), (other, "$180k")):
        tab.page.reload()
        tab.says(investment)
    link = app.page.url
    app.open_menu()
    app.page.get_by_text("Delete this study").click()
    app.press("Delete for good")
    app.says("$300k")
    app.page.goto(link)
    app.shows("This link's study was deleted")


def test_an_unwritable_store_is_admitted_and_the_app_goes_on(visit, tmp_path):
    (tmp_path / "a file").touch()
    with serve(tmp_path / "a file") as server:
        app = visit(server.url)
        app.drag("Center 2", 90, -70)
        app.shows("Your work is not being saved")
        app.drag("Center 1", 40, 0)
