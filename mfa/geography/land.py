"""Whether points lie where branches could: on land, and near people."""

from __future__ import annotations

from functools import cache

import numpy as np

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.geography.towns import GEOGRAPHY_FOLDER, towns

_SETTLED_CELL_DEGREES = 0.08


def _cells(shape: tuple[int, ...], latitude: Floats, longitude: Floats) -> tuple[Ints, Ints]:
    rows, columns = shape
    row = np.clip((latitude + 90) / 180 * rows, 0, rows - 1).astype(np.int64)
    return row, ((longitude + 180) / 360 * columns).astype(np.int64) % columns


@cache
def _land() -> Flags:
    with np.load(GEOGRAPHY_FOLDER / "land.npz") as archive:
        grid: Flags = archive["land"]
    return grid


@cache
def _settled() -> Flags:
    """Cells that hold a town, and their neighbours: about 10 to 15 km around it."""
    rows = round(180 / _SETTLED_CELL_DEGREES)
    grid = np.zeros((rows, 2 * rows), dtype=bool)
    row, column = _cells(grid.shape, *towns()[["latitude", "longitude"]].to_numpy().T)
    for north in (-1, 0, 1):
        for east in (-1, 0, 1):
            grid[np.clip(row + north, 0, rows - 1), (column + east) % (2 * rows)] = True
    return grid


def in_range(latitude: Floats, longitude: Floats) -> Flags:
    return (np.abs(latitude) <= 90) & (np.abs(longitude) <= 180)


def near_a_town(latitude: Floats, longitude: Floats) -> Flags:
    grid = _settled()
    return grid[_cells(grid.shape, latitude, longitude)] & in_range(latitude, longitude)


def on_land(latitude: Floats, longitude: Floats) -> Flags:
    """Generous at the coast, and true of small islands with a town. Antarctica counts as sea."""
    grid = _land()
    land = grid[_cells(grid.shape, latitude, longitude)] & in_range(latitude, longitude)
    return land | near_a_town(latitude, longitude)
