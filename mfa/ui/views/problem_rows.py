"""The rows of a file that cannot be used or look odd, and correcting them in place."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import streamlit as st

from mfa.basics.errors import RowProblem
from mfa.basics.text import count
from mfa.reading.table import Table
from mfa.report.tables import csv_bytes
from mfa.ui import display, markup
from mfa.ui.draft import Draft, draft_number
from mfa.ui.inputs import editable

_MOST_EDITABLE = 5_000
_PIXELS_A_LETTER = 6


def _listed(problems: Sequence[RowProblem]) -> pd.DataFrame:
    rows = [(p.sheet, p.row, p.column or "Whole row", p.value, p.message) for p in problems]
    listed = pd.DataFrame(rows, columns=["Sheet", "Row", "Column", "Value", "Problem"])
    return listed if listed["Sheet"].any() else listed.drop(columns="Sheet")


def _width_of(messages: pd.Series[str]) -> int:
    """In pixels. Left to itself the grid cuts a long message off before its remedy."""
    return int(messages.str.len().max() * _PIXELS_A_LETTER) + 20


def _for_all(alike: list[RowProblem]) -> RowProblem:
    first, others = alike[0], len(alike) - 1
    also = f" The same in {count(others, 'more row')}." if others else ""
    return replace(first, message=first.message + also)


def unusable(draft: Draft, problems: Sequence[RowProblem], table: Table) -> None:
    if not problems:
        return
    # A misspelt town is on every line of its customer, and is corrected once for all.
    alike: dict[object, list[RowProblem]] = defaultdict(list)
    for each in problems:
        alike[each.sheet, each.column, each.value or each.row, each.message].append(each)
    groups = list(alike.values())[:_MOST_EDITABLE]
    shown = {f"{g[0].sheet}/{g[0].row}/{g[0].column}/{g[0].value}": g for g in groups}

    def correct(label: str, _: str, value: str | None) -> None:
        cells = ((p.sheet or table.sheet, p.row, p.column or "") for p in shown[label])
        draft.change({"edits": {**draft.options.edits, **dict.fromkeys(cells, value or "")}})

    markup.heading("Rows that cannot be used")
    more = f"The first {_MOST_EDITABLE:,} are shown; the download has all." * (
        len(alike) > _MOST_EDITABLE
    )
    markup.small_print("Double-click a value to correct it here. Your file is not changed.", more)
    listed = _listed([_for_all(group) for group in groups]).set_axis(list(shown))
    editable(
        listed, f"problems-{draft_number()}", correct, height=display.rows_height(len(shown), 7),
        disabled=[header for header in listed if header != "Value"],
        column_config={
            "Row": st.column_config.NumberColumn(format="%d", width=50),
            "Problem": st.column_config.TextColumn(width=_width_of(listed["Problem"])),
        },
    )  # fmt: skip
    display.download(
        "CSV", lambda: csv_bytes(_listed(problems)), "problem_rows.csv", "text/csv", type="tertiary"
    )


def outliers(draft: Draft, warnings: Sequence[RowProblem]) -> None:
    if not warnings:
        return
    markup.heading("Rows far from all the others")
    listed = _listed(warnings[:_MOST_EDITABLE]).drop(columns=["Column", "Value"])
    st.dataframe(listed, hide_index=True, height=display.rows_height(len(listed), 5))
    rows = draft.options.leave_out | {warning.row for warning in warnings}
    st.button("Leave them out", on_click=draft.change, args=({"leave_out": rows},))
