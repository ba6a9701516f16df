"""The page is opened from disk, in Chromium, with the network off."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

import mfa
from mfa.report.story import story
from tests.exports import cases

COLOURS_ON = """canvas => {
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    return new Set(new Uint32Array(pixels.buffer)).size;
}"""


@contextmanager
def opened(browser, study, folder):
    path = folder / "case.html"
    mfa.write_report(mfa.appraise(study), path)
    requests, faults = [], []
    with browser.new_context(offline=True, viewport={"width": 1280, "height": 900}) as context:
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(path.as_uri())
        yield page
    assert (requests, faults) == ([path.as_uri()], [])


@pytest.fixture(scope="module")
def crowded(browser, tmp_path_factory):
    with opened(browser, cases.crowded(), tmp_path_factory.mktemp("crowded")) as page:
        yield page


@pytest.fixture(scope="module")
def awkward(browser, tmp_path_factory):
    with opened(browser, cases.awkward(), tmp_path_factory.mktemp("awkward")) as page:
        yield page


def point_at_branch(page, index):
    pane = page.locator(".map").last
    pane.scroll_into_view_if_needed()
    x, y, width = page.locator(".maps script").evaluate(
        "(script, i) => { const d = JSON.parse(script.text); return [d.x[i], d.y[i], d.width]; }",
        index,
    )
    box = pane.bounding_box()
    page.mouse.move(box["x"] + x * box["width"] / width, box["y"] + y * box["width"] / width)
    return page.locator(".tip").inner_text()


def test_the_maps_and_charts_draw(crowded):
    sections = story(mfa.appraise(cases.crowded()))
    assert crowded.locator("h1, h2").all_text_contents() == [each.title for each in sections]
    charts = crowded.locator(".on-screen").all()
    assert len(charts) == sum(bool(section.chart) for section in sections)
    for chart in charts:
        chart.locator(".trace path").first.wait_for(state="attached")
    assert [each.evaluate(COLOURS_ON) > 100 for each in crowded.locator("canvas").all()] == [
        True
    ] * 2
    assert crowded.locator(".key li").count() == 30


def test_geonames_is_credited_on_screen_and_on_paper(crowded):
    for media in ("print", "screen"):
        crowded.emulate_media(media=media)
        expect(crowded.get_by_text("GeoNames (geonames.org), CC BY 4.0")).to_be_visible()
    crowded.emulate_media(media="null")


def test_it_prints_one_section_a_page(crowded):
    for paper in ("A4", "Letter"):
        pdf = crowded.pdf(format=paper, prefer_css_page_size=True)
        assert len(re.findall(rb"/Type /Page\b", pdf)) == crowded.locator("section").count()


def test_both_maps_zoom_together(crowded):
    centers = crowded.locator(".map .center:last-child")
    before = [each.get_attribute("transform") for each in centers.all()]
    crowded.get_by_label("Zoom in").click()
    for center, place in zip(centers.all(), before, strict=True):
        expect(center).not_to_have_attribute("transform", place)
    crowded.get_by_label("Show it all").click()
    expect(centers.first).to_have_attribute("transform", before[0])


def test_pointing_at_a_branch_names_it_and_its_center_as_typed(awkward):
    for index, name in enumerate((*cases.AWKWARD, cases.SHOWN)):
        assert point_at_branch(awkward, index) == f"{name}\nServed by {name}"


def test_names_and_the_currency_stay_text(awkward):
    labels = awkward.locator(".map").last.locator(".center text").all_text_contents()
    assert labels == [*cases.AWKWARD, cases.SHOWN]
    assert "“<b>A&B</b>”" in awkward.locator(".notes").first.inner_text()
    assert awkward.locator(".value").first.inner_text().startswith(cases.CURRENCY)
    assert awkward.locator(".on-screen .ytick").first.text_content().startswith(cases.CURRENCY)
