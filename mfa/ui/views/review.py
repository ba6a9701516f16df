"""Is my file read correctly? What was found, what is wrong, and the button that accepts it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from mfa.basics.errors import InputError, RowProblem
from mfa.basics.text import count, quote
from mfa.reading.demand import PERIOD_LABELS
from mfa.reading.findings import Reading
from mfa.reading.options import AmbiguousError, Question
from mfa.reading.table import Table
from mfa.report.tables import csv_bytes
from mfa.study import Branches, RoadDistances, Study
from mfa.ui import display, frame, markup
from mfa.ui.draft import KINDS, Draft, draft_number, set_draft
from mfa.ui.inputs import bound, editable
from mfa.ui.map import Scene, load_maps, show_map
from mfa.ui.markup import literal
from mfa.ui.session import session
from mfa.ui.views import read_choices, upload

_MOST_EDITABLE = 5_000
_PIXELS_A_LETTER = 6


def review(draft: Draft) -> None:
    current = session()
    following = draft.follow(current.study)
    study = current.study if draft.kind == "Distances" else None
    reading = current.memo(
        "reading", lambda: draft.read(current.study), draft, draft.options, study
    )
    table = current.memo("table", draft.table, draft, draft.options)
    if isinstance(reading, InputError):
        _refusal(draft, reading, table)
        return
    assert table is not None
    markup.answer(f"{_found(draft, reading.value)} read from {quote(draft.name)}{_left(reading)}.")
    for number, question in enumerate(reading.questions):
        _ask(draft, question, number)
    in_use = following or reading.value == current.study.branches
    _accept(draft, reading, in_use=in_use)
    left, right = st.columns([1, 1], gap="medium")
    with left:
        read_choices.columns(draft, table, reading.columns, main=True)
        markup.heading("Noticed and assumed")
        st.markdown("\n".join(f"- {literal(note)}" for note in reading.notes) or "Nothing.")
    with right:
        _preview(reading, table)
    _problems(draft, reading.problems, table)
    _outliers(draft, reading.warnings)
    read_choices.more(draft, table, reading.columns)
    if in_use:
        upload.study_data(with_period=False)


def _found(draft: Draft, value: Any) -> str:
    if isinstance(value, RoadDistances):
        return f"Distances from {count(len(value.sites), 'center')}"
    return count(len(value), KINDS[draft.kind].noun)


def _left(reading: Reading[Any]) -> str:
    return f"; {count(reading.bad_row_count, 'row')} cannot be used" if reading.problems else ""


def _refusal(draft: Draft, error: InputError, table: Table | None) -> None:
    asking = isinstance(error, AmbiguousError)
    markup.answer(
        f"{quote(draft.name)} {'needs an answer from you' if asking else 'cannot be read yet'}."
    )
    if isinstance(error, AmbiguousError):
        _ask(draft, error.question, 0)
    else:
        st.error(literal(str(error)))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Upload another file", on_click=set_draft, args=(None,))
        markup.small_print("Your study is as it was.")
    if table is not None:
        _problems(draft, error.problems, table)
        if not asking:
            read_choices.columns(draft, table, {}, main=True)
    read_choices.more(draft, table, {}, expanded=not asking)


def _ask(draft: Draft, question: Question, number: int) -> None:
    with st.container(
        border=True, horizontal=True, vertical_alignment="center", key=f"question-{number}"
    ):
        markup.text(question.text, "body")
        for index, answer in enumerate(question.answers):
            st.button(
                literal(answer.label), key=f"answer-{number}-{index}",
                on_click=draft.change, args=(answer.changes,),
            )  # fmt: skip


def _accept(draft: Draft, reading: Reading[Any], *, in_use: bool) -> None:
    current, value = session(), reading.value

    def change_period(period: str) -> None:
        if in_use:
            draft.accepted = current.study.branches
            upload.change_period(period)
        else:
            draft.change({"demand_period": period})

    label = "Use these distances" if draft.kind == "Distances" else f"Use {_found(draft, value)}"
    if reading.problems:
        label += f" and skip {count(reading.bad_row_count, 'row')}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if isinstance(value, Branches) and not value.demand_assumed:
            bound(
                st.selectbox, "The demand covers", list(PERIOD_LABELS),
                key=f"period-{draft_number()}", value=value.period, width=170,
                format_func=PERIOD_LABELS.get,
                on_change=change_period,
            )  # fmt: skip
        accepted = st.button("In use" if in_use else label, type="primary", disabled=in_use)
        st.button("Upload another file", on_click=set_draft, args=(None,))
        suggested = current.memo(
            "keep", lambda: draft.keeps_centers(current.study, value), current.study, value
        )
        keep = not (in_use or suggested is None) and st.checkbox(
            "Keep my centers" + " and plants" * bool(current.study.plants),
            value=bool(suggested),
            help="Otherwise the study starts again from centers proposed for this list.",
        )
    if not accepted:
        return
    notes: list[str] = []

    def join(study: Study) -> Study:
        joined, said = draft.joined(study, reading, keep_centers=keep)
        notes.extend(said)
        return joined

    if not current.try_edit(join):
        st.rerun()
    current.origin = current.study
    for note in notes:
        current.notify("info", note)
    if draft.kind == "Branches":
        draft.accepted = value
    else:
        set_draft(None)
    frame.go_to("What-if")


def _preview(reading: Reading[Any], table: Table) -> None:
    value = reading.value
    if isinstance(value, RoadDistances):
        st.dataframe(table.cells.head(200), height=420)
        return
    if isinstance(value, Branches):
        scene = Scene(value)
    else:
        north, east = np.transpose([(center.latitude, center.longitude) for center in value])
        sites = Branches([center.name for center in value], north, east, np.ones(len(value)))
        scene = Scene(sites, value, range(min(len(value), 60)))
    load_maps(scene.branches)
    show_map(scene, "preview", height=440)


def _listed(problems: Sequence[RowProblem]) -> pd.DataFrame:
    rows = [(p.sheet, p.row, p.column or "Whole row", p.value, p.message) for p in problems]
    listed = pd.DataFrame(rows, columns=["Sheet", "Row", "Column", "Value", "Problem"])
    return listed if listed["Sheet"].any() else listed.drop(columns="Sheet")


def _width_of(messages: pd.Series[str]) -> int:
    """In pixels. Left to itself the grid cuts a long message off before its remedy."""
    return int(messages.str.len().max() * _PIXELS_A_LETTER) + 20


def _problems(draft: Draft, problems: Sequence[RowProblem], table: Table) -> None:
    if not problems:
        return
    shown = {f"{p.sheet}/{p.row}/{p.column}": p for p in problems[:_MOST_EDITABLE]}

    def correct(label: str, _: str, value: str | None) -> None:
        problem = shown[label]
        cell = problem.sheet or table.sheet, problem.row, problem.column or ""
        draft.change({"edits": {**draft.options.edits, cell: value or ""}})

    markup.heading("Rows that cannot be used")
    more = f"The first {_MOST_EDITABLE:,} are shown; the download has all." * (
        len(problems) > _MOST_EDITABLE
    )
    markup.small_print("Double-click a value to correct it here. Your file is not changed.", more)
    listed = _listed(list(shown.values())).set_axis(list(shown))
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


def _outliers(draft: Draft, warnings: Sequence[RowProblem]) -> None:
    if not warnings:
        return
    markup.heading("Rows far from all the others")
    listed = _listed(warnings).drop(columns=["Column", "Value"])
    st.dataframe(listed, hide_index=True, height=display.rows_height(len(listed), 5))
    rows = draft.options.leave_out | {warning.row for warning in warnings}
    st.button("Leave them out", on_click=draft.change, args=({"leave_out": rows},))
