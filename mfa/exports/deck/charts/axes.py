"""A chart's two axes: their range, ticks and number format."""

from __future__ import annotations

import math
from dataclasses import dataclass

from mfa.exports.deck.charts import markup
from mfa.exports.deck.charts.markup import node, settings
from mfa.exports.workbook.formats import literal
from mfa.report import palette
from mfa.report.chart import Chart, round_step
from mfa.study.units import MINUS

ACROSS, VALUES = 1001, 1002
_SUFFIXES = ("", "k", "M", "B", "T")


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    step: float
    # The share of the data's span that is kept free for labels. If none, PowerPoint sets the range.
    room: float

    @classmethod
    def of(cls, chart: Chart) -> Scale:
        ends = [v for s in chart.series for v in (*s.y, *(s.base or ())) if v is not None]
        ends += [0.0] * (chart.from_zero or not ends)
        low, high = min(ends), max(ends)
        span = high - low or abs(high) or 1.0
        labelled = any(series.labels for series in chart.series)
        room = (0.3 if chart.sideways else 0.1) if labelled else 0.0
        if low < 0 or not chart.from_zero:
            low -= room * span
        high = max(high + room * span, low + span)
        step = round_step((high - low) / (5 if chart.sideways else 7))
        step = max(step, 1.0) if chart.y_kind == "number" else step
        return cls(math.floor(low / step) * step, math.ceil(high / step) * step, step, room)


def value_axis(chart: Chart, scale: Scale, *, between: bool) -> str:
    pinned = bool(scale.room)
    from_zero = 0 if chart.from_zero and scale.low == 0 else None
    limits = settings(
        orientation="minMax",
        max=scale.high if pinned or chart.y_kind == "share" else None,
        min=scale.low if pinned else from_zero,
    )
    grid = node("majorGridlines", node("spPr", markup.stroke(palette.GRID, 0.75)))
    return node(
        "valAx",
        settings(axId=VALUES),
        node("scaling", limits),
        settings(delete=0, axPos="b" if chart.sideways else "l"),
        grid,
        _title(chart.y_title, upright=not chart.sideways),
        markup.number_format(_value_format(chart, scale)),
        _ticks(markup.NO_LINE, "nextTo"),
        # Sideways categories run downwards, which puts the last of them at the bottom.
        settings(crossAx=ACROSS, crosses="max" if chart.sideways else "autoZero"),
        settings(crossBetween="between" if between else "midCat"),
        settings(majorUnit=scale.step if pinned or scale.step <= 1 else None),
    )


def category_axis(chart: Chart, base: float) -> str:
    categories = chart.series[0].x
    skip = 1 if isinstance(categories[0], str) else round(round_step(max(len(categories) / 21, 1)))
    orientation = "maxMin" if chart.sideways else "minMax"
    return node(
        "catAx",
        # LibreOffice skips crowded labels only if they are turned, here by 1/60,000 of a degree.
        _across(chart, settings(orientation=orientation), turn=int(skip > 1)),
        settings(crossesAt=base) if base else settings(crosses="autoZero"),
        settings(auto=0, lblAlgn="ctr", lblOffset=100, tickLblSkip=skip, noMultiLvlLbl=0),
    )


def number_axis(chart: Chart) -> str:
    xs = [float(x) for series in chart.series for x in series.x]
    low, high = min(xs), max(max(xs), min(xs) + 1)
    step = round_step((high - low) / 16)
    step = max(step, 1.0) if all(x.is_integer() for x in xs) else step
    return node(
        "valAx",
        _across(chart, settings(orientation="minMax", max=high, min=low)),
        settings(crosses="autoZero", crossBetween="midCat", majorUnit=step),
    )


def _across(chart: Chart, limits: str, turn: int = 0) -> str:
    return "".join([
        settings(axId=ACROSS),
        node("scaling", limits),
        settings(delete=0, axPos="l" if chart.sideways else "b"),
        _title(chart.x_title, upright=chart.sideways),
        markup.number_format("General"),
        _ticks(markup.stroke(palette.TODAY, 0.75), "low", turn),
        settings(crossAx=VALUES),
    ])  # fmt: skip


def _ticks(line: str, side: str, turn: int = 0) -> str:
    marks = settings(majorTickMark="none", minorTickMark="none", tickLblPos=side)
    return marks + node("spPr", line) + markup.text_style(f'<a:bodyPr rot="{turn}" vert="horz"/>')


def _title(title: str, *, upright: bool) -> str:
    turn = f'rot="{-5_400_000 * upright}" vert="horz"'
    words = markup.rich_text(title, palette.MUTED, body=turn)
    return node("title", words, settings(overlay=0)) if title else ""


def _value_format(chart: Chart, scale: Scale) -> str:
    if chart.y_kind == "share":
        return "0%"
    prefix = literal(chart.units.prefix) if chart.y_kind == "money" else ""
    largest = max(abs(scale.low), abs(scale.high), 1)
    thousands = min(int(math.log10(largest) // 3), len(_SUFFIXES) - 1)
    # Left to itself, PowerPoint may choose the next smaller step than ours.
    finest = scale.step / (1 if scale.room or scale.step <= 1 else 2) / 1000**thousands
    decimals = max(math.ceil(-math.log10(finest) - 1e-9), 0)
    digits = f"#,##0{'.' * bool(decimals)}{'0' * decimals}{',' * thousands}"
    amount = prefix + digits + (literal(_SUFFIXES[thousands]) if thousands else "")
    return f"{amount};{literal(MINUS)}{amount};{prefix}0"
