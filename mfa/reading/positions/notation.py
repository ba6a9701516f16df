"""The ways in which a coordinate, or a pair of them, is written in a cell."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from mfa.basics.arrays import Floats
from mfa.reading.amounts import PLAIN_NUMBER, to_floats
from mfa.reading.table import filled, matching

_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_SIDE = r"(?:North|South|East|West|[NSEWOL])"
_DEGREES = re.compile(
    rf"""({_SIDE})?\s*([-+])?\s*({_PART})\s*(?:°|º|˚|deg|d|:)?
    (?:\s*(?<![0-9])({_PART})\s*(?:'|′|’|´|m|:)?
    (?:\s*(?<![0-9])({_PART})\s*(?:"|″|”|''|′′|’’|´´)?)?)?\s*({_SIDE})?""",  # noqa: RUF001
    re.VERBOSE | re.IGNORECASE,
)
_DECIMAL = r"([-+]?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)"
_LONGITUDE_FIRST = re.compile(
    rf"(?:SRID=\d+;)?POINT\s*Z?M?\s*\(\s*{_DECIMAL}\s+{_DECIMAL}[-+0-9.\s]*\)"
    rf"|\{{.*?coordinates\W+?\[\s*{_DECIMAL},\s*{_DECIMAL}[^\[]*",
    re.IGNORECASE,
)
_MAP_LINK = re.compile(rf"https?://\S*?(?:@|[?&](?:q|ll|query)=){_DECIMAL},{_DECIMAL}\S*")
_PAIRS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"([0-9][^NSEWOL]*{_SIDE})[\s,;/]*([0-9][^NSEWOL]*{_SIDE})",
        rf"({_SIDE}\s*[0-9][^NSEWOL]*?)[\s,;/]*({_SIDE}\s*[0-9][^NSEWOL]*)",
        r"([^;|]*[.,°º][^;|]*)[;|]([^;|]+)",
        r"([^,]*[.°º][^,]*),([^,]+)(?:,\s*-?[0-9.]+)?",
        r"(-?[0-9]+(?:[.,][0-9]+)?),?\s+(-?[0-9]+(?:[.,][0-9]+)?)",
        r"(-?[0-9]+,[0-9]+),(-?[0-9]+,[0-9]+)",
        r"(-?[0-9]+),([^,]*\.[^,]*|-[0-9]+)",
    )
]
_LONGEST = 300


class Degrees(NamedTuple):
    values: Floats
    # The hemisphere letters that occur. O is read as west (oeste, ouest), though it may be Ost.
    sides: frozenset[str]


class Pairs(NamedTuple):
    first: Degrees
    second: Degrees
    # True if the notation itself says that the latitude is `first`.
    ordered: bool


def parse_degrees(cells: pd.Series[str]) -> Degrees:
    """NaN for what is no coordinate. A comma in a coordinate is always a decimal mark."""
    plain = matching(cells, PLAIN_NUMBER)
    if not plain.all():
        cells = cells.str.replace("[−–]", "-", regex=True).str.replace("^'", "", regex=True)
        cells = cells.str.replace(",", ".")
        # An accountant's negative numbers: (99.13) and 99.13-.
        cells = cells.str.replace(r"^\(?([0-9.]+)[-)]$", r"-\1", regex=True)
        plain = matching(cells, PLAIN_NUMBER)
    values = to_floats(cells, plain)
    others = ~plain & filled(cells)
    if not others.any():
        return Degrees(values, frozenset())
    parsed = [_one_coordinate(text) for text in cells[others].tolist()]
    values[others] = [value for value, _ in parsed]
    return Degrees(values, frozenset(side for _, side in parsed if side))


def _one_coordinate(text: str) -> tuple[float, str]:
    match = _DEGREES.fullmatch(" ".join(text.split())) if len(text) < 40 else None
    if not match:
        return math.nan, ""
    before, sign, *parts, after = match.groups()
    given = [float(part.replace(",", ".")) for part in parts if part]
    side = (before or after or " ")[0].upper().strip()
    contradictory = (before and after) or (sign == "-" and side in ("N", "E", "L"))
    if contradictory or any(part > 60 for part in given[1:]) or any(p % 1 for p in given[:-1]):
        return math.nan, ""
    degrees = sum(part / 60**place for place, part in enumerate(given))
    return -degrees if sign == "-" or side in ("S", "W", "O") else degrees, side


def parse_pairs(cells: pd.Series[str]) -> Pairs:
    split = [_one_pair(text) for text in cells.tolist()]
    first, second = (parse_degrees(pd.Series([p[i] for p in split], dtype="str")) for i in (0, 1))
    both = np.isfinite(first.values) & np.isfinite(second.values)
    ordered = all(pair[2] for pair, known in zip(split, both, strict=True) if known)
    return Pairs(first, second, ordered)


def _one_pair(text: str) -> tuple[str, str, bool]:
    if not text or len(text) > _LONGEST:
        return "", "", False
    if match := _LONGITUDE_FIRST.fullmatch(text):
        return match[2] or match[4], match[1] or match[3], True
    if match := _MAP_LINK.fullmatch(text):
        return match[1], match[2], True
    # Open-data portals put the pair in brackets under the address.
    text = text.rpartition("\n")[2].strip("()[] ").replace("−", "-")
    for number, pattern in enumerate(_PAIRS if len(text) < 80 else ()):
        if match := pattern.fullmatch(text):
            one, other = match[1].strip(), match[2].strip()
            if number < 2 and _one_coordinate(other)[1] in ("N", "S"):
                one, other = other, one
            return one, other, number < 2
    return "", "", False
