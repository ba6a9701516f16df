"""Widgets that show a value held elsewhere, and report changes to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from typing import Any

import pandas as pd
import streamlit as st

Edit = Callable[[Any, str, Any], object]


def bound(
    widget: Callable[..., Any],
    label: str,
    *arguments: Any,
    key: str,
    value: Any,
    on_change: Callable[[Any], object],
    **options: Any,
) -> None:
    """After an undo, a load or a refused entry, the widget follows the value.

    Until it has redrawn, the browser sends the old value with every action, which would pass for
    an entry. So a value changed from elsewhere gets a new widget, and the old one is not heard.
    """
    state = st.session_state
    # Another page has another widget under the same key.
    name = f"{key}-{state['page'].replace(' ', '-')}"
    version, drawn = state.get(f"{name}-memory", (0, value))
    if not _same(drawn, value) and not _same(state.get(f"{name}-{version}"), value):
        version += 1
    state[f"{name}-memory"], key = (version, value), f"{name}-{version}"
    # Setting it on every run would wipe what is being typed.
    if key not in state or not _same(state[key], value):
        state[key] = value

    def report() -> None:
        if state[f"{name}-memory"][0] == version:
            on_change(state[key])

    # A persisted value is sent again until the browser has the widget.
    widget(label, *arguments, key=key, on_change=report, persist_state="session", **options)


def _same(one: Any, other: Any) -> bool:
    blank = [
        each is None or (isinstance(each, float) and math.isnan(each)) for each in (one, other)
    ]
    if any(blank):
        return all(blank)
    if isinstance(one, float | int) and isinstance(other, float | int):
        return math.isclose(one, other, rel_tol=1e-12)
    return bool(one == other)


def editable(frame: pd.DataFrame, name: str, on_edit: Edit, **options: Any) -> None:
    """A table whose every edit goes to `on_edit(row label, column, value)`, exactly once.

    The browser keeps an edit until the data agrees with it, so quick edits in a row all arrive.
    If the data will never agree, because the edit was refused or undone, the table starts anew.
    """
    memory = st.session_state.setdefault(f"{name}-memory", {"version": 0, "seen": {}})
    labels = frame.index.tolist()

    def agrees(label: Hashable, column: str, value: Any) -> bool:
        return label not in labels or _same(frame[column].iloc[labels.index(label)], value)

    pending = memory["seen"].items()
    if not all(agrees(row, column, value) for (row, column), value in pending if column in frame):
        # The old table keeps its own memory, since a browser that lags sends its edits again.
        memory = st.session_state[f"{name}-memory"] = {"version": memory["version"] + 1, "seen": {}}
    key = f"{name}-{memory['version']}"
    if key not in st.session_state:
        memory["seen"] = {}

    def report() -> None:
        rows = st.session_state[key]["edited_rows"]
        edits = {
            (labels[int(row)], column): rows[row][column] for row in rows for column in rows[row]
        }
        seen, memory["seen"] = memory["seen"], edits
        for cell, value in edits.items():
            if cell not in seen or not _same(seen[cell], value):
                on_edit(*cell, value)

    st.data_editor(frame, key=key, on_change=report, hide_index=True, **options)


def row_button(name: str, labels: list[Any], on_click: Callable[[Any], None]) -> Any:
    """The configuration of a column of buttons, each of which reports its row's label."""
    return st.column_config.ButtonColumn(
        type="tertiary",
        width=70,
        key=name,
        on_click=lambda: on_click(labels[st.session_state[name]["row"]]),
    )
