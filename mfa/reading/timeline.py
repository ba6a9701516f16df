"""How much time a set of dates covers."""

from __future__ import annotations

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Ints
from mfa.reading.dates import UNDATED, Dates
from mfa.reading.header_units import Span

_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip


class Timeline(NamedTuple):
    first: date
    # The last day of the last week, month or year, where the dates stand for those.
    last: date
    span: Span
    # What one date stands for.
    bucket: Span

    @property
    def daily(self) -> bool:
        return self.bucket == Span("day")

    def __str__(self) -> str:
        days = self.span.per_year > 4 and self.bucket.period != "month"
        first, last = (
            str(day.year)
            if self.bucket.period == "year"
            else f"{day.day} " * days + f"{_MONTH_NAMES[day.month - 1]} {day.year}"
            for day in (self.first, self.last)
        )
        if first == last:
            return f"{'on' if days else 'in'} {first}"
        return f"from {first} to {last}"


def timeline_of(days: Ints, unit: str) -> Timeline:
    """From the first day to the last, both included. At least one of `days` must be dated."""
    ordinals = np.flatnonzero(np.bincount(days))
    ordinals = ordinals[ordinals != UNDATED]
    dates = [date.fromordinal(day) for day in ordinals.tolist()]
    first, last = dates[0], dates[-1]
    starts = all(day.day == 1 for day in dates)
    ends = all((day + timedelta(1)).day == 1 for day in dates)
    months = np.array([day.year * 12 + day.month for day in dates])
    steps = np.diff(months)
    monthly = len(dates) > 2 and len({day.day for day in dates}) == 1 and (steps == 1).all()
    if unit in _MONTHS_IN or (len(dates) > 1 and (starts or ends)) or monthly:
        step = _MONTHS_IN.get(unit) or int(np.gcd.reduce(steps))
        step = step if step in (3, 6, 12) else 1
        length = int(months[-1] - months[0]) + step
        if ends:
            first = months_after(first, 1 - step)
        else:
            last = months_after(last, step) - timedelta(1)
        if step == 12:
            return Timeline(first, last, Span("year", length // 12), Span("year"))
        return Timeline(first, last, Span("month", length), Span("month", step))
    gap = int(np.gcd.reduce(np.diff(ordinals))) if len(dates) > 2 else 0
    if unit == "week" or (gap and gap % 7 == 0):
        step = gap // 7 if unit != "week" and gap in (14, 28) else 1
        weeks = (last - first).days // 7 + step
        last += timedelta(7 * step - 1)
        return Timeline(first, last, Span("week", weeks), Span("week", step))
    return Timeline(first, last, span_between(first, last + timedelta(1)), Span("day"))


def span_between(first: date, end: date) -> Span:
    """Whole years count as such, so that a leap year is one year."""
    years = end.year - first.year - ((end.month, end.day) < (first.month, first.day))
    if not years:
        return Span("day", (end - first).days)
    start, following = years_after(first, years), years_after(first, years + 1)
    return Span("year", years + (end - start).days / (following - start).days)


def years_after(day: date, years: int) -> date:
    return date(day.year + years, day.month, 1) + timedelta(day.day - 1)


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def likelier_order(dates: Dates) -> tuple[Ints, bool]:
    """The days, where day and month could be either way round, and whether that is in doubt."""
    if dates.month_first is None:
        return dates.days, False
    readings = dates.days, dates.month_first
    lines = [timeline_of(days, dates.unit) for days in readings]
    # 01/02, 01/03, 01/04 are three months more likely than three days.
    if lines[0].daily != lines[1].daily:
        chosen = int(lines[0].daily)
        return readings[chosen], lines[chosen].span.per_year > 2
    one, other = (line.span.per_year for line in lines)
    # A history has its days close together.
    return readings[int(other > one)], abs(one / other - 1) > 0.02
