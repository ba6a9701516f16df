"""Which columns hold the coordinates: by their headers, or else by their values."""

from __future__ import annotations

from itertools import combinations, product

import numpy as np

from mfa.basics.errors import InputError
from mfa.reading.amounts import is_numeric
from mfa.reading.headers import end_of, header_words, mentions, qualifier, score
from mfa.reading.options import ReadOptions
from mfa.reading.positions.notation import parse_degrees, parse_pairs
from mfa.reading.positions.points import Points
from mfa.reading.table import Table, filled, matching, share
from mfa.reading.vocabulary import CHARGES, MONEY, NOT_A_MEASURE, PROJECTED

_MOST_TRIED = 8
_NARROW = 6
_RATIOS = ("profit", "discount", "tax", "margin", "ratio", "rating", "score", "income", "total")


def _sampled(table: Table, latitude: str, longitude: str) -> Points:
    return Points(*(parse_degrees(table.sample(header)).values for header in (latitude, longitude)))


def _hold_degrees(table: Table, latitude: str, longitude: str) -> bool:
    points = _sampled(table, latitude, longitude)
    either_way = points.valid | points.flipped("swap").valid
    return share(table.sample(latitude), either_way) >= 0.5


def chosen_columns(table: Table, options: ReadOptions) -> tuple[str, ...]:
    """Latitude and longitude, or the one column that holds both, if the user named any."""
    if both := table.chosen("coordinates", options):
        return both[-1:]
    if not (table.chosen("latitude", options) or table.chosen("longitude", options)):
        return ()
    latitude, longitude = (table.pick(role, options) for role in ("latitude", "longitude"))
    if not (latitude and longitude):
        missing = "longitude" if latitude else "latitude"
        raise InputError(f"Choose the {missing} column too. {table.describe_headers()}")
    return tuple(dict.fromkeys((latitude, longitude)))


def headed_pairs(table: Table) -> list[tuple[str, str]]:
    """Columns called latitude and longitude, whatever they hold; then those called y and x."""
    named = product(table.named("latitude")[:4], table.named("longitude")[:4])
    pairs = [(north, east) for north, east in named if north != east]
    pairs.sort(
        key=lambda pair: (
            end_of(pair[0]) != end_of(pair[1]),
            qualifier(pair[0]) != qualifier(pair[1]),
        )
    )
    by_words = {header_words(header): header for header in table.headers}
    for words, north in by_words.items():
        # Joining two tables leaves “zip_x” beside “zip_y”.
        twice = words[-1:] == ("y",) and mentions(north, (*NOT_A_MEASURE, *MONEY))
        twice = twice and not mentions(north, PROJECTED)
        twice = twice or any(score(north, role) for role in ("demand", "town", "id", "name"))
        if ("y" in words or "ycoord" in words) and not twice:
            swap = {"y": "x", "ycoord": "xcoord"}
            if east := by_words.get(tuple(swap.get(word, word) for word in words)):
                pairs.append((north, east))
    return pairs


def columns_by_header(table: Table) -> tuple[str, ...]:
    for north, east in headed_pairs(table):
        if _hold_degrees(table, north, east) and (
            score(north, "latitude") or _on_earth(table, north, east)
        ):
            return north, east
    return ()


def _on_earth(table: Table, north: str, east: str) -> bool:
    """X and y may as well be a drawing's grid."""
    points = _sampled(table, north, east)
    return max(points.share_on_land, points.flipped("swap").share_on_land) >= 0.8


def combined_column(table: Table) -> tuple[str, ...]:
    named = [*table.named("coordinates"), *table.named("latitude")]
    for header in dict.fromkeys([*named, *table.headers]):
        cells = table.sample(header)
        pattern = (
            r"(?s).*[0-9].*[0-9].*"
            if header in named
            else r"(?s).*(?:[.,][0-9]|[°º]).*[,; (].*[0-9].*|POINT.*"
        )
        # 1.200,50 is an amount, though it could be split into two degrees.
        if share(cells, matching(cells, pattern)) < 0.5 or is_numeric(cells):
            continue
        pairs = parse_pairs(cells)
        points = Points(pairs.first.values, pairs.second.values)
        if share(cells, points.valid | points.flipped("swap").valid) >= 0.5:
            return (header,)
    return ()


def columns_by_value(table: Table, *, strictly: bool = False) -> tuple[str, ...]:
    """Two columns of fractions that, one way round or the other, put the rows on land.

    Prices and ratings often would too, so in a wide table, or `strictly`, they must be precise.
    """
    strictly = strictly or len(table.headers) > _NARROW
    candidates = [header for header in table.headers if _could_be_degrees(table, header, strictly)]

    def merit(pair: tuple[str, str]) -> float:
        points = _sampled(table, *pair)
        ways = [way for way in (points, points.flipped("swap")) if way.share_on_land >= 0.7]
        adjacent = table.headers.index(pair[1]) - table.headers.index(pair[0]) == 1
        return max((way.plausibility + 0.1 * adjacent for way in ways), default=0.0)

    best = max(combinations(candidates[:_MOST_TRIED], 2), key=merit, default=None)
    return best if best and merit(best) else ()


def _could_be_degrees(table: Table, header: str, strictly: bool) -> bool:
    if (
        mentions(header, (*NOT_A_MEASURE, *CHARGES, *_RATIOS))
        or score(header, "demand")
        or score(header, "km")
    ):
        return False
    cells = table.sample(header)
    if not filled(cells).any():
        return False
    decimals = 3 if strictly and header not in table.unnamed else 2
    precise = matching(cells, rf".*(?:[.,][0-9]{{{decimals}}}|[°º]).*")
    return share(cells, precise) >= 0.5 and (
        share(cells, np.abs(parse_degrees(cells).values) <= 180) >= 0.8
    )
