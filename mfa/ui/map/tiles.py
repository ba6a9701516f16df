"""Where the street map comes from. It is a setting of the server, never of a study."""

from __future__ import annotations

import os
from dataclasses import dataclass

from mfa.basics.errors import InputError

_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_CREDIT = "© OpenStreetMap contributors"


@dataclass(frozen=True)
class TileSource:
    url: str
    credit: str


def tile_source() -> TileSource | None:
    """None if the street map is turned off."""
    url = os.environ.get("MFA_TILE_URL", "").strip() or _OPENSTREETMAP
    if url.lower() == "off":
        return None
    has_fields = "{z}" in url and "{x}" in url and ("{y}" in url or "{-y}" in url)
    if not (url.startswith(("http://", "https://")) and has_fields):
        raise InputError(
            "MFA_TILE_URL must be “off”, or a web address with {z}, {x} and {y}, such as "
            f"{_OPENSTREETMAP}."
        )
    return TileSource(url, os.environ.get("MFA_TILE_CREDIT") or _CREDIT)
