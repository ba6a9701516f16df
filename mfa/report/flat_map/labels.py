"""Finding room for labels, so that none covers another or a center."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfa.arrays import Floats
from mfa.report.flat_map.frame import Box, Frame
from mfa.report.flat_map.lettering import LINE_HEIGHT, text_width

# Right, left, above and below read best; then the corners, and the angles between.
_DIRECTIONS = np.radians([0, 180, 270, 90, 315, 45, 225, 135, *np.arange(22.5, 360, 45)])
_PADDING = 2.0
_EDGE = 2.0


@dataclass(frozen=True)
class Label:
    """A label that stands away from its point has a leader, which ends at the label."""

    text: str
    size: float
    box: Box
    leader: tuple[float, float] | None


class Room:
    """The space left on one map."""

    def __init__(self, frame: Frame, points: Floats, radius: float) -> None:
        self._frame = frame
        self._taken = np.hstack([points - radius, points + radius])

    def claim(
        self, text: str, size: float, point: Floats, reaches: Sequence[float], *, bold: bool
    ) -> Label | None:
        """The first free place at one of these distances from the point, nearest first."""
        width, height = text_width(text, size, bold=bold) + 2 * _PADDING, size * LINE_HEIGHT
        for reach in reaches:
            for angle in _DIRECTIONS:
                heading = np.array([math.cos(angle), math.sin(angle)])
                heading /= np.abs(heading).max()
                near = point + reach * heading
                left, top = (near + (heading - 1) * (width / 2, height / 2)).tolist()
                box = Box(left, top, width, height)
                if self._is_free(box):
                    self.take(box)
                    if reach == reaches[0]:
                        return Label(text, size, box, None)
                    self._take_line(point, near)
                    return Label(text, size, box, (float(near[0]), float(near[1])))
        return None

    def take(self, box: Box) -> None:
        self._taken = np.vstack([self._taken, [box.left, box.top, box.right, box.bottom]])

    def is_clear(self, point: Floats, radius: float) -> bool:
        return self._is_free(Box(point[0] - radius, point[1] - radius, 2 * radius, 2 * radius))

    def _take_line(self, start: Floats, end: Floats) -> None:
        along = np.linspace(start, end, 12)
        self._taken = np.vstack([self._taken, np.hstack([along - 0.5, along + 0.5])])

    def _is_free(self, box: Box) -> bool:
        margins = (
            box.left,
            box.top,
            self._frame.width - box.right,
            self._frame.height - box.bottom,
        )
        if min(margins) < _EDGE:
            return False
        left, top, right, bottom = self._taken.T
        across = (left < box.right) & (right > box.left)
        return not (across & (top < box.bottom) & (bottom > box.top)).any()
