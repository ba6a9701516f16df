"""Figures, charts and tables, shown alike on every page."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from mfa.exports.plotly_charts import CONFIG, plotly_figure
from mfa.report.chart import Chart
from mfa.report.tables import csv_bytes
from mfa.report.wording import Figure
from mfa.ui import markup
from mfa.ui.markup import literal
from mfa.ui.middleware import downloads_are_exposed
from mfa.ui.session import session

# A change: its text, and whether it is for the better.
Change = tuple[str, bool] | None

# Pixels, at the theme's font size.
ROW_HEIGHT = 33
# Streamlit's page gives up on a download after 180 s, some of which go on reaching the server.
_BROWSER_WAITS_SECONDS = 170
_DECIMALS = {"Latitude": 4, "Longitude": 4, "Deliveries a year (N)": 2, "Tour hours": 1}
_DECIMALS |= {"Inventory cost a year": 2, "Longest tour (hours)": 1}


def figures(items: Sequence[Figure], changes: Sequence[Change] = (), key: str = "") -> None:
    with st.container(key=f"figures-{key}"):
        for figure, change in zip(items, changes or [None] * len(items), strict=True):
            rose = bool(change and change[0].startswith("+"))
            st.metric(
                figure.label,
                literal(figure.text),
                literal(change[0]) if change else None,
                delta_color="green" if change and change[1] else "red",
                delta_arrow="up" if rose else "down",
                help=literal(figure.help),
                border=True,
            )


def chart(
    spec: Chart,
    key: str,
    *,
    height: int = 340,
    titled: bool = True,
    font_size: int = 13,
    on_click: Callable[[float], None] | None = None,
) -> None:
    """`on_click` gets the x of the point that was clicked."""
    if titled:
        markup.heading(spec.title)
    figure = plotly_figure(spec, height=height, font_size=font_size)
    options: dict[str, Any] = {}
    if on_click:
        # A new chart for each click, or the last point would stay selected and dim the others.
        clicks = f"{key}-clicks"
        key = f"{key}-{st.session_state.setdefault(clicks, 0)}"

        def clicked() -> None:
            st.session_state[clicks] += 1
            for point in st.session_state[key]["selection"]["points"][:1]:
                on_click(point["x"])

        # A click selects only the point that is hovered.
        figure.layout.hovermode = "closest"
        options = {"on_select": clicked, "selection_mode": "points"}
    st.plotly_chart(
        figure, key=key, theme=None, config=CONFIG, height=height, alt=spec.title, **options
    )


def rows_height(rows: int, most: int = 10) -> int:
    return ROW_HEIGHT * (min(rows, most) + 1) + 2


def table(
    frame: pd.DataFrame, name: str, *, rows: int = 10, buttons: Mapping[str, Any] | None = None
) -> None:
    """With its CSV, which is built only when asked for. `buttons` configures columns of those."""
    formats: dict[str, Any] = {
        header: st.column_config.NumberColumn(format=f"%,.{_DECIMALS.get(header, 0)}f")
        for header in frame.select_dtypes("float").columns
    }
    st.dataframe(
        frame,
        column_config={**formats, **(buttons or {})},
        hide_index=True,
        placeholder="",
        height=rows_height(len(frame), rows),
    )
    data = frame.drop(columns=list(buttons or ()))
    file_name = session().study.file_name(f" {name.replace('_', ' ')}.csv")
    download("CSV", lambda: csv_bytes(data), file_name, "text/csv", name=name, type="tertiary")


def outlasting_timeout(build: Callable[[], bytes | str]) -> Callable[[], bytes | str]:
    """A file that comes too late for the browser is kept, and the next press gets it.

    Any other is built anew, since the study may have changed under a button that was not redrawn.
    """
    lock = threading.Lock()
    undelivered: list[bytes | str] = []

    def deliver() -> bytes | str:
        pressed = time.monotonic()
        with lock:
            content = undelivered.pop() if undelivered else build()
            if time.monotonic() - pressed > _BROWSER_WAITS_SECONDS:
                undelivered.append(content)
            return content

    return deliver


def download(
    label: str,
    build: Callable[[], bytes | str],
    file_name: str,
    mime: str,
    *,
    name: str = "",
    **options: Any,
) -> None:
    """`name` tells the button from others, where the file's name may change."""
    if downloads_are_exposed():
        reason = "With sign-in, downloads need a server that was started by the mfa command."
        st.button(label, key=f"download-{name or file_name}", help=reason, disabled=True)
        return
    st.download_button(
        label, outlasting_timeout(build), file_name, mime,
        key=f"download-{name or file_name}", on_click="ignore", icon=":material/download:",
        **options,
    )  # fmt: skip


def chart_with_table(spec: Chart, frame: pd.DataFrame, name: str, *, height: int = 400) -> None:
    left, right = st.columns([1.1, 1], gap="large")
    with left:
        chart(spec, name, height=height)
    with right:
        table(frame, name, rows=height // ROW_HEIGHT - 1)


def tabs(key: str, views: dict[str, Callable[[], None]]) -> None:
    """Only the open tab is computed."""
    for tab, view in zip(
        st.tabs(list(views), key=key, on_change="rerun"), views.values(), strict=True
    ):
        if tab.open:
            with tab:
                view()
