"""Three managers go from an empty browser to a deck, knowing only their own figures."""

import io

import pptx
import pytest
from playwright.sync_api import expect

import mfa
from mfa.geography.towns import towns

MOST_STEPS = 15


def largest(country, how_many):
    within = "country in @country and -125 < longitude < 30 and 24 < latitude < 56"
    return towns().query(within, local_dict={"country": country}).head(how_many)


def europe():
    places = largest(["DE", "FR", "IT", "PL", "NL", "AT", "CZ"], 40)
    rows = [f"{p.name};{p.country};{300 + 17 * n}" for n, p in enumerate(places.itertuples())]
    return "\n".join(["Stadt;Land;Paletten", *rows])


def stores():
    rows = [
        f"{n},{p.latitude},{p.longitude}" for n, p in enumerate(largest(["US"], 300).itertuples())
    ]
    return "\n".join(["storenum,LAT,LON", *rows])


def regions():
    places = largest(["ES"], 45).query("longitude > -10")
    rows = [
        f"{n:02},{p.latitude},{p.longitude},{p.population // 20}"
        for n, p in enumerate(places.itertuples())
    ]
    return "\n".join(["region_id,lat,lon,demand", *rows])


class Manager:
    """Counts each click and entry after the upload."""

    def __init__(self, app, name, content, *, refresh=False):
        self.app, self.steps = app, 0
        app.press("Start with my data")
        app.says("Upload last year's orders")
        app.upload(name, content.encode())
        app.says("branches read")
        if refresh:
            app.page.wait_for_url("**upload=*")
            app.page.reload()
        self.press("Use ")

    def press(self, name):
        self.steps += 1
        self.app.press(name)

    def enter(self, **answers):
        for key, text in answers.items():
            self.steps += 1
            self.app.enter(f"start-{key}", text)

    def recommend(self):
        self.steps += 1
        self.app.page.get_by_role("button", name="Recommend a network").click()
        expect(self.app.page.locator(".st-key-here")).to_have_text("What-if")
        self.app.ready()

    def deck(self):
        """Its slides' words."""
        self.app.go("Present")
        content = self.app.download("report-pptx")
        assert self.steps + 2 <= MOST_STEPS
        slides = pptx.Presentation(io.BytesIO(content)).slides
        return [" ".join(slide.element.xpath(".//a:t/text()")) for slide in slides]


def test_europe_with_weekly_deliveries_and_last_years_bill(app):
    manager = Manager(app, "Paletten 2026.csv", europe())
    manager.enter(today="Kassel")
    manager.press("Next: costs")
    app.shows("For a verdict, enter your freight price")
    manager.enter(truck_price="1,60", vehicle_capacity="33", frequency="52")
    app.page.reload()
    expect(app.ready().field("start-truck_price")).to_have_value("1.6")
    manager.enter(running_cost="350.000", opening_cost="€600k", actual_freight="3M")
    expect(app.field("start-running_cost")).to_have_value("350,000")
    app.shows("against a bill of €3.00M")
    manager.press("Match the bill")
    app.shows("matches last year's €3.00M")
    manager.recommend()
    app.says("keep Kassel")
    result = mfa.appraise(app.study())
    assert result.baseline.transport_cost == pytest.approx(3e6)
    first, *others = manager.deck()
    new = [center.name for center in result.study.centers if center.open and not center.today]
    assert new
    assert all(name in first for name in ("Paletten 2026", "Open", *new))
    assert any("ALTERNATIVES" in slide for slide in others)


def test_three_centers_whose_trucks_already_go_full(app):
    manager = Manager(app, "stores.csv", stores())
    manager.enter(today="Bentonville, Reno, Harrisburg")
    app.shows("Harrisburg, Pennsylvania")
    manager.press("Next: costs")
    manager.enter(truck_price="2.60", vehicle_capacity="26", running_cost="3M", opening_cost="20M")
    manager.enter(**{"equal-demand": "600"})
    app.shows("gets 23 deliveries a year of 26 units")
    manager.recommend()
    app.says("Keep Bentonville, Reno and Harrisburg.")
    assert app.study().assumptions.fare_per_km == pytest.approx(2.6 / 1.609344)
    first, *others = manager.deck()
    assert "Keep today's network" in first
    assert "already go in full trucks" in first
    assert any("next best change" in slide and "turns positive" in slide for slide in others)


def test_a_manager_who_knows_too_little_is_told_what_to_enter(app):
    manager = Manager(app, "regions.csv", regions(), refresh=True)
    manager.enter(today="Guadalajara")
    app.shows("Spain")
    manager.press("Next: costs")
    manager.enter(truck_price="1,30", running_cost="120.000")
    manager.recommend()
    app.shows("Before you decide, enter what a truck holds")
    expect(app.page.locator('[class*="st-key-sidebar-opening_cost-example"]')).to_be_visible()
    expect(app.page.locator('[class*="st-key-sidebar-running_cost-example"]')).to_have_count(0)
    slides = manager.deck()
    assert "Not ready to decide" in slides[0]
    assert "Go ahead" not in " ".join(slides)
