"""Finding room for labels, so that none covers another or a center."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.exports.flat_map.frame import Box, Frame
from mfa.exports.flat_map.lettering import LINE_HEIGHT, text_width

# Right, left, above and below read best; then the corners, and the angles between.
_DIRECTIONS = np.radians([0, 180, 270, 90, 315, 45, 225, 135, *np.arange(22.5, 360, 45)])
# Each heading ends on a square around the point, as the space that a center takes is square.
_HEADINGS = np.column_stack([np.cos(_DIRECTIONS), np.sin(_DIRECTIONS)])
_HEADINGS /= np.abs(_HEADINGS).max(axis=1, keepdims=True)
_BRANCHES_AVOIDED = 2_000
_MOST_HIDDEN = 0.005
_LEADER_STEPS = 24
_PLAINLY_NEARER = 4.0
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
        self._frame, self._centers = frame, centers
        self._branches = branches[:: len(branches) // _BRANCHES_AVOIDED + 1]
        # Rows of left, top, right and bottom.
        self._taken = np.hstack([centers - radius, centers + radius])
        self._labels: list[Box] = []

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
            options = (
                Label(text, size, Box(x, y, width, height), None if reach == reaches[0] else (u, v))
                for x, y, u, v in np.hstack([corners, ends]).tolist()
            )
            usable = [o for o in options if self._is_free(o.box) and self._points_plainly(o, point)]
            if usable:
                best = min(usable, key=lambda option: _within(option.box, self._branches).sum())
                if not vital and _within(best.box, self._branches).mean() > _MOST_HIDDEN:
                    return None
                self._add(best, point)
                return best
        return None

    def take(self, box: Box) -> None:
        self._taken = np.vstack([self._taken, [box.left, box.top, box.right, box.bottom]])

    def is_clear(self, point: Floats, radius: float) -> bool:
        return self._is_free(Box(point[0] - radius, point[1] - radius, 2 * radius, 2 * radius))

    def _add(self, label: Label, point: Floats) -> None:
        self._labels.append(label.box)
        self.take(label.box)
        if label.leader:
            along = np.linspace(point, label.leader, _LEADER_STEPS)
            self._taken = np.vstack([self._taken, np.hstack([along - 1, along + 1])])

    def _points_plainly(self, label: Label, point: Floats) -> bool:
        """A leader crosses no label. A label without one has no other center nearly as close."""
        if label.leader:
            along = np.linspace(point, label.leader, _LEADER_STEPS)
            return not any(_within(box, along).any() for box in self._labels)
        box = label.box
        others = self._centers[(self._centers != point).any(axis=1)]
        places = np.vstack([point, others])
        away = np.hypot(*(places - places.clip((box.left, box.top), (box.right, box.bottom))).T)
        return bool((away[1:] > away[0] + _PLAINLY_NEARER).all())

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


def _within(box: Box, points: Floats) -> Flags:
    x, y = points.T
    inside: Flags = (x > box.left) & (x < box.right) & (y > box.top) & (y < box.bottom)
    return inside
