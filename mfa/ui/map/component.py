"""The map's three components: its code, its large unchanging data, and the map itself.

Streamlit sends an unchanged element only once, so the first two cost nothing on later reruns.
"""

from __future__ import annotations

import json
import logging
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pydeck
import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.sphere import coordinates
from mfa.geography.towns import GEOGRAPHY_FOLDER, towns_to_label
from mfa.study import Branches, CenterKey
from mfa.ui.map.deck import deck_spec
from mfa.ui.map.scene import Scene
from mfa.ui.map.tiles import TileSource, tile_source

# A private path of pydeck's, which is why its version is pinned.
DECK_BUNDLE = Path(pydeck.__file__).parent / "nbextension" / "static" / "index.js"
_SCRIPTS = (
    "geometry",
    "basemap",
    "layers",
    "handles",
    "forecasts",
    "preview",
    "shading",
    "zone",
    "view",
)
_ID_LENGTH = 16

_SHELF = """
const pending = (made = {}) => Object.assign(made, {
  promise: new Promise((resolve) => (made.resolve = resolve)),
});
const shelf = (globalThis.mfaShelf ??= new Map());
const slot = (id) => shelf.get(id) ?? (shelf.set(id, pending()), shelf.get(id));
"""
_ASSET = f"""{_SHELF}
export default function ({{ data }}) {{
  const text = (bytes) => new TextDecoder().decode(bytes);
  const wanted = slot(text(data.subarray(0, {_ID_LENGTH})).trim());
  if (!wanted.filled) wanted.resolve(JSON.parse(text(data.subarray({_ID_LENGTH}))));
  wanted.filled = true;
}}
"""
_MAP = f"""{_SHELF}
export default function (component) {{
  const host = component.parentElement;
  Object.assign(host, {{ latest: component, gone: false }});
  const needed = ["library", "outlines", component.data.branches];
  Promise.all(needed.map((id) => slot(id).promise)).then(([MapView, outlines, branches]) => {{
    if (host.gone || host.latest !== component) return;
    (host.view ??= new MapView(host, outlines)).update(component, branches);
  }});
  return () => {{
    host.view?.destroy();
    Object.assign(host, {{ view: null, gone: true }});
  }};
}}
"""

Move = Callable[[CenterKey, float, float], object]


@cache
def _library() -> str:
    folder = Path(__file__).parent
    own = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    # Two copies of deck.gl clash, and this module is run again whenever a page mounts it.
    bundle = f"if (!globalThis.deck) {{\n{DECK_BUNDLE.read_text('utf-8')}\n}}"
    return f"{bundle}\n{_SHELF}\n{own}\nexport default () => slot('library').resolve(MapView);\n"


@st.cache_resource(show_spinner=False)
def _components() -> dict[str, Callable[..., Any]]:
    scripts = {"library": _library(), "asset": _ASSET, "map": _MAP}
    return {
        name: st.components.v2.component(f"mfa_{name}", js=script, isolate_styles=False)
        for name, script in scripts.items()
    }


@cache
def _tiles() -> TileSource | None:
    """The `mfa` command refuses a bad address. Under `streamlit run`, there is no street map."""
    try:
        return tile_source()
    except InputError as error:
        logging.getLogger(__name__).warning("The street map is off. %s", error)
        return None


def _asset_id(branches: Branches) -> str:
    return branches.digest[:_ID_LENGTH]


@cache
def _outlines() -> bytes:
    return b"outlines".ljust(_ID_LENGTH) + (GEOGRAPHY_FOLDER / "outlines.json").read_bytes()


@lru_cache(maxsize=8)
def _branch_asset(branches: Branches) -> bytes:
    _, middle = coordinates(branches.vectors.mean(axis=1))
    if np.ptp((branches.longitude - middle + 180) % 360) >= np.ptp(branches.longitude) - 1e-6:
        middle = (branches.longitude.min() + branches.longitude.max()) / 2
    towns = towns_to_label(branches.vectors)
    content = {
        # Longitudes are drawn within 180° of this one, so that no line crosses the world.
        "middle": middle,
        "longitude": branches.longitude.round(5).tolist(),
        "latitude": branches.latitude.round(5).tolist(),
        "names": branches.names,
        "demand": branches.annual_demand.round(2).tolist(),
        "towns": towns[["name", "longitude", "latitude"]].to_numpy().tolist(),
    }
    return (_asset_id(branches) + json.dumps(content, separators=(",", ":"))).encode()


def load_maps(*lists: Branches) -> None:
    """Once on a page with maps, outside any fragment, for the branch lists that they show."""
    components = _components()
    with st.container(key="map-assets"):
        components["library"](key="map-library")
        components["asset"](key="map-outlines", data=_outlines())
        for branches in dict.fromkeys(lists):
            components["asset"](key=f"map-{_asset_id(branches)}", data=_branch_asset(branches))


def _selected(key: str, branches: Branches) -> int | None:
    """The branch that was last clicked on this map, if it is of this list."""
    match st.session_state.get(key, {}).get("selected"):
        case [asset, int(branch)] if asset == _asset_id(branches) and 0 <= branch < len(branches):
            return branch
    return None


def show_map(
    scene: Scene,
    key: str,
    *,
    height: int,
    on_move: Move | None = None,
    preview: dict[str, Any] | None = None,
) -> None:
    """With `on_move`, centers can be dragged. Each move is reported once, and in order.

    `preview` says where the browser can fetch estimates; see mfa/ui/previews.
    """
    seen_key = f"{key}-seen"

    def take_moves() -> None:
        # The browser repeats its moves until they are acknowledged, so a slow rerun loses none.
        for sender, number, center, latitude, longitude in st.session_state[key]["moves"] or []:
            seen = st.session_state.get(seen_key)
            if on_move and not (seen and seen[0] == sender and seen[1] >= number):
                st.session_state[seen_key] = [sender, number]
                on_move(center, latitude, longitude)

    tiles = _tiles() if on_move else None
    data = {
        **scene.as_data(_selected(key, scene.branches)),
        "name": key,
        "deck": deck_spec(len(scene.branches), height, tiles.url if tiles else None),
        "tileCredit": tiles.credit if tiles else None,
        "branches": _asset_id(scene.branches),
        "height": height,
        "draggable": on_move is not None,
        "preview": preview,
        "acknowledged": st.session_state.get(seen_key),
    }
    _components()["map"](
        key=key, data=data, height=height,
        on_moves_change=take_moves, on_selected_change=lambda: None,
    )  # fmt: skip
