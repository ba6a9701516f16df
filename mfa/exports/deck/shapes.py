"""Text and lines on a slide."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_CONNECTOR
from pptx.enum.text import MSO_AUTO_SIZE
from pptx.util import Pt

from mfa.exports.deck.theme import emu
from mfa.exports.flat_map import Box
from mfa.exports.flat_map.lettering import printable, text_height
from mfa.report import palette

_BULLET_INDENT = 14


@dataclass(frozen=True)
class Paragraph:
    text: str
    size: float
    colour: str = palette.INK
    bold: bool = False
    space_after: float = 0
    bullet: bool = False

    def height(self, width: float) -> float:
        width -= _BULLET_INDENT * self.bullet
        return text_height(self.text, self.size, width, bold=self.bold) + self.space_after

    def shrunk_into(self, width: float, height: float) -> Paragraph:
        smaller = (replace(self, size=size) for size in range(int(self.size), 8, -1))
        return next((p for p in smaller if p.height(width) <= height), replace(self, size=8))


def height_of(paragraphs: Sequence[Paragraph], width: float) -> float:
    return sum(paragraph.height(width) for paragraph in paragraphs)


def rgb(colour: str) -> RGBColor:
    return RGBColor(*bytes.fromhex(colour[1:]))  # type: ignore[no-untyped-call]


def add_text(shapes: Any, name: str, box: Box, paragraphs: Sequence[Paragraph]) -> Any:
    shape = shapes.add_textbox(*emu(box))
    shape.name = name
    frame = shape.text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_top = frame.margin_right = frame.margin_bottom = 0
    write(frame, paragraphs)
    return shape


def write(frame: Any, paragraphs: Sequence[Paragraph]) -> None:
    for index, paragraph in enumerate(paragraphs):
        line = frame.add_paragraph() if index else frame.paragraphs[0]
        line.space_after = Pt(paragraph.space_after)
        if paragraph.bullet:
            style, indent = line._p.get_or_add_pPr(), Pt(_BULLET_INDENT)
            style.attrib.update({"marL": str(indent), "indent": str(-indent)})
            style.append(style.makeelement(style.tag.replace("}pPr", "}buChar"), char="•"))
        run = line.add_run()
        run.text = printable(paragraph.text)
        run.font.size, run.font.bold = Pt(paragraph.size), paragraph.bold
        run.font.color.rgb = rgb(paragraph.colour)


def add_line(shapes: Any, ends: Sequence[float], colour: str, weight: float) -> None:
    """From x, y to x, y."""
    line = shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *map(Pt, ends)).line
    line.color.rgb, line.width = rgb(colour), Pt(weight)


def describe(shape: Any, name: str, alt_text: str) -> None:
    shape.name = name
    shape.element.xpath("./*/p:cNvPr")[0].set("descr", printable(alt_text))
