"""The two geometries. Points are columns: (2, n) on the plane, (3, n) on the unit sphere."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from mfa.basics.arrays import Floats

# Closer points are one place, such as a pole given with two longitudes.
SAME_PLACE = 1e-14


class Space(Protocol):
    # The work of one distance, relative to the plane's.
    work: float

    def distance(self, origins: Floats, points: Floats) -> Floats:
        """Pair by pair, broadcasting over every axis but the first."""

    def offsets(self, origins: Floats, points: Floats) -> tuple[Floats, Floats]:
        """Each point on a flat map true in bearing and distance from its origin; that distance."""

    def moved(self, origins: Floats, offsets: Floats) -> Floats:
        """The points with these offsets."""


def lengths(vectors: Floats) -> Floats:
    length: Floats = np.sqrt(np.einsum("i...,i...->...", vectors, vectors))
    return length


class Plane:
    work = 1.0

    def distance(self, origins: Floats, points: Floats) -> Floats:
        return lengths(points - origins)

    def offsets(self, origins: Floats, points: Floats) -> tuple[Floats, Floats]:
        offsets = points - origins
        return offsets, lengths(offsets)

    def moved(self, origins: Floats, offsets: Floats) -> Floats:
        return origins + offsets


class Sphere:
    """Distances are angles in radians."""

    work = 2.0

    def distance(self, origins: Floats, points: Floats) -> Floats:
        return _arc(lengths(points - origins))

    def offsets(self, origins: Floats, points: Floats) -> tuple[Floats, Floats]:
        tangents = points - origins
        chord = lengths(tangents)
        tangents += origins * (chord * chord / 2)
        arc = _arc(chord)
        # An antipode has no bearing, and its tangent is rounding noise that must not be stretched.
        tangents *= arc / np.maximum(lengths(tangents), 1e-9 * arc + 1e-300)
        return tangents, arc

    def moved(self, origins: Floats, offsets: Floats) -> Floats:
        arc = lengths(offsets)
        points = origins * np.cos(arc) + offsets * np.sinc(arc / np.pi)
        return points / lengths(points)


def _arc(chord: Floats) -> Floats:
    arc: Floats = 2 * np.arcsin(np.minimum(chord / 2, 1.0))
    return arc
