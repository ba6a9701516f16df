"""Dates as people and programs write them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from mfa.basics.arrays import Ints
from mfa.basics.text import fold
from mfa.reading.coding import coded
from mfa.reading.vocabulary import MONTHS

# Days are ordinals, as in `date.toordinal`.
UNDATED = 0
# 1900, 1970 and 9999 are what programs write for “no date”.
_YEARS = range(1971, 2100)
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()
_UNIX_EPOCH = date(1970, 1, 1).toordinal()
_MONTH_NUMBERS = {name: number for number, names in enumerate(MONTHS, 1) for name in names}
_TIME = r"(?:[T ,_]+|:)[0-9]{1,2}[:h][0-9]{2}.*$"
_THREE_NUMBERS = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d{2})\.?")
_YEAR_FIRST = re.compile(r"(\d{4})\D{1,2}(\d{1,2})\D{1,2}(\d{1,2})\D?")
_YEAR_LAST = r"^([0-9]{1,2})([0-9]{2})((?:19|20)[0-9]{2})$"
_NUMBERED = {"q": "quarter", "t": "quarter", "qtr": "quarter", "quarter": "quarter"}
_NUMBERED |= dict.fromkeys(("w", "wk", "kw", "cw", "week", "s", "semana", "semaine"), "week")
_NUMBERED |= {"m": "month", "p": "month"}
_MOST_SPELLINGS = 100_000


class Day(NamedTuple):
    ordinal: int
    # What the text names: a day, or the week, month, quarter or year that starts on it.
    unit: str = "day"


class Dates(NamedTuple):
    days: Ints
    unit: str
    # The days read month first, where nothing shows that `days` are rightly read day first.
    month_first: Ints | None = None

    @property
    def share_dated(self) -> float:
        return float((self.days != UNDATED).mean()) if self.days.size else 0.0


def parse_dates(texts: pd.Series[str], order: str | None = None, *, numbers: bool) -> Dates:
    """`numbers` admits bare numbers, such as 20240131, 2024 and a spreadsheet's 45322."""
    codes, distinct = coded(_without_times(texts))
    if numbers:
        distinct = distinct.str.replace(_YEAR_LAST, r"\1/\2/\3", regex=True)
    spellings = distinct.tolist()[:_MOST_SPELLINGS]
    proven = _proven_orders(spellings)

    def read(otherwise: str) -> list[Day]:
        return [_day(text, order, proven, otherwise, numbers) for text in spellings]

    def ordinals(days: list[Day]) -> Ints:
        found = np.full(len(distinct), UNDATED)
        found[: len(days)] = [day.ordinal for day in days]
        return found[codes]

    days, others = read("day-first"), read("month-first")
    units = Counter(day.unit for day in days if day.ordinal != UNDATED)
    unit = units.most_common(1)[0][0] if units else "day"
    return Dates(ordinals(days), unit, None if days == others else ordinals(others))


def _without_times(texts: pd.Series[str]) -> pd.Series[str]:
    # Millions of distinct timestamps are cut far faster than they are searched.
    if len(texts) > 1_000 and texts.str.slice(10, 11).isin([" ", "T", ""]).all():
        texts_cut = texts.str.slice(0, 10)
        if coded(texts_cut).texts.str.fullmatch(r"(\d{4}.\d\d.\d\d|\d\d.\d\d.\d{4})?").all():
            return texts_cut
    texts = texts.str.replace(_TIME, "", regex=True)
    return texts.str.replace(r"^([0-9]{4,8})[.,][0-9]+$", r"\1", regex=True)


def _proven_orders(spellings: list[str]) -> dict[str, str]:
    """By separator, since a spreadsheet rewrites the dates that it understands and no others."""
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for found in filter(None, map(_THREE_NUMBERS.fullmatch, spellings)):
        first, second = int(found[1]), int(found[3])
        if (first > 12) != (second > 12):
            for mark in (found[2], "any"):
                seen[mark]["day-first" if first > 12 else "month-first"] += 1
    return {mark: orders.most_common(1)[0][0] for mark, orders in seen.items()}


def _day(
    text: str, order: str | None, proven: dict[str, str], otherwise: str, numbers: bool
) -> Day:
    try:
        if found := _THREE_NUMBERS.fullmatch(text):
            day, month, mark = int(found[1]), int(found[3]), found[2]
            order = order or proven.get(mark) or proven.get("any")
            order = order or ("day-first" if mark == "." else otherwise)
            if month > 12 or (order == "month-first" and day <= 12):
                day, month = month, day
            read = Day(date(_full_year(found[4]), month, day).toordinal())
        elif text.isascii() and text.isdigit():
            read = _from_number(text) if numbers else Day(UNDATED)
        else:
            read = _from_words(text)
        return read if date.fromordinal(read.ordinal).year in _YEARS else Day(UNDATED)
    except (ValueError, OverflowError):
        return Day(UNDATED)


def _full_year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 70 else 1900)


def _from_number(text: str) -> Day:
    match len(text):
        case 4:
            return _start_of("year", int(text), 1)
        case 5 if 30_000 < int(text) < 60_000:
            return Day(_EXCEL_EPOCH + int(text))
        case 6:
            return _start_of("month", int(text[:4]), int(text[4:]))
        case 8 | 14 if int(text[:4]) in _YEARS and int(text[4:6]) <= 12:
            return Day(date(int(text[:4]), int(text[4:6]), int(text[6:8])).toordinal())
        case 10 | 13:
            return Day(_UNIX_EPOCH + int(text[:10]) // 86_400)
    raise ValueError(text)


@lru_cache(maxsize=16_384)
def _from_words(text: str) -> Day:
    if found := _YEAR_FIRST.fullmatch(text):
        return Day(date(*map(int, found.groups())).toordinal())
    parts = re.findall(r"[0-9]+|[^\W0-9]+", fold(text)) if len(text) < 45 else []
    digits = [part for part in parts if part.isdigit()]
    words = [part for part in parts if not part.isdigit()]
    # The last, since a Spanish or French Tuesday is also “mar”.
    month = next((_MONTH_NUMBERS[w] for w in reversed(words) if w in _MONTH_NUMBERS), None)
    if month and len(digits) == 2 and len(words) <= 4:
        day, year = digits[::-1] if len(digits[0]) == 4 else digits
        return Day(date(_full_year(year), month, int(day)).toordinal())
    if month and len(digits) == 1 and len(words) <= 2:
        return _start_of("month", _full_year(digits[0]), month)
    if words == ["fy"] and digits:
        return _start_of("year", _full_year(digits[0]), 1)
    words = [word for word in words if word != "fy"]
    unit = _NUMBERED.get("".join(words)) if words else "month"
    if unit and len(digits) == 2:
        number, year = sorted(digits, key=len)
        if len(year) == 4 or unit == "quarter":
            return _start_of(unit, _full_year(year), int(number))
    raise ValueError(text)


def _start_of(unit: str, year: int, number: int) -> Day:
    if unit == "week":
        if not 0 <= number <= 53:
            raise ValueError(number)
        return Day(date.fromisocalendar(year, 1, 1).toordinal() + 7 * (number - 1), unit)
    return Day(date(year, number * 3 - 2 if unit == "quarter" else number, 1).toordinal(), unit)
