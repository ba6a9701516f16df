"""An empty 16:9 deck with our colours, type and two layouts. Lengths are in points."""

from __future__ import annotations

import re
from datetime import UTC, datetime
from typing import Any

import pptx
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.presentation import Presentation
from pptx.util import Length, Pt

from mfa.exports.flat_map import Box
from mfa.exports.flat_map.lettering import FONT, printable
from mfa.report import palette

WIDTH, HEIGHT, MARGIN = 960, 540, 48
CONTENT = Box(MARGIN, 46, WIDTH - 2 * MARGIN, 458)
BAND_HEIGHT = 220
STATEMENT_TITLE = Box(MARGIN, 62, CONTENT.width, 78)
TITLE_SIZE, STATEMENT_SIZE = 24, 32
WHITE = "#FFFFFF"
FINDING, STATEMENT = "Finding", "Statement"

_NUMBER = Box(WIDTH - MARGIN - 60, 510, 60, 16)
CREDIT_LINE = _NUMBER._replace(left=MARGIN, width=CONTENT.width - _NUMBER.width)
_ACCENTS = (palette.PLAN, palette.GAIN, palette.LOSS, palette.SECOND, palette.TODAY, palette.BORDER)
_SCHEME = {
    "dk1": palette.INK, "lt1": WHITE, "dk2": palette.MUTED, "lt2": palette.GRID,
    **{f"accent{number}": colour for number, colour in enumerate(_ACCENTS, 1)},
    "hlink": palette.PLAN, "folHlink": palette.MUTED,
}  # fmt: skip


def emu(box: Box) -> tuple[Length, Length, Length, Length]:
    return Pt(box.left), Pt(box.top), Pt(box.width), Pt(box.height)


def solid_fill(colour: str, opacity: float = 1.0) -> str:
    alpha = f'<a:alpha val="{round(opacity * 100_000)}"/>' if opacity < 1 else ""
    return (
        f'<a:solidFill {nsdecls("a")}><a:srgbClr val="{colour[1:]}">{alpha}</a:srgbClr>'
        "</a:solidFill>"
    )


def new_deck(title: str) -> Presentation:
    deck = pptx.Presentation()
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    # These belong to python-pptx's own template: its 4:3 paper, its preview and its printer.
    deck.element.sldSz.attrib.pop("type", None)
    for owner in (deck.part, deck.part.package):
        for key, link in list(owner._rels.items()):
            if link.reltype in (RELATIONSHIP_TYPE.THUMBNAIL, RELATIONSHIP_TYPE.PRINTER_SETTINGS):
                owner._rels.pop(key)
    about = deck.core_properties
    about.title, about.author = printable(title)[:255], "mfa"
    about.last_modified_by = about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    _set_theme(deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME))
    _set_master(deck.slide_master)
    _set_layouts(deck.slide_layouts)
    return deck


def _set_theme(part: Any) -> None:
    colours = "".join(
        f'<a:{name}><a:srgbClr val="{colour[1:]}"/></a:{name}>' for name, colour in _SCHEME.items()
    )
    xml = part.blob.decode().replace('latin typeface="Calibri"', f'latin typeface="{FONT}"')
    xml = re.sub("(?s)(<a:clrScheme.*?>).*(</a:clrScheme>)", rf"\1{colours}\2", xml)
    # The template's shapes cast shadows.
    part.blob = re.sub("(?s)<a:effectLst>.*?</a:effectLst>", "<a:effectLst/>", xml).encode()


def _set_master(master: Any) -> None:
    boxes = {
        PP_PLACEHOLDER.TITLE: CONTENT._replace(height=58),
        PP_PLACEHOLDER.BODY: CONTENT._replace(top=116, height=CONTENT.bottom - 116),
        PP_PLACEHOLDER.DATE: _NUMBER._replace(left=MARGIN, width=160),
        PP_PLACEHOLDER.FOOTER: _NUMBER._replace(left=280, width=400),
        PP_PLACEHOLDER.SLIDE_NUMBER: _NUMBER,
    }
    for shape in master.placeholders:
        shape.left, shape.top, shape.width, shape.height = emu(boxes[shape.placeholder_format.type])
        shape.element.txBody.bodyPr.attrib.update(
            {"anchor": "t", "lIns": "0", "tIns": "0", "rIns": "0", "bIns": "0"}
        )
    (title,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    title.set("algn", "l")
    title[-1].attrib.update({"sz": str(TITLE_SIZE * 100), "b": "1"})
    for small_print in master.element.xpath("p:cSld//a:lstStyle//a:defRPr"):
        small_print.set("sz", "1000")


def _set_layouts(layouts: Any) -> None:
    statement, finding = layouts.get_by_name("Title Slide"), layouts.get_by_name("Title Only")
    for layout in list(layouts):
        if layout not in (statement, finding):
            layouts.remove(layout)
    statement.name, finding.name = STATEMENT, FINDING
    title, subtitle = list(statement.placeholders)[:2]
    lead = CONTENT._replace(top=STATEMENT_TITLE.bottom + 10, height=56)
    for shape, box, size, colour, anchor in (
        (title, STATEMENT_TITLE, STATEMENT_SIZE, WHITE, "ctr"),
        (subtitle, lead, 20, palette.GRID, "t"),
    ):
        shape.left, shape.top, shape.width, shape.height = emu(box)
        body = shape.element.txBody
        body.bodyPr.set("anchor", anchor)
        body[1] = parse_xml(
            f'<a:lstStyle {nsdecls("a")}><a:lvl1pPr marL="0" indent="0" algn="l"><a:buNone/>'
            f'<a:defRPr sz="{size * 100}">{solid_fill(colour)}</a:defRPr></a:lvl1pPr></a:lstStyle>'
        )
    _add_band(statement, BAND_HEIGHT, palette.INK)
    _add_band(finding, 6, palette.PLAN)


def _add_band(layout: Any, height: float, colour: str) -> None:
    band = parse_xml(
        f'<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="99" name="Band"/><p:cNvSpPr/>'
        '<p:nvPr userDrawn="1"/></p:nvSpPr><p:spPr><a:xfrm><a:off x="0" y="0"/>'
        f'<a:ext cx="{Pt(WIDTH)}" cy="{Pt(height)}"/></a:xfrm>'
        f'<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>{solid_fill(colour)}</p:spPr></p:sp>'
    )
    # After the tree's own two children, and so behind every placeholder.
    layout.element.cSld.spTree.insert(2, band)
