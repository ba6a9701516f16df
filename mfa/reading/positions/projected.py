"""Eastings and northings, which become degrees once the user has named their grid."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.text import listing, quote
from mfa.geography import regions
from mfa.geography.grids import likely_grids, to_degrees
from mfa.reading.findings import Findings
from mfa.reading.headers import mentions
from mfa.reading.options import AmbiguousError, Answer, ReadOptions
from mfa.reading.positions import columns
from mfa.reading.positions.names import given_country
from mfa.reading.positions.notation import parse_degrees
from mfa.reading.positions.points import Points
from mfa.reading.table import Table, share

_EAST = ("easting", "eastings", "east", "rechtswert", "ostwert", "este")
_NORTH = ("northing", "northings", "north", "hochwert", "nordwert", "norte")


def projected_columns(table: Table, chosen: tuple[str, ...] = ()) -> tuple[str, ...]:
    """Northing and easting."""
    north, east = ([h for h in table.headers if mentions(h, w)] for w in (_NORTH, _EAST))
    # Sales in the north and east are no position, unless those are the only two of their kind.
    compass = not any(mentions(h, ("south", "west", "sur", "oeste")) for h in table.headers)
    pairs = [*zip(north, east, strict=False)] * compass + columns.headed_pairs(table)
    for pair in [chosen] if len(chosen) == 2 else pairs:
        metres = (np.abs(_numbers(table, header)) for header in pair)
        if all(share(table.sample(pair[0]), (m > 1_000) & (m < 3e7)) > 0.5 for m in metres):
            return tuple(pair)
    return ()


def _numbers(table: Table, header: str) -> Floats:
    return parse_degrees(table.sample(header)).values


def grid_question(
    table: Table, headers: tuple[str, ...], options: ReadOptions, *others: Answer
) -> AmbiguousError:
    north, east = (_numbers(table, header) for header in headers)
    known = np.flatnonzero((np.abs(north) > 1_000) & (np.abs(east) > 1_000))
    known = known[:: len(known) // 60 + 1]
    grids = likely_grids(east[known], north[known], given_country(options))[:4]
    names = [f"{grid.name} ({regions.country_names()[grid.country]})" for grid in grids]
    return AmbiguousError(
        f"{quote(headers[1])} and {quote(headers[0])} look like projected metres. Which grid are "
        "they in? "
        + (f"They fit {listing(names)}. " if grids else "None that is common fits them. ")
        + "Any other can be given by its EPSG code.",
        *(Answer(name, {"grid": grid.code}) for name, grid in zip(names, grids, strict=True)),
        *others,
    )


def read_projected(findings: Findings, headers: tuple[str, ...], grid: str) -> Points:
    north, east = (parse_degrees(findings.table.cells[header]).values for header in headers)
    # A position that was never filled in lies at the grid's corner, far out at sea.
    north[(north == 0) & (east == 0)] = np.nan
    points = Points(*to_degrees(grid, east, north))
    findings.use("latitude", headers[0])
    findings.use("longitude", headers[1])
    findings.notes.append(f"Eastings and northings were converted from {quote(grid)}.")
    if points.share_on_land < 0.5:
        findings.notes.append("Most places fall in the sea. Check the grid.")
    findings.reject(
        ~points.known, headers[0], lambda _: "It has no easting and northing. Type them in metres."
    )
    return points
