"""Each section of the story on a slide, or on several if it does not fit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from io import BytesIO
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.presentation import Presentation
from pptx.util import Pt

from mfa.exports.deck import tables, theme
from mfa.exports.deck.cards import add_cards
from mfa.exports.deck.charts import add_chart
from mfa.exports.deck.maps import add_maps
from mfa.exports.deck.shapes import Paragraph, add_text, height_of
from mfa.exports.deck.theme import CONTENT
from mfa.exports.flat_map import Box
from mfa.exports.flat_map.lettering import LINE_HEIGHT, printable
from mfa.investment.appraisal import Result
from mfa.report import palette
from mfa.report.credits import credits_for
from mfa.report.sections import Listing, Section
from mfa.report.story import story
from mfa.study import Study

_GAP = 16
_TABLE_BESIDE_CHART = 290
_TALLEST_NOTES = 56
_MORE_NOTES = "What else to know about the figures on the first slide"


@dataclass(frozen=True)
class _Page:
    """A slide's shapes, and the area that is still free on it."""

    shapes: Any
    area: Box

    def below(self, height: float) -> _Page:
        area = self.area
        return replace(self, area=area._replace(top=area.top + height, height=area.height - height))


def build(result: Result) -> bytes:
    return deck_of(result.study, story(result))


def deck_of(study: Study, sections: Sequence[Section]) -> bytes:
    deck = theme.new_deck(sections[0].title)
    left_over: list[str] = []
    for section in sections:
        if section.maps or section.chart or section.listing:
            _add_finding(deck, study, section)
        else:
            left_over += _add_statement(deck, section)
    # At the end, so that the story goes from the request straight to its reasons.
    _add_slides_of_notes(left_over, lambda: _titled(deck, "Notes", _MORE_NOTES))
    credit = Paragraph(credits_for(study), 10, palette.MUTED)
    add_text(deck.slides[-1].shapes, "Credits", theme.CREDIT_LINE, [credit])
    file = BytesIO()
    deck.save(file)
    return file.getvalue()


def _add_statement(deck: Presentation, section: Section) -> Sequence[str]:
    """Returns the notes that did not fit."""
    slide = _new_slide(deck, theme.STATEMENT, section.topic, palette.BORDER)
    title, lead = slide.shapes.title, slide.placeholders[1]
    _fill(title, Paragraph(section.title, theme.STATEMENT_SIZE, bold=True), give=5)
    if section.lead:
        _fill(lead, Paragraph(section.lead, 20))
    else:
        lead.element.getparent().remove(lead.element)
    page = _Page(slide.shapes, CONTENT).below(theme.BAND_HEIGHT + 30 - CONTENT.top)
    if section.figures:
        page = page.below(add_cards(page.shapes, section.figures, page.area, large=True) + 26)
    return _add_bullets(section.notes, page)


def _add_finding(deck: Presentation, study: Study, section: Section) -> None:
    page = _titled(deck, section.topic, section.title)
    if section.lead:
        lead = Paragraph(section.lead, 16, palette.MUTED).shrunk_into(CONTENT.width, 58)
        box = page.area._replace(top=page.area.top - 8, height=lead.height(CONTENT.width))
        add_text(page.shapes, "Lead", box, [lead])
        page = page.below(box.height + 4)
    if section.figures:
        page = page.below(add_cards(page.shapes, section.figures, page.area, large=False) + 8)
    notes = [Paragraph(note, 11, palette.MUTED) for note in section.notes]
    height = height_of(notes, CONTENT.width)
    if 0 < height <= _TALLEST_NOTES:
        foot = CONTENT._replace(top=CONTENT.bottom - height, height=height)
        add_text(page.shapes, "Notes", foot, notes)
        page = replace(page, area=page.area._replace(height=page.area.height - height - 10))
    _add_exhibits(deck, study, section, page)
    if height > _TALLEST_NOTES:
        _add_slides_of_notes(section.notes, lambda: _continued(deck, section))


