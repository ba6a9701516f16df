"""Find a postcode, however it is typed, and tell which country a list of them is from."""

from __future__ import annotations

import math
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow.parquet as pq

from mfa.basics.arrays import Floats
from mfa.geography.towns import GEOGRAPHY_FOLDER, towns

POSTCODE_FILE = GEOGRAPHY_FOLDER / "postcodes.parquet"
STEPS_A_DEGREE = 1_000
# Territories that use another country's post.
_ALSO = {
    "US": ("PR", "VI", "GU", "AS", "MP"),
    "FR": ("MC", "GP", "MQ", "GF", "RE", "YT"),
    "GB": ("GG", "JE", "IM"),
    "CH": ("LI",),
    "IT": ("SM", "VA"),
    "FI": ("AX",),
}
# Whole codes of which GeoNames has only the part in brackets.
_LONGER_FORMS = {
    "US": r"(\d{5})\d{4}",
    "CA": r"([A-Z]\d[A-Z])\d[A-Z]\d",
    "NL": r"(\d{4})[A-Z]{2}",
    "IE": r"([A-Z]\d[\dW])[A-Z\d]{4}",
    "MT": r"([A-Z]{3})\d{4}",
    "AR": r"[A-Z](\d{4})(?:[A-Z]{3})?",
    **dict.fromkeys(("GB", "GG", "JE", "IM"), r"([A-Z]{1,2}\d[A-Z\d]?)\d[A-Z]{2}"),
}
_COUNTRY_LETTERS = re.compile(r"[A-Z]{1,3}(?=\d{3,}$)")
_VEHICLE_LETTERS = {
    "A": "AT", "B": "BE", "D": "DE", "E": "ES", "F": "FR", "H": "HU", "I": "IT", "L": "LU",
    "N": "NO", "P": "PT", "S": "SE",
}  # fmt: skip
# How often a real code is missing from GeoNames, and how much a header's language says.
_MISSING = 0.03
_HINT_ODDS = 1_000
_BRAZILIAN_CODES = 1_000_000


class Postcode(NamedTuple):
    latitude: float
    longitude: float
    # False where only its first characters are known.
    exact: bool


class _Country(NamedTuple):
    codes: list[str]
    points: Floats
    # The usual length, where the codes are numbers, and otherwise 0.
    digits: int


@cache
def _row_groups() -> dict[str, int]:
    about = pq.read_metadata(POSTCODE_FILE)
    return {about.row_group(n).column(0).statistics.min: n for n in range(about.num_row_groups)}


def postcode_countries() -> list[str]:
    return list(_row_groups())


