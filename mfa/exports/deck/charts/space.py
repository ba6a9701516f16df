"""A whole chart, placed on a slide."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pptx.enum.chart import XL_CHART_TYPE
from pptx.oxml.ns import nsdecls

from mfa.basics.text import listing
from mfa.exports.deck.charts import axes, markup
from mfa.exports.deck.charts.markup import node, settings
from mfa.exports.deck.charts.plots import Plots
from mfa.exports.deck.shapes import describe
from mfa.exports.deck.theme import emu
from mfa.exports.flat_map import Box
from mfa.report.chart import Chart


@dataclass(frozen=True)
class _Written:
    """The two things that python-pptx asks of its own chart data."""

    xml: str
    xlsx_blob: bytes

    def xml_bytes(self, _kind: XL_CHART_TYPE) -> bytes:
        return self.xml.encode()


def add_chart(shapes: Any, chart: Chart, box: Box) -> None:
    scale = axes.Scale.of(chart)
    plots = Plots(chart, scale)
    written = _Written(_chart_space(chart, scale, plots), plots.sheet.workbook())
    frame = shapes.add_chart(XL_CHART_TYPE.LINE, *emu(box), written)
    names = listing([series.name for series in chart.series])
    describe(frame, "Chart", f"Chart of {names}. {chart.title}.")


def _chart_space(chart: Chart, scale: axes.Scale, plots: Plots) -> str:
    clear = node("spPr", markup.NO_FILL, markup.NO_LINE)
    area = node(
        "plotArea",
        node("layout"),
        plots.xml(),
        axes.category_axis(chart, plots.base) if plots.has_categories else axes.number_axis(chart),
        axes.value_axis(chart, scale, between=plots.has_bars),
        clear,
    )
    hidden = (node("legendEntry", settings(idx=index, delete=1)) for index in plots.helpers)
    legend = node("legend", settings(legendPos="t"), *hidden, settings(overlay=0))
    body = node(
        "chart",
        settings(autoTitleDeleted=1),
        area,
        legend if len(chart.series) > 1 else "",
        settings(plotVisOnly=1, dispBlanksAs="gap"),
    )
    return (
        f"<c:chartSpace {nsdecls('c', 'a', 'r')}>{settings(date1904=0, roundedCorners=0)}"
        f"{body}{clear}{markup.text_style()}</c:chartSpace>"
    )
