"""Charts as Plotly figures."""

from __future__ import annotations

import html
import math
from typing import Any

import plotly.graph_objects as go

from mfa.report import palette
from mfa.report.chart import Chart, Marker, Series, round_step

CONFIG = {"displayModeBar": False, "responsive": True}
_FONT = "Source Sans, Source Sans Pro, Segoe UI, Helvetica, Arial, sans-serif"


def plotly_text(text: str) -> str:
    """Plotly reads tags in text, `%{}` in hover templates and `$` as the start of a formula."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def plotly_figure(chart: Chart, *, height: int = 340, font_size: int = 13) -> go.Figure:
    """Without its title, which the page sets as text so that it wraps."""
    prefix = plotly_text(chart.units.prefix) if chart.y_kind == "money" else ""
    hover = f"{prefix}%{{AXIS:{'.1%' if chart.y_kind == 'share' else ',.0f'}}}"
    categories = isinstance(next(iter(chart.series[0].x), 0), str)
    across: dict[str, Any] = {
        "title": {"text": plotly_text(chart.x_title), "standoff": 8, "font": {"size": font_size}},
        "ticklabelstandoff": 4,
        "type": "category" if categories else "linear",
        "showgrid": False, "zeroline": False, "automargin": True, "hoverformat": ",.4~g",
    }  # fmt: skip
    if not categories and all(x == int(x) for x in chart.series[0].x):
        span = max(chart.series[0].x) - min(chart.series[0].x)  # type: ignore[operator]
        across |= {"dtick": 1} if span <= 10 else {}
    values = {
        "title": {"text": plotly_text(chart.y_title), "standoff": 8, "font": {"size": font_size}},
        "gridcolor": palette.GRID, "automargin": True,
        "zerolinecolor": palette.MUTED if min(_extent(chart)) < 0 else palette.BORDER,
        "tickprefix": prefix, "exponentformat": "B", "ticklabelstandoff": 6,
        "tickformat": ".0%" if chart.y_kind == "share" else "",
        "rangemode": "tozero" if chart.from_zero else "normal",
    }  # fmt: skip
    if chart.y_kind == "money" and min(_extent(chart)) < 0:
        # Plotly would put the sign after the currency.
        ticks = _round_steps(*_extent(chart))
        values |= {
            "tickvals": ticks,
            "ticktext": [plotly_text(chart.units.money(t)) for t in ticks],
        }
    if labelled := [series for series in chart.series if series.labels]:
        values["range"] = _room_for_labels(chart, labelled)
    layout = {
        "template": {}, "height": height, "barmode": "overlay", "bargap": 0.35, "dragmode": False,
        "margin": {"l": 8, "r": 16, "t": 8, "b": 8},
        "font": {"family": _FONT, "size": font_size, "color": palette.MUTED},
        "paper_bgcolor": "rgba(0,0,0,0)", "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": len(chart.series) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom",
                   "traceorder": "normal"},
        "hovermode": "closest" if chart.sideways else "x unified",
        "xaxis": values if chart.sideways else across,
        "yaxis": {**across, "autorange": "reversed"} if chart.sideways else values,
        "annotations": [_annotation(chart, marker, font_size) for marker in chart.markers],
    }  # fmt: skip
    traces = [trace for series in chart.series for trace in _traces(chart, series, hover)]
    traces += [_dot(marker) for marker in chart.markers]
    # Validation takes longer than the rest of a drag's rerun. The tests validate instead.
    return go.Figure({"data": traces, "layout": layout}, _validate=False)


def _extent(chart: Chart) -> tuple[float, float]:
    ends = [v for s in chart.series for v in (*s.y, *(s.base or [0.0])) if v is not None]
    return min(ends, default=0.0), max(ends, default=0.0)


def _round_steps(low: float, high: float) -> list[float]:
    step = round_step((high - low or abs(low)) / 5)
    return [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _room_for_labels(chart: Chart, labelled: list[Series]) -> list[float]:
    low, high = _extent(chart)
    room = (high - low or abs(high) or 1) * (0.3 if chart.sideways else 0.12)
    below = low < 0 or (chart.sideways and labelled[0].base is not None)
    return [low - room * below, high + room]


def _traces(chart: Chart, series: Series, hover: str) -> list[dict[str, Any]]:
    x = [plotly_text(each) if isinstance(each, str) else each for each in series.x]
    across, up = ("y", "x") if chart.sideways else ("x", "y")
    trace: dict[str, Any] = {
        "type": "scatter", "mode": "lines", "name": plotly_text(series.name),
        across: x, up: list(series.y), "hovertemplate": hover.replace("AXIS", up),
        "line": {"color": series.colour, "width": 2.5},
    }  # fmt: skip
    if series.style == "band":
        edge = {**trace, "line": {"color": series.colour, "width": 0}, "legendgroup": series.name}
        red, green, blue = bytes.fromhex(series.colour[1:])
        filled = {"fill": "tonexty", "fillcolor": f"rgba({red},{green},{blue},0.16)"}
        return [{**edge, up: list(series.base or ()), "showlegend": False}, {**edge, **filled}]
    if series.style == "bar":
        base = series.base or [0.0] * len(x)
        del trace["mode"], trace["line"]
        trace |= {
            "type": "bar", "orientation": "h" if chart.sideways else "v", "base": list(base),
            up: [None if y is None else y - b for y, b in zip(series.y, base, strict=True)],
            "customdata": list(series.y), "hovertemplate": hover.replace("AXIS", "customdata"),
            "marker": {"color": list(series.colours) if series.colours else series.colour},
        }  # fmt: skip
        if series.labels:
            trace |= {
                "text": [plotly_text(label) for label in series.labels], "cliponaxis": False,
                "textposition": "outside", "constraintext": "none",
                "textfont": {"color": palette.INK}, "hovertemplate": "%{text}<extra></extra>",
            }  # fmt: skip
    elif series.style == "tick":
        symbol = "line-ns-open" if chart.sideways else "line-ew-open"
        mark = {"symbol": symbol, "size": 20, "color": series.colour, "line": {"width": 3}}
        trace |= {"mode": "markers", "marker": mark}
    elif series.style == "dashed":
        trace["line"] = {"color": series.colour, "width": 2, "dash": "dash"}
    elif series.style == "dotted-line":
        trace["mode"] = "lines+markers"
    return [trace]


def _dot(marker: Marker) -> dict[str, Any]:
    return {
        "type": "scatter", "mode": "markers", "x": [marker.x], "y": [marker.y],
        "marker": {"size": 13, "color": palette.INK, "line": {"color": "white", "width": 2}},
        "showlegend": False, "hoverinfo": "skip", "cliponaxis": False,
    }  # fmt: skip


def _annotation(chart: Chart, marker: Marker, font_size: int) -> dict[str, Any]:
    xs = [x for x in chart.series[0].x if not isinstance(x, str)]
    along = (marker.x - min(xs)) / (max(xs) - min(xs) or 1)
    return {
        "x": marker.x, "y": marker.y, "text": f"<b>{plotly_text(marker.label)}</b>",
        "xanchor": "left" if along < 0.25 else "right" if along > 0.4 else "center",
        "ax": 0, "ay": -42, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": palette.INK,
        "standoff": 7, "font": {"color": palette.INK, "size": font_size + 1},
        "bgcolor": "rgba(255,255,255,0.85)",
    }  # fmt: skip
