"""Next week: finding a study again, and sending it to management."""

import shutil
from contextlib import closing
from dataclasses import replace
from urllib.parse import parse_qs, urlparse

from playwright.sync_api import expect

from benchmarks.driving import serve
from mfa.storage.store import Store
from tests.storage.test_keeping_work import FIXTURES

NAME = "<b>A&B</b> [a](b)"


def study_id(app):
    return parse_qs(urlparse(app.page.url).query)["study"][0]


def test_a_browser_finds_its_own_studies_after_a_restart_and_no_one_elses(visit, tmp_path):
    shutil.copy(FIXTURES / "store_v1.sqlite", tmp_path / "studies.sqlite")
    with serve(tmp_path) as first:
        app = visit(first.url)
        app.enter("sidebar-opening_cost", "10000")
        app.open_menu()
        app.enter("name-menu", NAME)
        link = app.page.url
        app.page.goto("about:blank")
    with serve(tmp_path, port=first.port):
        other = visit(link)
        other.go("Start")
        expect(other.listed).to_have_count(0)
        other.load(f"{first.url}/?study=fixture")
        other.enter("sidebar-opening_cost", "7")
        other.go("Start")
        expect(other.listed).to_have_text(["B"])
        other.page.close()

        app.load(first.url).says("$300k")
        app.page.get_by_role("link", name=f"Continue “{NAME}”").click()
        app.says("$60.0k")
        for _ in range(2):
            app.press("Undo")
        app.says("$300k")
        expect(app.page.get_by_role("button", name="Undo")).to_be_disabled()

        app.go("Start")
        app.press("Copy")
        expect(app.listed).to_have_text(["Sample study (copy)", "Sample study"])
        app.page.get_by_role("button", name="Rename").first.click()
        app.ready().enter("rename-", NAME)
        expect(app.listed).to_have_text([NAME, "Sample study"])
        app.press("Delete")
        app.press("Delete for good")
        expect(app.listed).to_have_text([NAME])
        app.listed.click()
        app.page.wait_for_url("**/?study=*")
        assert app.ready().study().name == NAME


def test_a_view_link_never_changes_or_reveals_the_original_and_can_be_withdrawn(visit, tmp_path):
    with serve(tmp_path) as server, closing(Store(tmp_path / "studies.sqlite")) as store:
        app = visit(server.url)
        app.enter("sidebar-opening_cost", "10000")
        app.go("Data")
        link, original = app.view_link(), study_id(app)
        stored = store.load(original)

        reader, received = visit(server.url), []
        reader.page.on("websocket", lambda socket: socket.on("framereceived", received.append))
        reader.load(link).says("$60.0k")
        reader.go("Start")
        reader.load(reader.page.url).go("What-if")
        reader.shows("Viewing “Sample study”")
        expect(reader.page.get_by_role("button", name="Undo")).to_be_disabled()
        assert reader.study() == stored[0]
        assert len(store.everyones()) == 1
        reader.drag("Center 2", 90, -70)
        expect(reader.page.get_by_text("Viewing").filter(visible=True)).to_have_count(0)
        copy, _ = store.load(study_id(reader))
        assert copy.name == "Sample study (copy)"
        assert replace(copy, name="", centers=stored[0].centers) == stored[0] != copy
        assert store.load(original) == stored
        assert any(study_id(reader).encode() in frame for frame in received)
        assert not any(original.encode() in frame for frame in received)

        reader.load(link.replace("shared=", "study=")).shows("This link's study was deleted")
        reader.load(link).says("$60.0k")
        app.press("Withdraw the link")
        reader.press("Add center")
        reader.shows("This view link was withdrawn")
        reader.says("$300k")
        reader.load(link).shows("This view link was withdrawn")
        assert len(store.everyones()) == 2
