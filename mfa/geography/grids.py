"""National grids: from eastings and northings to degrees, and which grid they are likely in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.errors import InputError
from mfa.basics.sphere import unit_vectors
from mfa.basics.text import quote
from mfa.geography.land import in_range, near_a_town, on_land
from mfa.geography.towns import main_country

# By EPSG number. Any other can be named, but is not suggested.
_NATIONAL = {
    27700: "British National Grid", 2157: "Irish Transverse Mercator", 29903: "Irish Grid",
    2154: "Lambert-93", 27572: "Lambert II étendu", 28992: "Dutch RD", 31370: "Belgian Lambert 72",
    2056: "Swiss LV95", 21781: "Swiss LV03", 31466: "Gauss-Krüger zone 2",
    31467: "Gauss-Krüger zone 3", 31468: "Gauss-Krüger zone 4", 31287: "Austria Lambert",
    25832: "ETRS89 UTM zone 32", 25833: "ETRS89 UTM zone 33", 25830: "ETRS89 UTM zone 30",
    25831: "ETRS89 UTM zone 31", 3763: "Portugal TM06", 3003: "Gauss-Boaga west",
    3004: "Gauss-Boaga east", 2180: "Poland CS92", 5514: "Krovak", 23700: "Hungarian EOV",
    3006: "SWEREF 99", 3067: "Finland TM35", 2100: "Greek Grid", 2039: "Israeli TM Grid",
    2193: "New Zealand TM", 3414: "Singapore SVY21", 2326: "Hong Kong 1980", 6372: "Mexico LCC",
    3857: "Web Mercator",
}  # fmt: skip
_UTM = {
    base + zone: f"UTM zone {zone}{half}"
    for base, half in ((32600, "N"), (32700, "S"))
    for zone in range(1, 61)
}
_MARGIN_DEGREES = 1.5


class LikelyGrid(NamedTuple):
    code: str
    name: str
    country: str


def to_degrees(grid: str, east: Floats, north: Floats) -> tuple[Floats, Floats]:
    """Latitude and longitude, or NaN. `grid` is an EPSG code, such as 27700 or EPSG:27700."""
    import pyproj  # Slow to load, and seldom needed.

    names = {name.casefold(): code for code, name in (_NATIONAL | _UTM).items()}
    try:
        number = names.get(grid.casefold()) or int(grid.upper().removeprefix("EPSG:"))
        system = pyproj.CRS.from_epsg(number)
        if not system.is_projected:
            raise ValueError(grid)
        convert = pyproj.Transformer.from_crs(system, 4326, always_xy=True)
    except (ValueError, pyproj.exceptions.ProjError) as error:
        raise InputError(
            f"{quote(grid)} is no map grid. Give its EPSG code, such as EPSG:27700."
        ) from error
    longitude, latitude = np.array(convert.transform(east.tolist(), north.tolist()))
    valid = in_range(latitude, longitude)
    return np.where(valid, latitude, np.nan), np.where(valid, longitude, np.nan)


def likely_grids(east: Floats, north: Floats, country: str | None = None) -> list[LikelyGrid]:
    """Those that put the points on land and near towns, inside the area that they are made for."""
    import pyproj

    merit = {}
    for number, name in (_NATIONAL | _UTM).items():
        system = pyproj.CRS.from_epsg(number)
        # Leaving out the change of datum is far quicker, and near enough to judge by.
        longitude, latitude = np.array(
            pyproj.Proj(system)(east.tolist(), north.tolist(), inverse=True)
        )
        if not (area := system.area_of_use) or not in_range(latitude, longitude).all():
            continue
        inside = _between(area.west, longitude, area.east) & _between(
            area.south, latitude, area.north
        )
        if (inside & on_land(latitude, longitude)).mean() >= 0.8:
            found = LikelyGrid(
                f"EPSG:{number}", name, main_country(unit_vectors(latitude, longitude))
            )
            national = number in _NATIONAL and number != 3857
            settled = float(near_a_town(latitude, longitude).mean())
            merit[found] = settled + 0.3 * national + (found.country == country)
    return sorted(merit, key=lambda grid: -merit[grid])


def _between(low: float, values: Floats, high: float) -> Flags:
    return (values >= low - _MARGIN_DEGREES) & (values <= high + _MARGIN_DEGREES)
