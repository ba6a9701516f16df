"""Which columns say when a line happened, and the time that the lines cover."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from mfa.basics.arrays import Flags, Ints
from mfa.basics.errors import InputError
from mfa.basics.text import count, quote
from mfa.reading import vocabulary as v
from mfa.reading.coding import coded, combinations
from mfa.reading.dates import UNDATED, Dates, parse_dates
from mfa.reading.findings import Findings
from mfa.reading.header_units import Span, period_listed, span_named
from mfa.reading.headers import header_words, mentions
from mfa.reading.options import Answer, ReadOptions, asked_headers
from mfa.reading.table import Table, filled, matching, rows_text
from mfa.reading.timeline import Timeline, likelier_order, timeline_of, years_after

_PLAIN = (*v.DATE, *v.PERIOD, "time", "created", "at", "on", "key", "id", "of", "de", "utc")
_ONE_TO_13 = "0*(?:[1-9]|1[0-3])"
_WITHOUT_YEAR = r"\d\d?[-/](?:\d\d?|[A-Za-z]{3})(?: .*)?"
_SHORTEST_WEEKS = 4
# Strays are at most this share of the lines, at either end.
_STRAY_SHARE = 0.01
_ENOUGH_FOR_A_GAP = 50
_WHOLE_YEARS = (4, 12, 13, 52, 53)


@dataclass(frozen=True)
class Dating:
    """One column of dates, or columns that name periods, such as Year and Month."""

    headers: tuple[str, ...]
    named_periods: bool = False
    # The header itself says that this is the date of an order or a shipment.
    certain: bool = False


@dataclass(frozen=True, eq=False)
class Coverage:
    # The lines inside the span.
    counted: Flags
    span: Span | None
    timeline: Timeline | None = None
    days: Ints | None = None
    # The file names the period of each line, as under “Month” or “Weekly demand”.
    in_parts: bool = False


def find_dating(
    table: Table, options: ReadOptions, taken: set[str], *, may_be_elsewhere: bool = False
) -> Dating | None:
    elsewhere = bool(table.sheet) and not set(asked_headers("date", options)) <= set(table.headers)
    if elsewhere and may_be_elsewhere:
        return None
    if (chosen := table.chosen("date", options)) is not None:
        named = len(chosen) > 1 or any(
            period_listed(h) and _sampled(table, h).share_dated < 0.5 for h in chosen
        )
        return Dating(chosen, named, certain=True) if chosen else None
    free = [h for h in table.headers if h not in taken and not _is_a_milestone(h)]
    found = {h: dates for h in free if (dates := _sampled(table, h)).share_dated >= 0.8}

    def rank(header: str) -> tuple[bool, bool, bool, int]:
        gappy = bool(filled(table.sample(header)).mean() < 0.9)
        return found[header].unit != "day", gappy, mentions(header, v.PLANNED), _sureness(header)

    best = min(found, key=rank, default=None)
    periods = [h for h in free if period_listed(h) and filled(table.sample(h)).any()]
    if [period_listed(header) for header in periods] == [Span("year")]:
        periods += [
            h for h in free if _period_of(h) and matching(table.sample(h), _ONE_TO_13).all()
        ]
    if best and not (found[best].unit == "year" and set(periods) - {best}):
        return Dating((best,), certain=_sureness(best) < 2)
    periods = periods or [
        h for h in free
        if mentions(h, (*v.DATE, *v.PERIOD)) and _sureness(h) < 3 and filled(table.sample(h)).any()
    ][:1]  # fmt: skip
    timed = (h for h in free if _says_date(h) and matching(table.sample(h), _WITHOUT_YEAR).all())
    periods = periods or list(timed)[:1]
    return Dating(tuple(periods), named_periods=True) if periods else None


def mentions_time(header: str) -> bool:
    return _says_date(header) or span_named(header) is not None


def _is_a_milestone(header: str) -> bool:
    """A trip or a week has a start too, and that does date a line."""
    starts = mentions(header, ("start", "begin", "end", "inicio", "debut", "beginn"))
    of_a_line = mentions(header, ("trip", "load", "time", *v.PERIOD)) or span_named(header)
    return mentions(header, v.MILESTONES) or (starts and not of_a_line)


def _period_of(header: str) -> Span | None:
    """Beside a year, a fiscal period is a month."""
    fiscal = set(header_words(header)) - {"fiscal", "posting", "no"} in [
        {word} for word in v.PERIOD
    ]
    return period_listed(header) or (Span("month") if fiscal else None)


def _sureness(header: str) -> int:
    if mentions(header, (*v.ORDERS, "ordered", "invoiced", "sold")):
        return 0
    if mentions(header, v.SHIPMENTS):
        return 1
    return 2 if period_listed(header) or set(header_words(header)) <= set(_PLAIN) else 3


def _says_date(header: str) -> bool:
    return bool(period_listed(header)) or mentions(header, (*v.DATE, *v.PERIOD, "time", "fy"))


def _sampled(table: Table, header: str) -> Dates:
    cells = table.sample(header)
    cells = cells[filled(cells)]
    cells = cells.iloc[:: max(len(cells) // 60, 1)]
    # Part numbers such as 2021-07 or 10-11-12 pass for dates, but not under such a header.
    coded_thing = mentions(header, (*v.ID, *v.PRODUCT, *v.POSTCODE, *v.CONTACT))
    unlikely = not _says_date(header) and (coded_thing or not cells.str.contains(r"\d\D+\d").any())
    if unlikely or cells.empty:
        return Dates(np.zeros(0, np.int64), "day")
    dates = parse_dates(_as_weeks(cells, header), numbers=_says_date(header))
    return dates if _says_date(header) or dates.unit == "day" else Dates(dates.days[:0], "day")


def _as_weeks(texts: pd.Series[str], header: str) -> pd.Series[str]:
    """Under “Week”, 2024-05 is no month."""
    if period_listed(header) != Span("week"):
        return texts
    return texts.str.replace(r"^(\d{4})\D?(\d\d?)$", r"\1-W\2", regex=True)


def coverage_of(
    findings: Findings,
    dating: Dating | None,
    counted: Flags,
    each: Span | None,
    options: ReadOptions,
) -> Coverage:
    """`each` is what the demand's header says of one line."""
    if dating is None:
        return Coverage(counted, each)
    findings.use("date", *dating.headers)
    dates = _dates(findings, dating, options)
    if dates is None:
        return _by_named_periods(findings, dating, counted, each, options)
    days, doubtful = likelier_order(dates)
    if doubtful and not options.demand_period:
        _ask_order(findings, dating, dates)
    undated = (days == UNDATED) & counted & findings.usable
    counted, timeline = _within_span(findings, days, dates.unit, counted, options)
    if undated.any():
        fate = "counted" if counted[undated].any() else "left out"
        findings.notes.append(
            f"{count(int(undated.sum()), 'line')} with no date that can be read {fate}: "
            f"{rows_text(findings.table.rows[undated])}."
        )
    span, listed = timeline.span, any(map(period_listed, dating.headers))
    distinct = int(np.count_nonzero(np.bincount(days[counted])[UNDATED + 1 :]))
    if each and timeline.daily and each != Span("day"):
        return Coverage(counted, Span(each.period, each.length * distinct), in_parts=True)
    if dating.named_periods and not timeline.daily:
        span = Span(timeline.bucket.period, timeline.bucket.length * distinct)
    elif each and each.per_year != timeline.bucket.per_year:
        span = Span(each.period, each.length * distinct)
    return Coverage(counted, span, timeline, days, in_parts=listed or each is not None)


