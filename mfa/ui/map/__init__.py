"""The map: a pydeck Deck, drawn by one component on which centers can be dragged."""

from mfa.ui.map.component import load_maps, show_map
from mfa.ui.map.scene import Scene, network_scene

__all__ = ["Scene", "load_maps", "network_scene", "show_map"]
