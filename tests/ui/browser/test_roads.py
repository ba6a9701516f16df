from contextlib import closing

import numpy as np
from playwright.sync_api import expect

import mfa
from benchmarks import driving
from mfa.storage.store import Store
from tests.roads.cases import at, by_road


def on_screen(app, place):
    """By Mercator's projection, from where the two centers' handles are."""
    latitude, longitude = np.radians(at("Madison", "Detroit", place)).T
    x, y = longitude, -np.arcsinh(np.tan(latitude))
    (left, top), (right, _) = app.where("Madison"), app.where("Detroit")
    scale = (right - left) / (x[1] - x[0])
    return left + scale * (x[2] - x[0]), top + scale * (y[2] - y[0])


def test_a_clicked_branch_shows_its_route_which_follows_a_drag(visit, tmp_path):
    study = by_road(centers=["Madison"])
    with closing(Store(tmp_path / "studies.sqlite")) as store:
        store.save("lake", study, 0)
    with driving.serve(tmp_path) as server:
        app = visit(f"{server.url}/?study=lake")
        expect(app.page.locator(".map-credit")).to_contain_text("OpenStreetMap contributors")
        caption = app.page.locator(".map-caption")
        muskegon, lake = on_screen(app, "Muskegon"), on_screen(app, "Lake Michigan")
        app.page.mouse.click(*muskegon)
        km = mfa.road_km(at("Madison"), at("Muskegon")).item()
        expect(caption).to_have_text(f"Muskegon\n{km:.0f} km from Madison, by road")
        driving.drag(app.ready().page, "Madison", 20, 60)
        expect(caption).not_to_contain_text(f"{km:.0f} km")
        moved = app.ready().study().center("Madison")
        km = mfa.road_km([(moved.latitude, moved.longitude)], at("Muskegon")).item()
        expect(caption).to_contain_text(f"{km:.0f} km")
        app.page.mouse.click(*lake)
        expect(caption).to_be_hidden()
