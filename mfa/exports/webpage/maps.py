"""Maps as markup: centers and labels in SVG, and the data from which maps.js draws the rest."""

from __future__ import annotations

from collections.abc import Sequence

from mfa.exports.flat_map import Atlas, MapSheet, Mark, lay_out
from mfa.exports.flat_map.lettering import printable
from mfa.exports.webpage.markup import data, element, text
from mfa.report.sections import NetworkMap
from mfa.study import Study

_WIDTH, _HEIGHT = 430, 330
_TOWN_RADIUS = 1.6
_BUTTONS = (("in", "+", "Zoom in"), ("out", "−", "Zoom out"), ("reset", "Reset", "Show it all"))


def maps_markup(study: Study, maps: Sequence[NetworkMap]) -> str:
    atlas = lay_out(study, maps, _WIDTH, _HEIGHT)
    buttons = (
        element("button", sign, type="button", data_zoom=action, aria_label=name)
        for action, sign, name in _BUTTONS
    )
    hint = element("span", "Point at a branch to name it. Zoom in, then drag to move.")
    key = [
        element("li", element("b", number), text(name))
        for number, name in (atlas.key.rows if atlas.key else ())
    ]
    return element(
        "div",
        element("div", *map(_figure, atlas.sheets), class_="sheets"),
        element(
            "div",
            element("p", text(atlas.note)),
            element("div", hint, *buttons, class_="controls"),
            class_="under",
        ),
        element("ul", *key, class_="key") if key else "",
        element("div", class_="tip", role="tooltip", hidden=""),
        data(_drawing(study, atlas)),
        class_="maps",
    )


def _figure(sheet: MapSheet) -> str:
    marks = element(
        "svg",
        *(_mark(town, _TOWN_RADIUS, "town") for town in sheet.towns),
        *(_mark(center, sheet.center_radius, "center") for center in sheet.centers),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        role="img",
        aria_label=f"Map. {sheet.caption}",
    )
    picture = element("div", element("canvas"), marks, class_="map")
    return element("figure", element("figcaption", text(sheet.caption)), picture)


def _mark(mark: Mark, radius: float, kind: str) -> str:
    """Drawn around its own origin, so that zooming moves it without enlarging it."""
    parts = []
    if label := mark.label:
        if label.leader:
            parts.append(element("line", x2=label.leader[0] - mark.x, y2=label.leader[1] - mark.y))
        x = label.box.left + label.box.width / 2 - mark.x
        y = label.box.top + label.box.height / 2 - mark.y
        parts.append(element("text", text(label.text), x=x, y=y, font_size=label.size))
    dot = element("circle", r=radius, fill=mark.colour or "none")
    return element("g", dot, *parts, class_=kind, data_x=mark.x, data_y=mark.y)


def _drawing(study: Study, atlas: Atlas) -> dict[str, object]:
    return {
        "width": _WIDTH,
        "height": _HEIGHT,
        "layers": [
            {
                "rings": [ring.round(2).ravel().tolist() for ring in layer.rings],
                "fill": layer.fill,
                "line": layer.line,
            }
            for layer in atlas.layers
        ],
        "names": list(map(printable, study.branches.names)),
        "x": atlas.branches[:, 0].round(3).tolist(),
        "y": atlas.branches[:, 1].round(3).tolist(),
        "dotRadius": atlas.dot_radius,
        "hasSpokes": atlas.has_spokes,
        "sheets": [
            {
                "centers": [
                    {"name": printable(c.name), "x": c.x, "y": c.y, "colour": c.colour}
                    for c in sheet.centers
                ],
                "centerRadius": sheet.center_radius,
                "servedBy": sheet.served_by.tolist(),
            }
            for sheet in atlas.sheets
        ],
    }