@cache
def _country(country: str) -> _Country:
    with pq.ParquetFile(POSTCODE_FILE) as file:
        table = file.read_row_group(_row_groups()[country])
    codes = table["code"].to_pylist()
    points = np.column_stack([table["latitude"], table["longitude"]]) / STEPS_A_DEGREE
    some = codes[:: len(codes) // 50 + 1]
    digits = Counter(len(code) if code.isdigit() else 0 for code in some).most_common(1)[0][0]
    return _Country(codes, points, digits)


def plain_postcode(text: str) -> str:
    """Capitals and digits alone. Empty for what people type when they have no code."""
    text = re.sub(r"[.,]0+$|\s*CEDEX.*", "", text.upper().strip())
    # A ZIP+4 may have lost the zeros of its first part.
    if re.fullmatch(r"\d{4}-\d{4}", text):
        text = f"0{text}"
    code = re.sub("[^A-Z0-9]", "", re.sub(r"(?<=\d\d)[X*]{2,}$", "", text))
    return "" if re.fullmatch(r"0*|9{5,}|NAN?|NULL|NONE", code) else code


def country_prefixed(text: str) -> str | None:
    """The country of D-50667 or FR-69001, as European freight has them."""
    found = re.fullmatch(r"([A-Z]{1,2}) ?- ?[0-9][0-9 -]{2,6}", text.upper().strip())
    country = found and _VEHICLE_LETTERS.get(found[1], found[1])
    return country if country in _row_groups() else None


def _as_listed(code: str, country: str, width: int | None) -> str:
    digits = _country(country).digits
    if country == "US" and code.isdigit() and 7 <= len(code) < 9:
        code = code.zfill(9)
    if country in _LONGER_FORMS and (longer := re.fullmatch(_LONGER_FORMS[country], code)):
        return longer[1]
    if digits:
        code = _COUNTRY_LETTERS.sub("", code, 1)
        # Spreadsheets drop leading zeros.
        if code.isdigit():
            short_form = {"BR": 5, "PT": 4}.get(country, 0)
            return code.zfill(width or (short_form if len(code) <= short_form else digits))
    return code


def area_width(codes: Collection[str], country: str) -> int | None:
    """The length of the codes if all are cut short, as three-digit ZIPs are."""
    if country not in _row_groups() or not codes or not all(code.isdigit() for code in codes):
        return None
    longest = max(map(len, codes))
    return longest if longest <= _country(country).digits - 2 else None


@lru_cache(maxsize=65_536)
def find_postcode(code: str, country: str, width: int | None = None) -> Postcode | None:
    """`code` is plain. One that is not listed gets the middle of those that start like it."""
    if not code or country not in _row_groups():
        return None
    countries = (country, *_ALSO.get(country, ()))
    for each in countries if not width else ():
        known, listed = _country(each), _as_listed(code, country, None)
        at = bisect_left(known.codes, listed)
        if known.codes[at : at + 1] == [listed]:
            return Postcode(known.points[at, 0], known.points[at, 1], exact=True)
    listed = _as_listed(code, country, width)
    return next(filter(None, (_area(listed, each) for each in countries)), None)


def _area(code: str, country: str) -> Postcode | None:
    known = _country(country)
    if known.digits and not (code.isdigit() and len(code) <= known.digits):
        return None
    if country == "BR" and len(code) >= 5:
        # GeoNames has the first code of each municipality's range.
        at = bisect_right(known.codes, code.ljust(8, "0")) - 1
        if at >= 0 and known.codes[at][0] == code[0]:
            return Postcode(known.points[at, 0], known.points[at, 1], exact=False)
    shortest = min(len(code), 3 if known.digits > 4 else 2) if known.digits else len(code) - 1
    for length in range(len(code), max(shortest, 1) - 1, -1):
        start, end = (bisect_left(known.codes, code[:length] + last) for last in ("", "~"))
        if start < end and (known.digits or length > 1):
            north, east = np.median(known.points[start:end], axis=0)
            return Postcode(float(north), float(east), exact=False)
    return None


def likely_countries(codes: Sequence[str], hints: Sequence[str] = ()) -> list[tuple[str, float]]:
    """The countries in which these plain codes can be placed, each with its probability.

    A short list matches by chance in a country that uses most numbers, so a match there says less.
    """
    codes = list(dict.fromkeys(filter(None, codes)))
    some = codes[:: len(codes) // 100 + 1]
    people = towns().groupby("country")["population"].sum()
    territories = {each for several in _ALSO.values() for each in several}
    merit = {}
    for country in postcode_countries() if some else ():
        width = area_width(codes, country)
        if country in territories or (width and country not in hints and country != "US"):
            continue
        found = [find_postcode(code, country, width) for code in some]
        if sum(map(bool, found)) >= 0.6 * len(some):
            prior = max(float(people.get(country, 1)), 1) * (_HINT_ODDS if country in hints else 1)
            chances = (_chance(*each, country, width) for each in zip(some, found, strict=True))
            merit[country] = math.log(prior) + sum(map(math.log, chances))
    best = max(merit.values(), default=0)
    odds = {country: math.exp(value - best) for country, value in merit.items()}
    shares = ((country, value / sum(odds.values())) for country, value in odds.items())
    return sorted(shares, key=lambda each: -each[1])


def _chance(code: str, found: Postcode | None, country: str, width: int | None) -> float:
    """Of meeting this code in a list from that country."""
    known = _country(country)
    by_luck = 10.0 ** -max(len(code), known.digits if not width else 0)
    if not found:
        return by_luck * _MISSING**2
    lost_zeros = len(_as_listed(code, country, width)) - len(code)
    if width:
        return by_luck
    if country == "BR":
        return 1 / _BRAZILIAN_CODES if len(code) > 5 else by_luck * _MISSING
    if not found.exact:
        return by_luck * _MISSING
    return 0.5 ** max(lost_zeros, 0) / len(known.codes)
