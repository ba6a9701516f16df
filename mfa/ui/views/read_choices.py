"""Correct how a file is read: its columns, sheet, header row, encoding and so on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.text import listing, quote
from mfa.geography.regions import country_names
from mfa.reading.demand import PERIOD_LABELS
from mfa.reading.formats.delimited import SEPARATORS
from mfa.reading.formats.encoding import ENCODINGS
from mfa.reading.table import Table
from mfa.reading.vocabulary import ROLES
from mfa.ui import markup
from mfa.ui.draft import KINDS, Draft, draft_number
from mfa.ui.inputs import bound

Columns = Mapping[str, tuple[str, ...]]

_FLIPS = {
    "none": "As written", "swap": "Swapped", "longitude": "Longitude's sign changed",
    "latitude": "Latitude's sign changed", "both": "Both signs changed",
}  # fmt: skip
_KINDS = {"list": "A branch", "history": "A line of an order or shipment"}
_PLACING = {
    "lat-lon": "Latitude, then longitude", "lon-lat": "Longitude, then latitude",
    "fill-from-towns": "Coordinates, or else towns", "towns": "Towns", "postcodes": "Postcodes",
    "regions": "States or countries",
}  # fmt: skip
# Shown where they apply, or once a question has set them, so that an answer can be taken back.
_ANSWERED: dict[str, tuple[str, Mapping[str, str]]] = {
    "demand_period": ("All the lines together cover", PERIOD_LABELS),
    "date_order": ("Dates", {"day-first": "Day first", "month-first": "Month first"}),
    "cancelled": ("Cancelled lines", {"keep": "Counted", "skip": "Left out"}),
    "other_rows": ("Budgets, goods in and the like", {"keep": "Counted", "skip": "Left out"}),
    "repeats": ("Repeated lines", {"keep": "Counted", "skip": "Left out"}),
    "hidden_rows": ("Hidden rows", {"keep": "Counted", "skip": "Left out"}),
    "distances_in": ("Distances are in", {"km": "Km", "miles": "Miles", "metres": "Metres"}),
}


def summary(found: Columns) -> None:
    """The columns in use, as a line of text."""
    if found.get("latitude", ()) == found.get("longitude"):
        both = {"coordinates": found["latitude"]}
        found = both | {r: h for r, h in found.items() if r not in ("latitude", "longitude")}
    roles = sorted(found, key=list(ROLES).index)
    named = {role: listing([quote(header, 30) for header in found[role]], 3) for role in roles}
    markup.small_print(" · ".join(f"{ROLES[role].label}: {text}" for role, text in named.items()))


def _columns(draft: Draft, table: Table, found: Columns) -> None:
    roles = [r for r in KINDS[draft.kind].roles if r in found or r not in ("coordinates", "join")]
    with st.container(key="fields-columns"):
        for role in roles:
            _column(draft, table, found, role)


def _column(draft: Draft, table: Table, found: Columns, role: str) -> None:
    now = list(found.get(role) or draft.options.columns.get(role, ()))

    def choose(chosen: str | list[str] | None) -> None:
        headers = tuple(chosen) if isinstance(chosen, list) else (chosen,) if chosen else ()
        changes: dict[str, Any] = {"columns": {role: headers}}
        if role in ("latitude", "longitude"):
            pair = {axis: found[axis] for axis in ("latitude", "longitude") if axis in found}
            changes = {"columns": pair | {role: headers}, "flip": None, "coordinates": None}
        draft.change(changes)

    options = list(dict.fromkeys([*table.headers, *now]))
    shared: dict[str, Any] = {"key": f"column-{role}-{draft_number()}", "on_change": choose}
    if role == "demand":
        label = "Demand :gray[several columns are added up]"
        without = "None: one unit a line" if "date" in found else "None: equal demand"
        bound(st.multiselect, label, options, value=now, placeholder=without, **shared)
    else:
        value = next(iter(now), None)
        bound(
            st.selectbox,
            ROLES[role].label,
            options,
            value=value,
            index=None,
            placeholder="None",
            **shared,
        )


def _choice(
    draft: Draft, name: str, label: str, names: Mapping[Any, str], detected: Any = None
) -> None:
    value = getattr(draft.options, name)
    bound(
        st.selectbox, label, list(names), key=f"choice-{name}-{draft_number()}",
        value=detected if value is None else value, index=None, placeholder="Automatic",
        format_func=names.get, on_change=lambda chosen: draft.change({name: chosen}),
    )  # fmt: skip


def _always_shown(draft: Draft, found: Columns) -> tuple[str, ...]:
    if draft.kind == "Distances":
        return ("distances_in",)
    return ("demand_period", "date_order", "cancelled") if "date" in found else ()


def _grid(draft: Draft) -> None:
    bound(
        st.text_input, "Grid of eastings and northings", key=f"choice-grid-{draft_number()}",
        value=draft.options.grid or "", placeholder="Such as EPSG:27700",
        on_change=lambda grid: draft.change({"grid": grid.strip() or None}),
    )  # fmt: skip


def more(draft: Draft, table: Table | None, found: Columns, *, expanded: bool = False) -> None:
    document = None if isinstance(draft.document, InputError) else draft.document
    with st.expander("Change the columns, or how the file is read", expanded=expanded):
        if table is not None:
            _columns(draft, table, found)
        with st.container(key="fields-reading"):
            if document and len(document.grids) > 1:
                sheets = {grid.name: grid.name for grid in document.grids}
                _choice(draft, "sheet", "Sheet", sheets, table.sheet if table is not None else None)
            if document and document.grids[0].headers is None:
                rows = {row: str(row or "No header") for row in range(51)}
                detected = (
                    table.header_row if table is not None and table.header_row in rows else None
                )
                _choice(draft, "header_row", "Header row", rows, detected)
            if not document or document.separator:
                _choice(draft, "encoding", "Encoding", ENCODINGS)
                separators = {mark: name.capitalize() for mark, name in SEPARATORS.items()}
                found_mark = (
                    document.separator if document and document.separator in separators else None
                )
                _choice(draft, "separator", "Separator", separators, found_mark)
            if document:
                _choice(draft, "decimal", "Decimal mark", {"point": "1,234.5", "comma": "1.234,5"})
            if document and draft.kind != "Distances":
                _choice(draft, "flip", "Coordinates", _FLIPS)
                countries = dict(sorted(country_names().items(), key=lambda item: item[1]))
                _choice(draft, "country", "Look for towns and postcodes in", countries)
                _grid(draft)
            if document and draft.kind == "Branches":
                _choice(draft, "kind", "Each row is", _KINDS)
                _choice(draft, "coordinates", "Place rows by", _PLACING)
            for name, (label, names) in _ANSWERED.items():
                answered = getattr(draft.options, name) and name != "demand_period"
                if answered or name in _always_shown(draft, found):
                    _choice(draft, name, label, names)
        if table is not None:
            markup.small_print("The first rows, by their number in the file:")
            st.dataframe(table.cells.iloc[:6, :60])
