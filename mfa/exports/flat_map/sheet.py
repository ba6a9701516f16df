"""Where everything goes on maps that share one extent. Lengths are in points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats, Ints
from mfa.exports.flat_map.frame import Box, Frame
from mfa.exports.flat_map.labels import Label, Room
from mfa.exports.flat_map.lettering import shortened
from mfa.exports.flat_map.outlines import Layer, outlines
from mfa.geography.towns import towns
from mfa.report import palette
from mfa.report.sections import Listing, NetworkMap
from mfa.study import Study

# As many as a key has room for on one slide.
MOST_LABELS = 36
_MOST_TOWNS = 7
_TOWNS_TRIED = 120
_TOWN_SPACING = 55
_MOST_SPOKES = 1_500
_LONGEST_NAME = 90


@dataclass(frozen=True)
class Mark:
    """A center, or a town. A town is hollow, so that it neither hides nor looks like a branch."""

    name: str
    x: float
    y: float
    colour: str | None
    label: Label | None


@dataclass(frozen=True, eq=False)
class MapSheet:
    """`served_by` holds, for each branch, an index into `centers`."""

    caption: str
    centers: list[Mark]
    center_radius: float
    served_by: Ints
    towns: list[Mark]


@dataclass(frozen=True, eq=False)
class Atlas:
    """`key` names the centers that are labelled by number, where names would not fit."""

    frame: Frame
    layers: list[Layer]
    branches: Floats
    sheets: list[MapSheet]
    key: Listing | None
    note: str

    @property
    def dot_radius(self) -> float:
        return float(np.clip(34 / len(self.branches) ** 0.43, 0.4, 2.4))

    @property
    def has_spokes(self) -> bool:
        """Any more lines from centers to branches would hide the map."""
        return len(self.branches) <= _MOST_SPOKES


def lay_out(study: Study, maps: Sequence[NetworkMap], width: float, height: float) -> Atlas:
    shown = sorted({index for each in maps for index in each.plan.open})
    latitude = np.append(study.branches.latitude, [study.centers[i].latitude for i in shown])
    longitude = np.append(study.branches.longitude, [study.centers[i].longitude for i in shown])
    frame = Frame.around(latitude, longitude, width, height)
    branches, nearby = frame.place(latitude, longitude)[: len(study.branches)], _towns_within(frame)
    numbers: dict[int, int] = {}
    # The last map is the plan, whose centers are numbered first.
    sheets = [_sheet(study, each, frame, branches, nearby, numbers) for each in maps[::-1]][::-1]
    rows = tuple(
        (str(number), shortened(study.centers[index].name, _LONGEST_NAME))
        for index, number in numbers.items()
    )
    note = "Each dot is a branch, in the colour of the center that serves it."
    if any(center.label is None for sheet in sheets for center in sheet.centers):
        note += " Only the largest centers are labelled, where there is room."
    key = Listing(("No.", "Center"), rows) if rows else None
    return Atlas(frame, outlines(frame), branches, sheets, key, note)


def _sheet(
    study: Study,
    network: NetworkMap,
    frame: Frame,
    branches: Floats,
    nearby: Sequence[tuple[str, Floats]],
    numbers: dict[int, int],
) -> MapSheet:
    plan = network.plan
    centers = [study.centers[index] for index in plan.open]
    points = frame.place([c.latitude for c in centers], [c.longitude for c in centers])
    radius = 6.0 if len(centers) <= 12 else 4.5 if len(centers) <= 100 else 2.5
    largest = sorted(np.argsort(-plan.loads[list(plan.open)], kind="stable")[:MOST_LABELS].tolist())
    names = {i: shortened(centers[i].name, _LONGEST_NAME) for i in largest}
    room = Room(frame, branches, points, radius)
    labels = _labels(room, points, names, 11, [radius + step for step in (1, 10, 20)])
    if None in labels.values():
        digits = {i: str(numbers.setdefault(plan.open[i], len(numbers) + 1)) for i in largest}
        room = Room(frame, branches, points, radius)
        labels = _labels(room, points, digits, 10, [radius + step for step in range(1, 100, 9)])
    marks = [
        Mark(center.name, x, y, palette.colour_of(center), labels.get(i))
        for i, (center, (x, y)) in enumerate(zip(centers, points.tolist(), strict=True))
    ]
    position = np.zeros(len(study.centers), np.int64)
    position[list(plan.open)] = range(len(centers))
    return MapSheet(network.caption, marks, radius, position[plan.assignment], _towns(room, nearby))


def _labels(
    room: Room, points: Floats, texts: Mapping[int, str], size: float, reaches: Sequence[float]
) -> dict[int, Label | None]:
    """Centers with the most neighbours have the least choice, so they choose first."""
    crowding = {i: int((np.hypot(*(points - points[i]).T) < 40).sum()) for i in texts}
    order = sorted(texts, key=lambda i: -crowding[i])
    return {i: room.claim(texts[i], size, points[i], reaches, vital=True) for i in order}


def _towns_within(frame: Frame) -> list[tuple[str, Floats]]:
    """Largest first."""
    table = towns()
    points = frame.place(table["latitude"], table["longitude"])
    inside = ((points > 0) & (points < (frame.width, frame.height))).all(axis=1)
    return [(str(table["name"].iloc[i]), points[i]) for i in np.flatnonzero(inside)[:_TOWNS_TRIED]]


def _towns(room: Room, nearby: Sequence[tuple[str, Floats]]) -> list[Mark]:
    marks: list[Mark] = []
    for name, point in nearby:
        x, y = point.tolist()
        apart = all(np.hypot(x - each.x, y - each.y) > _TOWN_SPACING for each in marks)
        if len(marks) == _MOST_TOWNS or not (apart and room.is_clear(point, 2)):
            continue
        if label := room.claim(name, 9, point, [2], vital=False):
            room.take(Box(x - 2, y - 2, 4, 4))
            marks.append(Mark(name, x, y, None, label))
    return marks
