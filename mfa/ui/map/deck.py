"""The Deck. Its layers have no rows here: the browser attaches them, by layer id.

That keeps a rerun small, and keeps users' text away from deck.gl's JSON converter, which would
run any that begins with @@=.
"""

from __future__ import annotations

import json
import math
from functools import lru_cache
from typing import Any

import pydeck


@lru_cache(maxsize=64)
def deck_spec(branch_count: int, height: int, tile_url: str | None) -> dict[str, Any]:
    crowding = math.log10(max(branch_count, 100) / 100)
    radius = max(4.0 - 1.2 * crowding, 1.2) * (1 if height > 400 else 0.72)
    ring = {
        "stroked": True,
        "filled": False,
        "radius_units": "'pixels'",
        "line_width_min_pixels": 1.5,
    }
    layers = [
        pydeck.Layer(
            "LineLayer", id="lines", get_width=1, opacity=max(0.16 - 0.09 * crowding, 0.025)
        ),
        pydeck.Layer("PathLayer", id="tours", width_units="'pixels'", get_width=2, opacity=0.7),
        pydeck.Layer("PathLayer", id="route", width_units="'pixels'", joint_rounded=True),
        pydeck.Layer("ScatterplotLayer", id="branches", radius_units="'pixels'", get_radius=radius),
        pydeck.Layer(
            "ScatterplotLayer", id="candidates", get_radius=5, get_line_color=[92, 107, 122], **ring
        ),
        pydeck.Layer(
            "ScatterplotLayer", id="selected", get_radius=7, get_line_color=[27, 39, 51], **ring
        ),
        pydeck.Layer(
            "ScatterplotLayer", id="flagged", get_radius=9, get_line_color=[196, 30, 30], **ring
        ),
    ]
    if tile_url:
        look = {"max_zoom": 19, "tile_size": 256, "opacity": 0.6}
        layers.insert(0, pydeck.Layer("TileLayer", tile_url, id="tiles", **look))
    view = pydeck.View("MapView", controller={"dragRotate": False, "keyboard": False}, repeat=True)
    spec: dict[str, Any] = json.loads(
        pydeck.Deck(layers, views=[view], map_provider=None).to_json()
    )
    return spec
