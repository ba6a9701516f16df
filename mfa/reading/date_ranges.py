"""The time that a list's totals cover, where a header, a title or two columns give its ends."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, timedelta

import pandas as pd

from mfa.basics.text import fold
from mfa.reading.dates import UNDATED, parse_dates
from mfa.reading.header_units import Span
from mfa.reading.headers import mentions
from mfa.reading.table import Table
from mfa.reading.timeline import months_after, span_between
from mfa.reading.vocabulary import MILESTONES, MONTHS

# The first day, and the day after the last.
Ends = tuple[date, date]

_MONTH_NUMBERS = {name: number for number, names in enumerate(MONTHS, 1) for name in names}
_TO = r"(?:to|through|thru|until|bis|au?|al|ate|tot)"
_YEAR = r"(?:19|20)\d\d"
_IN_DIGITS = r"(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4})"
_DATES = re.compile(rf"{_IN_DIGITS}\s*(?:[-–—]|{_TO})\s*{_IN_DIGITS}", re.IGNORECASE)
_YEARS = re.compile(rf"(?<!\d)({_YEAR})\s*(?:[-–—]|{_TO})\s*({_YEAR})(?!\d)", re.IGNORECASE)
_IN_WORDS = rf"\b({'|'.join(_MONTH_NUMBERS)})\b(?: (\d\d?)\b)?(?: ({_YEAR}))?"
_MONTHS = re.compile(rf"{_IN_WORDS} (?:{_TO} )?{_IN_WORDS}")
_HALF = re.compile(rf"\b(?:h([12])|([12])h)\b(?: ({_YEAR}))?")
_ANY_YEAR = 2001


def span_of_ranges(texts: Sequence[str]) -> Span | None:
    """From the earliest to the latest, if each text names a range."""
    found = list(filter(None, map(_ends_in, texts)))
    if not found or len(found) < len(texts):
        return None
    return _span((min(first for first, _ in found), max(end for _, end in found)))


def span_of_from_and_to(table: Table) -> Span | None:
    """A report may repeat its period on every row."""

    def only_value(words: tuple[str, ...]) -> str:
        headers = (h for h in table.headers if mentions(h, words) and not mentions(h, MILESTONES))
        return next(
            (table.sample(h).iloc[0] for h in headers if table.sample(h).nunique() == 1), ""
        )

    ends = _days(only_value(("start", "from", "begin", "von")), only_value(("end", "to", "bis")))
    return ends and _span(ends)


def _span(ends: Ends) -> Span | None:
    first, end = ends
    months = (end.year - first.year) * 12 + end.month - first.month
    if end <= first:
        return None
    whole_months = first.day == end.day == 1 and months % 12
    return Span("month", months) if whole_months else span_between(first, end)


def _ends_in(text: str) -> Ends | None:
    if found := _DATES.search(text):
        return _days(found[1], found[2])
    # 2023-2024 is more often one financial year than two.
    if (found := _YEARS.search(text)) and int(found[2]) - int(found[1]) > 1:
        return date(int(found[1]), 1, 1), date(int(found[2]) + 1, 1, 1)
    if found := _HALF.search(fold(text)):
        first = date(int(found[3] or _ANY_YEAR), 6 * int(found[1] or found[2]) - 5, 1)
        return first, months_after(first, 6)
    try:
        return (found := _MONTHS.search(fold(text))) and _in_words(*found.groups())
    except ValueError:
        return None


def _in_words(
    month: str, day: str, year: str, last_month: str, last_day: str, last_year: str
) -> Ends:
    # The 23 of “Jan 23 - Jun 24” is a year, unless a year follows.
    if not last_year and day and last_day:
        year, last_year, day, last_day = f"20{day:0>2}", f"20{last_day:0>2}", "", ""
    one, other = _MONTH_NUMBERS[month], _MONTH_NUMBERS[last_month]
    last = date(int(last_year or year or _ANY_YEAR), other, int(last_day or 1))
    first = date(int(year or last.year - (one > other)), one, int(day or 1))
    return first, last + timedelta(1) if last_day else months_after(last, 1)


def _days(first: str, last: str) -> Ends | None:
    """None if it matters whether the day or the month comes first, and nothing shows which."""
    dates = parse_dates(pd.Series([first, last], dtype="str"), numbers=False)
    if UNDATED in dates.days or dates.unit != "day" or dates.month_first is not None:
        return None
    return date.fromordinal(int(dates.days[0])), date.fromordinal(int(dates.days[1]) + 1)
