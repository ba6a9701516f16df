"""What one map shows."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mfa.basics.arrays import Ints
from mfa.costing.route_flags import route_flags
from mfa.geography.towns import describe_position
from mfa.report import palette
from mfa.report.credits import ROADS_CREDIT
from mfa.study import Branches, Center, Plant, Study, Tour
from mfa.study.units import Units
from mfa.ui.map.route import route_data

# Past this many, centers outside the plan are rings and not handles.
_MOST_HANDLES = 60
_MOST_FLAGGED = 2_000


@dataclass(frozen=True, eq=False)
class Scene:
    branches: Branches
    centers: Sequence[Center] = ()
    # Indices of the centers that are in use here, and each branch's.
    serving: Sequence[int] = ()
    assignment: Ints | None = None
    # Whether centers that are not in use show too.
    others: bool = False
    plants: Sequence[Plant] = ()
    tours: Sequence[Tour] | None = None
    flagged: Sequence[int] = ()
    # Whether a branch simply goes to its nearest center, so the browser can recolour mid-drag.
    by_distance: bool = False
    units: Units = Units()  # noqa: RUF009
    # The study, if it is measured by road. A click on a branch then shows the way to it.
    by_road: Study | None = None

    def as_data(self, selected: int | None = None) -> dict[str, Any]:
        packed = None if self.assignment is None else self.assignment.astype("<u2").tobytes()
        return {
            "centers": [self._center(index, center) for index, center in enumerate(self.centers)],
            "assignment": packed and base64.b64encode(packed).decode(),
            "plants": [[plant.name, plant.longitude, plant.latitude] for plant in self.plants],
            "tours": self.tours and [[tour.center, *tour.stops] for tour in self.tours],
            "lines": self.tours is None and self.assignment is not None,
            "flagged": list(self.flagged),
            "byDistance": self.by_distance,
            "roadsCredit": self.by_road and ROADS_CREDIT,
            "route": self._route(selected),
        }

    def _route(self, branch: int | None) -> dict[str, Any] | None:
        if branch is None or self.by_road is None or self.assignment is None:
            return None
        return None if self.tours else route_data(self.by_road, self.assignment, branch)

    def _center(self, index: int, center: Center) -> dict[str, Any]:
        serving = index in self.serving
        few = len(self.centers) <= _MOST_HANDLES
        handle = serving or (self.others and (center.today or few))
        near = describe_position(center.latitude, center.longitude, self.units) if handle else ""
        return {
            "key": center.key,
            "name": center.name,
            "position": [center.longitude, center.latitude],
            "colour": palette.colour_of(center),
            "shown": "handle" if handle else "ring" if self.others else None,
            "serving": serving,
            "today": center.today,
            "guessed": center.guessed,
            "near": near,
        }


def network_scene(study: Study, serving: Sequence[int], assignment: Ints, **options: Any) -> Scene:
    units = Units.of(study.assumptions)
    if study.assumptions.by_road:
        unreached = np.flatnonzero(route_flags(study, np.asarray(assignment)).no_route)
        options = {"by_road": study, "flagged": unreached[:_MOST_FLAGGED].tolist(), **options}
    # A plant that is one of today's centers needs no second label.
    marked = {center.as_plant() for center in study.centers if center.today}
    return Scene(
        study.branches, study.centers, serving, np.asarray(assignment),
        plants=[plant for plant in study.plants if plant not in marked],
        units=units, **options,
    )  # fmt: skip
