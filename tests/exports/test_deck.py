from dataclasses import replace
from io import BytesIO
from itertools import combinations

import openpyxl
import pptx
import pytest
from pptx.enum.shapes import PP_PLACEHOLDER

import mfa
from mfa.exports.deck.slides import deck_of
from mfa.report import palette
from mfa.report.chart import Chart, Marker, Series
from mfa.report.network_charts import load_chart
from mfa.report.sections import Listing, Section
from mfa.report.story import story
from mfa.study.units import Units
from tests.exports import cases

ON_A_MAP = ("Label", "Place", "Connector")


def opened(sections, study=None):
    return pptx.Presentation(BytesIO(deck_of(study or cases.sample(), sections)))


def texts(slide):
    return slide.element.xpath(".//a:t/text()")


def drawn(chart):
    (slide,) = opened([Section("Topic", chart.title, chart=chart)]).slides
    return next(shape.chart for shape in slide.shapes if shape.has_chart)


def chart_of(*series, **options):
    return Chart("Title", "Across", "Up", series, Units(), **options)


def numbers(chart):
    return {series.name: series.values for plot in chart.plots for series in plot.series}


def overlap(one, other):
    across = min(one.left + one.width, other.left + other.width) - max(one.left, other.left)
    down = min(one.top + one.height, other.top + other.height) - max(one.top, other.top)
    return min(across, down) > 2


def assert_tidy(deck):
    for number, slide in enumerate(deck.slides, 1):
        shapes = list(slide.shapes)
        assert len({shape.shape_id for shape in shapes}) == len(shapes)
        for shape in shapes:
            assert 0 <= shape.left <= deck.slide_width - shape.width
            assert 0 <= shape.top <= deck.slide_height - shape.height
            if shape.name in ("Map", "Chart", "Table"):
                assert shape.element.xpath("./*/p:cNvPr/@descr")[0]
        blocks = [shape for shape in shapes if not shape.name.startswith(ON_A_MAP)]
        labels = [shape for shape in shapes if shape.name == "Label"]
        for one, other in (*combinations(blocks, 2), *combinations(labels, 2)):
            assert not overlap(one, other), (number, one.name, other.name)
        kinds = {each.placeholder_format.type: each.text for each in slide.placeholders}
        assert kinds[PP_PLACEHOLDER.SLIDE_NUMBER] == str(number)
        assert all(kinds.values())


@pytest.mark.parametrize("study", [cases.sample, cases.losing, cases.crowded, cases.routed])
def test_the_deck_tells_the_whole_story_with_nothing_overlapping(study):
    result = mfa.appraise(study())
    sections = story(result)
    deck = opened(sections, result.study)
    assert deck.slide_width * 9 == deck.slide_height * 16
    assert_tidy(deck)
    titles = [slide.shapes.title.text for slide in deck.slides]
    # A long table or list of notes runs on under the same title.
    told = [title for title in dict.fromkeys(titles) if not title.startswith("Key to")]
    assert told[: len(sections)] == [section.title for section in sections]
    assert all(title.startswith("What else to know") for title in told[len(sections) :])
    for section in sections:
        slide, *more = (each for each in deck.slides if each.shapes.title.text == section.title)
        if section is sections[0]:
            more += [
                each for each in deck.slides if each.shapes.title.text in told[len(sections) :]
            ]
        rows = section.listing.rows if section.listing else ()
        said = {section.lead, *section.notes, *(f.text for f in section.figures), *sum(rows, ())}
        assert said - {""} <= {text for each in (slide, *more) for text in texts(each)}
        assert sum(shape.has_chart for shape in slide.shapes) == bool(section.chart)
        assert sum(shape.name == "Map" for shape in slide.shapes) == len(section.maps)


def test_the_last_slide_credits_geonames():
    deck = opened(story(mfa.appraise(cases.sample()))[-2:])
    assert any("GeoNames (geonames.org), CC BY 4.0" in text for text in texts(deck.slides[-1]))


def test_crowded_centers_are_numbered_and_named_on_the_next_slide():
    result = mfa.appraise(cases.crowded())
    maps, key = opened([s for s in story(result) if s.maps], result.study).slides
    assert {str(number) for number in range(1, 31)} <= set(texts(maps))
    assert {center.name for center in result.study.centers if center.open} <= set(texts(key))


