"""Maps on a slide: a picture of the land and branches, under centers and labels that can move."""

from __future__ import annotations

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from PIL import Image, ImageDraw
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import PP_ALIGN
from pptx.oxml import parse_xml
from pptx.util import Pt

from mfa.basics.text import count, listing
from mfa.exports.deck.shapes import Paragraph, add_line, add_text, describe, rgb
from mfa.exports.deck.theme import WHITE, emu, solid_fill
from mfa.exports.flat_map import Atlas, Box, MapSheet, Mark, lay_out
from mfa.report import palette
from mfa.report.sections import NetworkMap
from mfa.study import Study

_GAP = 16
_CAPTION_HEIGHT = 24
_NOTE_HEIGHT = 20
_TOWN_RADIUS = 1.6
# Pillow does not smooth edges, so the picture is drawn at twice its size and then reduced.
_PIXELS_A_POINT, _REDUCTION = 6, 2


def add_maps(shapes: Any, study: Study, maps: Sequence[NetworkMap], area: Box) -> Atlas:
    width = (area.width - _GAP * (len(maps) - 1)) / len(maps)
    height = area.height - _CAPTION_HEIGHT - _NOTE_HEIGHT
    atlas = lay_out(study, maps, width, height)
    land = _land(atlas)
    # Otherwise python-pptx searches the whole slide for each new shape's id.
    shapes.turbo_add_enabled = True
    for index, sheet in enumerate(atlas.sheets):
        box = Box(area.left + index * (width + _GAP), area.top + _CAPTION_HEIGHT, width, height)
        caption = Paragraph(sheet.caption, 15, bold=True).shrunk_into(width, _CAPTION_HEIGHT - 4)
        add_text(shapes, "Caption", Box(box.left, area.top, width, _CAPTION_HEIGHT - 4), [caption])
        picture = shapes.add_picture(_picture(land, atlas, sheet), *emu(box))
        picture.line.color.rgb, picture.line.width = rgb(palette.BORDER), Pt(0.5)
        names = listing([center.name for center in sheet.centers], 12)
        branches = count(len(atlas.branches), "branch")
        describe(picture, "Map", f"Map. {sheet.caption}. {branches} served from {names}.")
        _add_marks(shapes, sheet, box)
    note = atlas.note + (" The next slide names the numbered centers." if atlas.key else "")
    under = Box(area.left, area.bottom - 14, area.width, 14)
    add_text(shapes, "Map note", under, [Paragraph(note, 11, palette.MUTED)])
    return atlas


def _land(atlas: Atlas) -> Image.Image:
    size = round(atlas.frame.width * _PIXELS_A_POINT), round(atlas.frame.height * _PIXELS_A_POINT)
    image = Image.new("RGB", size, palette.SEA)
    pen = ImageDraw.Draw(image)
    for layer in atlas.layers:
        for ring in layer.rings:
            points = (ring * _PIXELS_A_POINT).ravel().tolist()
            if layer.fill:
                pen.polygon(points, layer.fill)
            pen.line(points + points[:2], layer.line, width=4)
    return image


def _picture(land: Image.Image, atlas: Atlas, sheet: MapSheet) -> BytesIO:
    image = land.copy()
    pen, radius = ImageDraw.Draw(image, "RGBA"), atlas.dot_radius * _PIXELS_A_POINT
    points = (atlas.branches * _PIXELS_A_POINT).tolist()
    centers = [sheet.centers[index] for index in sheet.served_by]
    if atlas.has_spokes:
        for (x, y), center in zip(points, centers, strict=True):
            hub = center.x * _PIXELS_A_POINT, center.y * _PIXELS_A_POINT
            pen.line([hub, (x, y)], f"{center.colour}48", width=4)
    for point, center in zip(points, centers, strict=True):
        pen.circle(point, radius, center.colour)
    file = BytesIO()
    image.reduce(_REDUCTION).save(file, "PNG")
    return file


def _add_marks(shapes: Any, sheet: MapSheet, box: Box) -> None:
    for town in sheet.towns:
        _add_dot(shapes, town, _TOWN_RADIUS, box, 0.5)
        _add_label(shapes, town, box, is_center=False)
    for center in sheet.centers:
        _add_dot(shapes, center, sheet.center_radius, box, 1.25)
    # After every dot, so that a leader shows where it starts among centers that overlap.
    for center in sheet.centers:
        _add_label(shapes, center, box, is_center=True)


def _add_dot(shapes: Any, mark: Mark, radius: float, box: Box, edge: float) -> None:
    around = Box(box.left + mark.x - radius, box.top + mark.y - radius, 2 * radius, 2 * radius)
    dot = shapes.add_shape(MSO_SHAPE.OVAL, *emu(around))
    if mark.colour:
        dot.fill.solid()
        dot.fill.fore_color.rgb = rgb(mark.colour)
    else:
        dot.fill.background()
    dot.line.color.rgb, dot.line.width = rgb(palette.INK), Pt(edge)
    describe(dot, "Place", mark.name)


def _add_label(shapes: Any, mark: Mark, box: Box, *, is_center: bool) -> None:
    if not (label := mark.label):
        return
    if label.leader:
        x, y = label.leader
        ends = (box.left + mark.x, box.top + mark.y, box.left + x, box.top + y)
        add_line(shapes, ends, palette.INK, 0.6)
    place = label.box._replace(left=box.left + label.box.left, top=box.top + label.box.top)
    words = Paragraph(
        label.text, label.size, palette.INK if is_center else palette.MUTED, is_center
    )
    shape = add_text(shapes, "Label", place, [words])
    shape.text_frame.word_wrap = False
    shape.text_frame.paragraphs[0].alignment = PP_ALIGN.CENTER
    # The last of a new text box's properties is its fill, which is none.
    shape.element.spPr[-1] = parse_xml(solid_fill(WHITE, 0.85 if is_center else 0.55))
