"""One section of the story as markup."""

from __future__ import annotations

import json
from collections.abc import Sequence

from mfa.exports.plotly_charts import CONFIG, plotly_figure
from mfa.exports.webpage.maps import maps_markup
from mfa.exports.webpage.markup import data, element, text
from mfa.report.chart import Chart
from mfa.report.sections import Listing, Section
from mfa.report.wording import Figure
from mfa.study import Study

_ROWS_IN_ONE_TABLE = 12


def section_markup(study: Study, section: Section, number: int) -> str:
    heading = element(
        "header",
        element("p", text(section.topic), class_="topic"),
        element("h1" if number == 1 else "h2", text(section.title)),
        element("p", text(section.lead), class_="lead") if section.lead else "",
    )
    exhibits = [
        *([_chart(section.chart)] if section.chart else []),
        *(_tables(section.listing, alone=not section.chart) if section.listing else []),
    ]
    notes = (element("li", text(note)) for note in section.notes)
    return element(
        "section",
        heading,
        _figures(section.figures) if section.figures else "",
        maps_markup(study, section.maps) if section.maps else "",
        element("div", *exhibits, class_="exhibits") if exhibits else "",
        element("ul", *notes, class_="notes") if section.notes else "",
        id=f"s{number}",
        class_="exhibit" if exhibits or section.maps else "statement",
    )


def _figures(figures: Sequence[Figure]) -> str:
    cards = (
        element(
            "div",
            element("dt", text(figure.label)),
            element("dd", text(figure.text), class_="value"),
            element("dd", text(figure.help)),
        )
        for figure in figures
    )
    return element("dl", *cards, class_="figures")


def _chart(chart: Chart) -> str:
    figure = json.loads(plotly_figure(chart, font_size=14).to_json(validate=False))
    return element(
        "figure",
        element("div", class_="on-screen"),
        element("div", class_="on-paper", aria_hidden="true"),
        data({**figure, "config": CONFIG}),
        class_="chart",
        aria_label=f"Chart: {chart.title}",
    )


def _tables(listing: Listing, *, alone: bool) -> list[str]:
    """A long listing is set in two halves, so that it prints on one page."""
    rows = listing.rows
    half = (len(rows) + 1) // 2
    halved = alone and len(rows) > _ROWS_IN_ONE_TABLE and len(listing.headers) <= 3
    parts = [rows[:half], rows[half:]] if halved else [rows]
    head = element("tr", *(element("th", text(each), scope="col") for each in listing.headers))
    return [
        element("table", element("thead", head), element("tbody", *map(_row, part)))
        for part in parts
    ]


def _row(cells: Sequence[str]) -> str:
    return element("tr", *(element("td", text(cell)) for cell in cells))