def test_what_does_not_fit_runs_on_to_more_slides():
    rows = tuple((f"Row {number}", "word " * (number % 30)) for number in range(90))
    notes = tuple(f"Note {number}. " + "A long caveat. " * 20 for number in range(14))
    sections = story(mfa.appraise(cases.sample()))
    everything = replace(
        next(s for s in sections if s.maps), title="A long finding " * 14, lead="Lead. " * 60,
        chart=next(s.chart for s in sections if s.chart), listing=Listing(("A", "B"), rows),
        notes=notes,
    )  # fmt: skip
    deck = opened([replace(sections[0], notes=notes), everything])
    assert_tidy(deck)
    said = [text for slide in deck.slides for text in texts(slide)]
    assert all(said.count(name) == 1 for name, _ in rows)
    assert all(said.count(note) == 2 for note in notes)
    assert notes[-1] not in texts(deck.slides[1])
    assert notes[-1] in texts(deck.slides[-1])


def test_names_and_the_currency_stay_text():
    result = mfa.appraise(cases.awkward())
    deck = opened(story(result), result.study)
    said = {text for slide in deck.slides for text in texts(slide)}
    assert {*cases.AWKWARD, cases.SHOWN} <= said
    assert cases.CURRENCY in " ".join(texts(deck.slides[0]))


def test_names_stay_text_in_the_data_behind_a_chart():
    chart = drawn(load_chart(mfa.appraise(cases.awkward())))
    assert list(chart.plots[0].categories) == [*cases.AWKWARD, cases.SHOWN]
    sheet = openpyxl.load_workbook(BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:-1]] == [
        (name, "s") for name in cases.AWKWARD
    ]


def test_floating_bars_stand_on_unseen_ones_on_either_side_of_zero():
    bars = Series("Bars", list("abc"), [5, 3, -4], palette.PLAN, "bar", base=[2, -1, -1])
    assert numbers(drawn(chart_of(bars))) == {
        "Starts at": (2, 0, -1),
        "Bars": (3, 3, 0),
        "Bars: below zero": (0, -1, -3),
    }


def test_bars_with_one_base_grow_from_an_axis_drawn_there():
    bars = Series("Bars", ["a", "b"], [-5, 9], palette.PLAN, "bar", base=[4, 4], labels=["x", "y"])
    chart = drawn(chart_of(bars, sideways=True, from_zero=False))
    assert numbers(chart) == {"Bars": (-5, 9)}
    assert chart.element.xpath("//c:crossesAt/@val") == ["4"]
    assert chart.element.xpath("//c:dLbl//a:t/text()") == ["x", "y"]


def test_a_band_is_its_depth_stacked_on_its_lower_edge():
    band = Series("Band", [0, 1], [1, 4], palette.GAIN, "band", base=[-2, 3])
    line = Series("Line", [0, 1], [0, None], palette.GAIN)
    assert numbers(drawn(chart_of(band, line))) == {
        "Band: lower edge": (-2, 3),
        "Band": (3, 1),
        "Line": (0, None),
    }


@pytest.mark.parametrize("style", ["line", "dashed", "dotted-line", "bar", "tick"])
def test_a_marker_is_a_labelled_point(style):
    series = Series("Series", [0, 1, 2], [0, 3, 6], palette.PLAN, style)
    chart = drawn(chart_of(series, markers=(Marker(1, 3, "Here"),)))
    assert [value for value in numbers(chart)["Here"] if value is not None] == [3]
    assert chart.element.xpath("//c:dLbl//a:t/text()") == ["Here"]


def test_an_adopted_roll_out_has_its_timeline_and_its_cash_beside_all_at_once():
    result = mfa.roll_out(cases.sample().with_assumptions(yearly_budget=100_000))
    deck = opened(story(result), result.study)
    assert_tidy(deck)
    timeline, cash = (slide for slide in deck.slides if "ROLL-OUT" in texts(slide))
    assert {"In 1 year", "$108k", "In 2 years", "$116k"} <= set(texts(timeline))
    assert "At most $100k is out of pocket, against $300k all at once" in texts(cash)
