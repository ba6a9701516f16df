from axe_playwright_python.sync_playwright import Axe

from mfa.ui.frame import PAGES

# Streamlit's own uploader gives its drop zone both a label and role="presentation".
STREAMLITS_OWN = {"presentation-role-conflict"}


def test_every_page_passes_axe_and_reads_its_labels_plainly(app):
    found = []
    for title in PAGES:
        app.go(title)
        violations = Axe().run(app.page).response["violations"]
        found += [(title, each["id"]) for each in violations if each["id"] not in STREAMLITS_OWN]
    assert found == []
    assert app.field("sidebar-fuel_per_km").get_attribute("aria-label") == "Fuel ($ a km)"


def test_a_tablet_stacks_the_charts_instead_of_clipping_them(app):
    app.page.set_viewport_size({"width": 1024, "height": 768})
    app.go("Investment case")
    chart = app.page.get_by_test_id("stPlotlyChart").bounding_box()
    assert 600 < chart["width"] <= 1024 - chart["x"]
