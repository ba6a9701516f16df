"""The coasts, borders and lakes that fall within a frame."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from mfa.basics.arrays import Floats
from mfa.exports.flat_map.frame import Frame
from mfa.geography.towns import GEOGRAPHY_FOLDER
from mfa.report import palette

# Rings are cut just outside the frame, so that the cut is never drawn as a border.
_BLEED = 4.0
_LAYERS = (
    ("countries", palette.LAND, palette.BORDER),
    ("states", None, palette.GRID),
    ("lakes", palette.SEA, palette.BORDER),
    ("countries", None, palette.BORDER),
)


@dataclass(frozen=True, eq=False)
class Layer:
    rings: list[Floats]
    fill: str | None
    line: str


@cache
def _world() -> dict[str, list[Floats]]:
    layers = json.loads((GEOGRAPHY_FOLDER / "outlines.json").read_text(encoding="utf-8"))
    return {name: [np.reshape(ring, (-1, 2)) for ring in rings] for name, rings in layers.items()}


def outlines(frame: Frame) -> list[Layer]:
    """In the order of drawing."""
    seen = {name: _visible(frame, rings) for name, rings in _world().items()}
    return [Layer(seen[name], fill, line) for name, fill, line in _LAYERS]


def _visible(frame: Frame, rings: list[Floats]) -> list[Floats]:
    low, high = np.full(2, -_BLEED), np.array([frame.width, frame.height]) + _BLEED
    world = np.concatenate(rings)
    starts = np.cumsum([0, *map(len, rings)])
    found = []
    for turn in (-360, 0, 360):
        points = frame.unwrapped(world[:, 1], world[:, 0] + turn)
        reaches_in = np.maximum.reduceat(points, starts[:-1]) > low
        reaches_in &= np.minimum.reduceat(points, starts[:-1]) < high
        for index in np.flatnonzero(reaches_in.all(axis=1)):
            ring = points[starts[index] : starts[index + 1]]
            for axis in (0, 1):
                ring = _cut(ring, ring[:, axis] - low[axis])
                ring = _cut(ring, high[axis] - ring[:, axis])
            if len(ring) > 2:
                found.append(ring)
    return found


def _cut(ring: Floats, depth: Floats) -> Floats:
    """The part of a ring whose depth inside an edge is positive (Sutherland and Hodgman)."""
    inside = depth >= 0
    crosses = inside != np.roll(inside, -1)
    along = np.divide(depth, depth - np.roll(depth, -1), out=np.zeros(len(ring)), where=crosses)
    crossing = ring + along[:, None] * (np.roll(ring, -1, axis=0) - ring)
    kept: Floats = np.stack([ring, crossing], axis=1)[np.column_stack([inside, crosses])]
    return kept