def _dates(findings: Findings, dating: Dating, options: ReadOptions) -> Dates | None:
    table = findings.table
    if not dating.named_periods:
        (header,) = dating.headers
        codes, texts = coded(table.cells[header])
        dates = parse_dates(_as_weeks(texts, header), options.date_order, numbers=True)
        if not dates.share_dated:
            raise InputError(f"{quote(header)} holds no dates. Choose another column, or none.")
    else:
        by_span = {_period_of(header): header for header in dating.headers}
        parts = [by_span.get(Span(period)) for period in ("day", "month", "year")]
        if not (parts[1] and parts[2]) or (Span("week") in by_span and not parts[0]):
            return None
        columns = [coded(table.cells[header]) for header in parts if header]
        codes, firsts = combinations((column.codes for column in columns), len(table))
        pieces = (column.texts.to_numpy()[column.codes[firsts]] for column in columns)
        texts = pd.Series([" ".join(each) for each in zip(*pieces, strict=True)], dtype="str")
        dates = parse_dates(texts, "day-first", numbers=False)
        if dates.share_dated < 0.9:
            return None
    other = None if dates.month_first is None else dates.month_first[codes]
    return Dates(dates.days[codes], dates.unit, other)


def _by_named_periods(
    findings: Findings, dating: Dating, counted: Flags, each: Span | None, options: ReadOptions
) -> Coverage:
    """Periods such as Jan or Week 3 cannot be put in order, but they can be counted."""
    columns = [coded(findings.table.cells[header]) for header in dating.headers]
    named = counted & filled(columns[0].texts)[columns[0].codes]
    number = len(combinations((column.codes[named] for column in columns), int(named.sum()))[1])
    spans = [span for header in dating.headers if (span := period_listed(header))]
    each = max(spans, key=lambda span: span.per_year) if spans else each
    if each == Span("day") and len(columns) == 1 and matching(columns[0].texts, r"\d{1,5}").all():
        # Days that are numbered past a month's count on through those without a line.
        numbered = columns[0].texts.astype(int)
        number = int(numbered.max() - numbered.min()) + 1 if numbered.max() > 31 else number
    if each and number:
        return Coverage(counted, Span(each.period, each.length * number), in_parts=True)
    if number > 1 and number not in _WHOLE_YEARS and not options.demand_period:
        findings.ask(
            f"{quote(dating.headers[0])} has {number:,} values, such as "
            f"{quote(columns[0].texts.iloc[0])}, that cannot be read as dates. How long do all "
            "the lines cover together?",
            *(Answer(f"A {each}", {"demand_period": each}) for each in ("year", "month", "week")),
        )
    return Coverage(counted, None)


