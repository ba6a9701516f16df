"""Columns that each stand for a period: Jan, Q3, Week 7, 2024 or 13/03/2024."""

from __future__ import annotations

import re
from collections.abc import Sequence

import pandas as pd

from mfa.reading.dates import parse_dates
from mfa.reading.header_units import Span, numbered_period
from mfa.reading.headers import header_words
from mfa.reading.timeline import likelier_order, timeline_of
from mfa.reading.vocabulary import MONTHS

_A_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}[- ][^\W\d]{3,9}[- ]\d{2,4}")
_YEAR_AND_MONTH = re.compile(r"(?:19|20)\d\d[-/_.]?(\d\d)|(\d\d?)[-/.](?:19|20)\d\d")
# Months' short names that are everyday words too.
_ALSO_WORDS = ("set", "out", "ago", "mar", "may", "mai", "gen", "mag", "dec")


def is_year(word: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", word))


def month_named(header: str) -> int | None:
    if numbered := _YEAR_AND_MONTH.fullmatch(header):
        month = int(numbered[1] or numbered[2])
        return month - 1 if 1 <= month <= 12 else None
    words = header_words(header)
    return next((n for n, names in enumerate(MONTHS) if any(w in names for w in words)), None)


def one_period(header: str, *, alone: bool = True) -> Span | None:
    """The length of the period that a header names. `alone`, it has no others to bear it out."""
    if _A_DATE.search(header):
        return None if alone else Span("day")
    if is_year(header):
        return Span("year")
    words = header_words(header)
    doubtful = alone and set(words) & set(_ALSO_WORDS) and not any(map(str.isdigit, words))
    if month_named(header) is not None and not doubtful:
        return Span("month")
    return numbered[0] if (numbered := numbered_period(header)) else None


def series_span(headers: Sequence[str]) -> Span | None:
    """The time that several columns cover together, if each stands for a period."""
    if len(headers) < 2:
        return None
    if all(map(is_year, headers)):
        return Span("year", len(headers))
    found = [match[0] for header in headers if (match := _A_DATE.search(header))]
    if len(found) == len(headers):
        dates = parse_dates(pd.Series(found, dtype="str"), numbers=False)
        if dates.share_dated == 1:
            return timeline_of(likelier_order(dates)[0], dates.unit).span
    periods = set()
    for header in headers:
        month = month_named(header)
        if not (own := numbered_period(header) if month is None else (Span("month"), month)):
            return None
        # Jan-23 and Jan-24 are two months.
        years = [w for w in header_words(header) if is_year(w) or (w.isdigit() and len(w) == 2)]
        periods.add((own, tuple(years if month is not None else filter(is_year, years))))
    kinds = {own[0] for own, _ in periods}
    if len(kinds) > 1:
        return None
    (each,) = kinds
    return Span(each.period, each.length * len(periods))
