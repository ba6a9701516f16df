"""Correct how a file is read: its columns, sheet, header row, encoding and so on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import streamlit as st

from mfa.basics.errors import InputError
from mfa.geography.regions import country_names
from mfa.reading.formats.delimited import SEPARATORS
from mfa.reading.formats.encoding import ENCODINGS
from mfa.reading.table import Table
from mfa.reading.vocabulary import ROLES
from mfa.ui import markup
from mfa.ui.draft import KINDS, Draft, draft_number
from mfa.ui.inputs import bound

Columns = Mapping[str, tuple[str, ...]]

_RARE_ROLES = (
    "served_by",
    "deliveries",
    "town",
    "state",
    "country",
    "opening_cost",
    "running_cost",
)
_FLIPS = {
    "none": "As written", "swap": "Swapped", "longitude": "Longitude's sign changed",
    "latitude": "Latitude's sign changed", "both": "Both signs changed",
}  # fmt: skip


def columns(draft: Draft, table: Table, found: Columns, *, main: bool) -> None:
    """The main roles, or the rare ones. A role that is in use counts as a main one."""
    roles = [role for role in KINDS[draft.kind].roles if role != "coordinates"]
    by_town = "town" in found and "latitude" not in found
    rare = {role for role in _RARE_ROLES if role not in found}
    rare |= {"latitude", "longitude"} if by_town else set()
    with st.container(key=f"fields-columns-{main}"):
        for role in roles:
            if (role in rare) != main:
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
        bound(st.multiselect, label, options, value=now, placeholder="None: equal demand", **shared)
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


def more(draft: Draft, table: Table | None, found: Columns, *, expanded: bool = False) -> None:
    document = None if isinstance(draft.document, InputError) else draft.document
    with st.expander("More columns, and how the file is read", expanded=expanded):
        if table is not None:
            columns(draft, table, found, main=False)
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
                _choice(draft, "country", "Look for towns in", countries)
        if table is not None:
            markup.small_print("The first rows, by their number in the file:")
            st.dataframe(table.cells.iloc[:6, :60])