def _ask_order(findings: Findings, dating: Dating, dates: Dates) -> None:
    assert dates.month_first is not None
    one, other = (timeline_of(days, dates.unit) for days in (dates.days, dates.month_first))
    findings.ask(
        f"In {quote(dating.headers[0])}, does the day or the month come first? The lines run "
        f"either {one} or {other}.",
        Answer("Day first", {"date_order": "day-first"}),
        Answer("Month first", {"date_order": "month-first"}),
    )


def _within_span(
    findings: Findings, days: Ints, unit: str, counted: Flags, options: ReadOptions
) -> tuple[Flags, Timeline]:
    dated = counted & (days != UNDATED)
    if not dated.any():
        raise InputError("No line that counts has a date. Choose another column, or none.")
    whole = timeline_of(days[dated], unit)
    if options.span == "last-12-months":
        start, inside, timeline = years_after(whole.last + timedelta(1), -1), counted, whole
        if whole.first < start:
            # The whole year counts, though its first days may have no line.
            inside = counted & (days >= start.toordinal())
            timeline = whole._replace(first=start, span=Span("year"))
    else:
        inside = counted & (_without_strays(days, dated) | ~dated)
        strays = findings.table.rows[counted & ~inside]
        if strays.size and not (options.span or options.demand_period):
            findings.ask(
                f"The lines run {whole}, but all except {strays.size:,} "
                f"({rows_text(strays)}) fall {timeline_of(days[inside], unit)}. Counting the "
                "whole time lowers the yearly demand.",
                Answer("Leave the strays out", {"span": "without-strays"}),
                Answer("Count the whole time", {"span": "all"}),
            )
        elif not (options.span or options.demand_period):
            _question_gap(findings, days[dated], whole)
        inside = inside if options.span == "without-strays" else counted
        timeline = timeline_of(days[inside], unit) if options.span == "without-strays" else whole
    if left := int((counted & ~inside).sum()):
        findings.notes.append(f"{count(left, 'line')} outside that time left out, as you chose.")
    return inside, timeline


def _question_gap(findings: Findings, days: Ints, whole: Timeline) -> None:
    """No season is a whole year long, so an export is probably missing."""
    seen = np.flatnonzero(np.bincount(days))
    empty = np.diff(seen) - 365 / whole.bucket.per_year
    if len(days) >= _ENOUGH_FOR_A_GAP and (empty >= 360).any():
        last, following = (date.fromordinal(int(day)) for day in seen[empty.argmax() :][:2])
        findings.ask(
            f"The lines run {whole}, but there is none between {last} and {following}. Counting "
            "that time lowers the yearly demand.",
            Answer("Take the last twelve months", {"span": "last-12-months"}),
            Answer("Count the whole time", {"span": "all"}),
        )


def _without_strays(days: Ints, dated: Flags) -> Flags:
    """A few mistyped years stretch the span, which would thin out everyone's demand."""
    running = np.cumsum(np.bincount(days[dated]))
    few = max(int(running[-1] * _STRAY_SHARE), int(running[-1] >= 20))
    low, high = np.searchsorted(running, [few + 1, running[-1] - few])
    margin = max((high - low) // 4, 31)
    inside: Flags = (days >= low - margin) & (days <= high + margin)
    return inside


def question_short_span(findings: Findings, span: Span, options: ReadOptions) -> None:
    if span.per_year > 365 / (7 * _SHORTEST_WEEKS) + 1e-9:
        findings.doubt(
            options, "short-span",
            f"The dates cover only {span}, which was multiplied by {span.per_year:,.1f} to make "
            "a year. Is that time typical?",
            "Yes, scale it to a year",
            Answer("No, the figures are a year's", {"demand_period": "year"}),
            Answer("No, they are a month's", {"demand_period": "month"}),
        )  # fmt: skip
