"""A chart as data, so that Plotly and PowerPoint draw the same thing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from mfa.study.units import Units


@dataclass(frozen=True)
class Series:
    """A band, and a bar that floats, run from `base` to `y`. A None leaves a gap."""

    name: str
    x: Sequence[float] | Sequence[str]
    y: Sequence[float | None]
    colour: str
    style: Literal["line", "dashed", "dotted-line", "band", "bar", "tick"] = "line"
    base: Sequence[float] | None = None
    # For bars: a colour and a label for each.
    colours: Sequence[str] | None = None
    labels: Sequence[str] | None = None


@dataclass(frozen=True)
class Marker:
    x: float
    y: float
    label: str


@dataclass(frozen=True)
class Chart:
    """The title states the finding. `sideways` bars list their categories from the top."""

    title: str
    x_title: str
    y_title: str
    series: tuple[Series, ...]
    units: Units
    y_kind: Literal["money", "share", "number"] = "money"
    markers: tuple[Marker, ...] = ()
    sideways: bool = False
    from_zero: bool = True


def round_step(least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(each * power for each in (1, 2, 5, 10) if each * power >= least * (1 - 1e-9))