def _add_exhibits(deck: Presentation, study: Study, section: Section, page: _Page) -> None:
    listing = section.listing
    if section.maps:
        if key := add_maps(page.shapes, study, section.maps, page.area).key:
            title = "Key to the numbered centers"
            keyed = replace(section, title=title)
            _add_listing(deck, keyed, key, _titled(deck, section.topic, title))
        if section.chart or listing:
            page = _continued(deck, section)
    if section.chart:
        area = page.area
        beside = listing and tables.fitted(listing, _TABLE_BESIDE_CHART, area.height, largest=13)
        if beside:
            tables.add_table(page.shapes, beside, area.right - _TABLE_BESIDE_CHART, area.top)
            area, listing = area._replace(width=area.width - _TABLE_BESIDE_CHART - _GAP), None
        add_chart(page.shapes, section.chart, area)
        if listing:
            page = _continued(deck, section)
    if listing:
        _add_listing(deck, section, listing, page)


def _add_listing(deck: Presentation, section: Section, listing: Listing, page: _Page) -> None:
    for number, abreast in enumerate(tables.paged(listing, page.area)):
        page = _continued(deck, section) if number else page
        for position, table in enumerate(abreast):
            left = page.area.left + position * (sum(table.widths) + tables.GUTTER)
            tables.add_table(page.shapes, table, left, page.area.top)


def _add_slides_of_notes(notes: Sequence[str], new_page: Callable[[], _Page]) -> None:
    """Caveats are never dropped or set too small to read: they run on to another slide."""
    while notes:
        notes = _add_bullets(notes, new_page())


def _add_bullets(notes: Sequence[str], page: _Page) -> Sequence[str]:
    """Returns those that did not fit."""
    for size in (14, 13, 12):
        bullets = [
            Paragraph(note, size, palette.MUTED, space_after=size - 9, bullet=True)
            for note in notes
        ]
        if height_of(bullets, CONTENT.width) <= page.area.height:
            break
    fitting = len(bullets)
    while fitting > 1 and height_of(bullets[:fitting], CONTENT.width) > page.area.height:
        fitting -= 1
    if bullets:
        add_text(page.shapes, "Notes", page.area, bullets[:fitting])
    return notes[fitting:]


def _continued(deck: Presentation, section: Section) -> _Page:
    return _titled(deck, f"{section.topic}, continued", section.title)


def _titled(deck: Presentation, topic: str, title: str) -> _Page:
    shapes = _new_slide(deck, theme.FINDING, topic, palette.PLAN).shapes
    height = _fill(shapes.title, Paragraph(title, theme.TITLE_SIZE, bold=True))
    placed = shapes.title
    placed.left, placed.top, placed.width, placed.height = theme.emu(
        CONTENT._replace(height=height)
    )
    return _Page(shapes, CONTENT).below(height + _GAP)


def _new_slide(deck: Presentation, layout_name: str, topic: str, colour: str) -> Any:
    layout: Any = deck.slide_layouts.get_by_name(layout_name)
    slide: Any = deck.slides.add_slide(layout)
    above_title = CONTENT._replace(top=slide.shapes.title.top.pt - 18, height=14)
    heading = Paragraph(topic.upper(), 11, colour, bold=True)
    if layout_name == theme.STATEMENT:
        # This is the deck's own title and date.
        above_title = CONTENT._replace(top=30, height=24)
        heading = Paragraph(topic, 18, colour).shrunk_into(above_title.width, above_title.height)
    add_text(slide.shapes, "Topic", above_title, [heading])
    # python-pptx leaves a layout's slide number behind.
    for placeholder in layout.placeholders:
        if placeholder.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER:
            number = deepcopy(placeholder.element)
            number.nvSpPr.cNvPr.id = max(shape.shape_id for shape in slide.shapes) + 1
            number.xpath(".//a:fld/a:t")[0].text = str(len(deck.slides))
            slide.element.cSld.spTree.append(number)
    return slide


def _fill(placeholder: Any, words: Paragraph, *, give: int = 0) -> float:
    """The layout sets the type, unless the text must shrink. Returns the height that it takes.

    The type may `give` some points to keep the text on one line.
    """
    fitted = words.shrunk_into(placeholder.width.pt, words.size * LINE_HEIGHT)
    if fitted.size < words.size - give:
        fitted = words.shrunk_into(placeholder.width.pt, placeholder.height.pt)
    placeholder.text = printable(words.text)
    if fitted.size < words.size:
        placeholder.text_frame.paragraphs[0].runs[0].font.size = Pt(fitted.size)
    return fitted.height(placeholder.width.pt)
