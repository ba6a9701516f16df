"""Each style of series in the terms that PowerPoint has: bars, areas, lines and scatters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from mfa.exports.deck.charts import markup
from mfa.exports.deck.charts.axes import ACROSS, VALUES, Scale
from mfa.exports.deck.charts.markup import NO_FILL, NO_LINE, node, settings, stroke
from mfa.exports.deck.charts.sheet import Cells, DataSheet
from mfa.exports.deck.theme import WHITE, solid_fill
from mfa.report import palette
from mfa.report.chart import Chart, Marker, Series

_UNSEEN = node("spPr", NO_FILL, NO_LINE)
_KEEP_COLOUR = settings(invertIfNegative=0)
_LABEL_SIZE = 13
_MOST_CATEGORIES_UNSPACED = 30


class Plots:
    """The series of one chart, with the sheet that holds their numbers."""

    def __init__(self, chart: Chart, scale: Scale) -> None:
        self._chart, self._scale = chart, scale
        self._by_kind: dict[str, list[str]] = defaultdict(list)
        self.sheet = DataSheet()
        # The series that only prop up or label others, and so stay out of the legend.
        self.helpers: list[int] = []
        self.has_categories = isinstance(chart.series[0].x[0], str) or any(
            series.style in ("bar", "band", "tick") for series in chart.series
        )
        bars = [series for series in chart.series if series.style == "bar"]
        bases = {base for series in bars for base in series.base or [0.0]}
        # Bars with one base grow from an axis drawn there. Others stand on unseen bars.
        self._floating = len(bases) > 1
        self.base = bases.pop() if len(bases) == 1 else 0.0
        self.has_bars = bool(bars)
        # A legend lists areas, then bars, then lines, and so they are numbered that way too.
        order = {"band": 0, "bar": 1, "tick": 2}
        for series in sorted(chart.series, key=lambda each: order.get(each.style, 3)):
            self._add_series(series)
        for marker in chart.markers:
            self._add_marker(marker)

    def xml(self) -> str:
        bar_shape = settings(
            barDir="bar" if self._chart.sideways else "col",
            grouping="stacked" if self._floating else "clustered",
        )
        # In percent of a bar's width. A few bars would otherwise be slabs.
        gap = max(55, 360 // len(self._chart.series[0].x))
        around = {
            "area": (settings(grouping="stacked"), ""),
            "bar": (bar_shape, settings(gapWidth=gap, overlap=100)),
            "line": (settings(grouping="standard"), settings(marker=1)),
            "scatter": (settings(scatterStyle="lineMarker"), ""),
        }
        axes = settings(axId=ACROSS) + settings(axId=VALUES)
        return "".join(
            node(f"{kind}Chart", before, settings(varyColors=0), *self._by_kind[kind], after, axes)
            for kind, (before, after) in around.items()
            if kind in self._by_kind
        )

    def _add_series(self, series: Series) -> None:
        name, x, y = series.name, series.x, series.y
        if series.style == "band":
            base = series.base or [0.0] * len(y)
            depth = [None if top is None else top - low for top, low in zip(y, base, strict=True)]
            self._add("area", f"{name}: lower edge", x, base, _UNSEEN, helper=True)
            self._add("area", name, x, depth, node("spPr", solid_fill(series.colour, 0.2), NO_LINE))
        elif series.style == "bar" and self._floating:
            self._add_floating_bars(series)
        elif series.style == "bar":
            size = markup.TYPE_SIZE if self._chart.sideways else _LABEL_SIZE
            self._add("bar", name, x, y, _bar_look(series) + _bar_labels(series, "outEnd", size))
        elif series.style == "tick" and self._chart.sideways:
            # Lines cannot be drawn sideways, so the tick is the end of a hollow bar.
            hollow = node("spPr", NO_FILL, stroke(series.colour, 1.5))
            self._add("bar", name, x, y, hollow + _KEEP_COLOUR)
        else:
            self._add("line" if self.has_categories else "scatter", name, x, y, _line_look(series))

    def _add_floating_bars(self, series: Series) -> None:
        """Positive and negative values stack apart, so a bar across zero is in two parts."""
        name, x, base = series.name, series.x, series.base or [0.0] * len(series.y)
        spans = [sorted((b, b if y is None else y)) for b, y in zip(base, series.y, strict=True)]
        stilts = [max(low, 0) + min(high, 0) for low, high in spans]
        above = [max(high, 0) - max(low, 0) for low, high in spans]
        below = [min(low, 0) - min(high, 0) for low, high in spans]
        self._add("bar", "Starts at", x, stilts, _UNSEEN + _KEEP_COLOUR, helper=True)
        self._add("bar", name, x, above, _bar_look(series))
        if any(below):
            self._add("bar", f"{name}: below zero", x, below, _bar_look(series), helper=True)
        if series.labels:
            # A stacked bar cannot have its label outside, so an unseen one beyond it carries it.
            room = (self._scale.high - self._scale.low) * self._scale.room / 2
            beyond = [room if high > 0 or low == 0 else -room for low, high in spans]
            look = _UNSEEN + _KEEP_COLOUR + _bar_labels(series, "inBase", _LABEL_SIZE)
            self._add("bar", "Room for the label", x, beyond, look, helper=True)

    def _add_marker(self, marker: Marker) -> None:
        xs = [float(x) for x in self._chart.series[0].x]
        along = (marker.x - min(xs)) / (max(xs) - min(xs) or 1)
        # A rising line leaves the upper left free. With no room there, the label clears the line.
        side, lift = ("l", 0.045) if along > 0.25 else ("r", 0.2)
        dot = _symbol("circle", 12, palette.INK, WHITE)
        kind, index, x, y = "scatter", 0, [marker.x], list[float | None]([marker.y])
        if self.has_categories:
            kind, x = "line", xs
            index = min(range(len(xs)), key=lambda each: abs(xs[each] - marker.x))
            y = [marker.y if each == index else None for each in range(len(xs))]
        label = markup.point_labels({index: marker.label}, side, 14, bold=True, lift=lift)
        self._add(kind, marker.label, x, y, node("spPr", NO_LINE) + dot + label, helper=True)

    def _add(
        self, kind: str, name: str, x: Cells, y: Sequence[float | None], look: str, *,
        helper: bool = False,
    ) -> None:  # fmt: skip
        index = sum(map(len, self._by_kind.values()))
        if helper:
            self.helpers.append(index)
        # LibreOffice ignores how many labels to skip, and sets as many as fit. Spaces part them.
        spaced = self.has_categories and len(x) > _MOST_CATEGORIES_UNSPACED
        _, across = self.sheet.column(self._chart.x_title, x, '0"    "' if spaced else "General")
        header, values = self.sheet.column(name, y)
        x_tag, y_tag = ("xVal", "yVal") if kind == "scatter" else ("cat", "val")
        straight = settings(smooth=0) if kind in ("line", "scatter") else ""
        numbers = node(x_tag, across) + node(y_tag, values)
        self._by_kind[kind].append(
            node(
                "ser", settings(idx=index, order=index), node("tx", header), look, numbers, straight
            )
        )


def _bar_look(series: Series) -> str:
    def paint(colour: str) -> str:
        return node("spPr", solid_fill(colour), NO_LINE)

    points = (
        node("dPt", settings(idx=index), _KEEP_COLOUR, settings(bubble3D=0), paint(colour))
        for index, colour in enumerate(series.colours or ())
    )
    return paint(series.colour) + _KEEP_COLOUR + "".join(points)


def _bar_labels(series: Series, position: str, size: float) -> str:
    labels = {index: words for index, words in enumerate(series.labels or ()) if words}
    return markup.point_labels(labels, position, size)


def _line_look(series: Series) -> str:
    colour, plain = series.colour, node("marker", settings(symbol="none"))
    if series.style == "tick":
        return node("spPr", NO_LINE) + _symbol("dash", 18, colour, colour)
    if series.style == "dashed":
        return node("spPr", stroke(colour, 1.75, "dash")) + plain
    dots = _symbol("circle", 7, colour, colour) if series.style == "dotted-line" else plain
    return node("spPr", stroke(colour, 2.75)) + dots


def _symbol(symbol: str, size: int, colour: str, edge: str) -> str:
    look = node("spPr", solid_fill(colour), stroke(edge, 1))
    return node("marker", settings(symbol=symbol, size=size), look)
