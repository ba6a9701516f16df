from tests.ui.browser.test_uploads import ORDERS


def test_a_new_export_needs_no_answers_shows_what_changes_and_can_be_undone(visit, server):
    app = visit(f"{server.url}/Start")
    app.upload("orders.csv", ORDERS)
    app.press("Leave them out")
    app.press("Use 2 branches")
    app.load(app.page.url.replace("step=today", "step=branches"))
    app.upload("next.csv", ORDERS + b'5,2023-06-01,"Toledo, OH",46204,80,500,Shipped\n')
    app.shows("Read with the answers that you gave last time")
    app.says("3 places, 340 units a year")
    app.shows("Today's cost goes from")
    app.shows("+40")
    app.press("Use 3 branches")
    app.page.wait_for_url("**/?study=*")
    app.load(app.page.url).press("Undo")
    assert app.study().branches.source == "orders.csv"
