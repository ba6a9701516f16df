"""Finding room for labels, so that none covers another or a center."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfa.arrays import Floats
from mfa.report.flat_map.frame import Box, Frame
from mfa.report.flat_map.lettering import LINE_HEIGHT, text_width

# Right, left, above and below read best; then the corners, and the angles between.
_DIRECTIONS = np.radians([0, 180, 270, 90, 315, 45, 225, 135, *np.arange(22.5, 360, 45)])
# Each heading ends on a square around the point, as the space that a center takes is square.
_HEADINGS = np.column_stack([np.cos(_DIRECTIONS), np.sin(_DIRECTIONS)])
_HEADINGS /= np.abs(_HEADINGS).max(axis=1, keepdims=True)
_BRANCHES_AVOIDED = 2_000
_MOST_HIDDEN = 0.01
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

    def __init__(self, frame: Frame, branches: Floats, centers: Floats, radius: float) -> None:
        self._frame = frame
        self._branches = branches[:: len(branches) // _BRANCHES_AVOIDED + 1].T
        self._taken = np.hstack([centers - radius, centers + radius])

    def claim(
        self, text: str, size: float, point: Floats, reaches: Sequence[float], *, vital: bool
    ) -> Label | None:
        """At the first of these distances that has room, the place that hides fewest branches.

        A vital label is bold, and is placed even where it hides many.
        """
        width, height = text_width(text, size, bold=vital) + 2 * _PADDING, size * LINE_HEIGHT
        for reach in reaches:
            ends = point + reach * _HEADINGS
            corners = ends + (_HEADINGS - 1) * (width / 2, height / 2)
            boxes = {
                Box(x, y, width, height): end
                for (x, y), end in zip(corners.tolist(), ends, strict=True)
            }
            if free := [box for box in boxes if self._is_free(box)]:
                box = min(free, key=self._share_hidden)
                if not vital and self._share_hidden(box) > _MOST_HIDDEN:
                    return None
                self.take(box)
                if reach == reaches[0]:
                    return Label(text, size, box, None)
                self._take_line(point, boxes[box])
                return Label(text, size, box, tuple(boxes[box].tolist()))
        return None

    def take(self, box: Box) -> None:
        self._taken = np.vstack([self._taken, [box.left, box.top, box.right, box.bottom]])

    def is_clear(self, point: Floats, radius: float) -> bool:
        return self._is_free(Box(point[0] - radius, point[1] - radius, 2 * radius, 2 * radius))

    def _share_hidden(self, box: Box) -> float:
        x, y = self._branches
        return float(((x > box.left) & (x < box.right) & (y > box.top) & (y < box.bottom)).mean())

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
