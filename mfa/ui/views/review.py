"""Is my file read correctly? What was found, what is wrong, and the button that accepts it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.text import count, quote
from mfa.reading.demand import PERIOD_LABELS
from mfa.reading.findings import Offer, Reading
from mfa.reading.formats import reporting_progress
from mfa.reading.options import AmbiguousError, Question
from mfa.reading.table import Table
from mfa.study import Branches, RoadDistances, Study
from mfa.ui import frame, markup
from mfa.ui.draft import KINDS, Draft, draft_number, set_draft
from mfa.ui.inputs import bound
from mfa.ui.map import Scene, load_maps, show_map
from mfa.ui.markup import literal
from mfa.ui.session import session
from mfa.ui.views import problem_rows, read_choices, refresh, upload

_SPANS = {"all": "The average year", "last-12-months": "The last twelve months"}


def _to_what_if() -> None:
    frame.go_to("What-if")


def review(
    draft: Draft, then: Callable[[], object] = _to_what_if, *, with_study: bool = True
) -> None:
    """`then` runs once the file has joined the study. `with_study` adds the study's own table."""
    current = session()
    following = draft.follow(current.study)
    study = current.study if draft.kind == "Distances" else None
    bar = st.empty()
    with reporting_progress(lambda done: bar.progress(done, literal(f"Reading {draft.name}"))):
        draft.recall(current.study)
        reading = current.memo(
            "reading", lambda: draft.read(current.study), draft, draft.options, study
        )
    bar.empty()
    table = current.memo("table", draft.table, draft, draft.options)
    if isinstance(reading, InputError):
        _refusal(draft, reading, table)
        return
    assert table is not None
    current.memo("faults", lambda: draft.note_faults(reading, table), reading)
    markup.answer(f"{_headline(draft, reading)}{_left(reading)}.")
    # One at a time, as an answer often settles the others.
    for question in reading.questions[:1]:
        _ask(draft, question, more=len(reading.questions) - 1)
    in_use = following or reading.value == current.study.branches
    left, right = st.columns([6, 5], gap="medium")
    with left:
        _accept(draft, reading, table, then, in_use=in_use)
        markup.heading("How it was read")
        refresh.last_times_answers(draft)
        read_choices.summary(reading.columns)
        st.markdown("\n".join(f"- {literal(note)}" for note in reading.notes))
    with right:
        _preview(reading, table)
    problem_rows.unusable(draft, reading.problems, table)
    problem_rows.outliers(draft, reading.warnings)
    read_choices.more(draft, table, reading.columns)
    if in_use and with_study:
        upload.study_data(with_period=False)


def _headline(draft: Draft, reading: Reading[Any]) -> str:
    if draft.kind == "Branches" and reading.of_lines:
        return reading.sentence
    return f"{_found(draft, reading.value)} read from {quote(draft.name)}"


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
        _ask(draft, error.question)
    else:
        st.error(literal(str(error)))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Upload another file", on_click=set_draft, args=(None,))
        markup.small_print("Your study is as it was.")
    refresh.last_times_answers(draft)
    if table is not None:
        problem_rows.unusable(draft, error.problems, table)
    read_choices.more(draft, table, {}, expanded=not asking)


def _ask(draft: Draft, question: Question, more: int = 0) -> None:
    with st.container(border=True, gap="xsmall", key="question-0"):
        markup.text(question.text, "body")
        with st.container(horizontal=True, vertical_alignment="center"):
            for index, answer in enumerate(question.answers):
                st.button(
                    literal(answer.label), key=f"answer-{index}",
                    on_click=draft.change, args=(answer.changes,),
                )  # fmt: skip
            if more:
                markup.small_print(f"{count(more, 'more question')} after this one.")


def _period(draft: Draft, reading: Reading[Branches], *, in_use: bool) -> None:
    def change_period(period: str) -> None:
        if in_use:
            draft.accepted = session().study.branches
            upload.change_period(period)
        else:
            draft.change({"demand_period": period})

    if not reading.years or draft.options.demand_period:
        bound(
            st.selectbox, "The demand covers", list(PERIOD_LABELS), key=f"period-{draft_number()}",
            value=reading.value.period, width=170, format_func=PERIOD_LABELS.get,
            on_change=change_period,
        )  # fmt: skip
    elif reading.years > 1 or draft.options.span == "last-12-months":
        bound(
            st.selectbox, "Demand is that of", list(_SPANS), key=f"span-{draft_number()}",
            value=draft.options.span if draft.options.span in _SPANS else "all", width=220,
            format_func=_SPANS.get, on_change=lambda span: draft.change({"span": span}),
        )  # fmt: skip


def _offers(draft: Draft, offers: Sequence[Offer]) -> list[Offer]:
    if not offers:
        return []
    with st.container(gap="xxsmall", key="offers"):
        markup.heading("Also take from this file")
        return [
            offer for offer in offers
            if st.checkbox(
                literal(offer.text), draft.suggests(offer),
                key=f"offer-{offer.topic}-{draft_number()}"
            )
        ]  # fmt: skip


def _accept(
    draft: Draft, reading: Reading[Any], table: Table, then: Callable[[], object], *, in_use: bool
) -> None:
    current, value = session(), reading.value
    changes = st.container()
    offers = [] if in_use or reading.questions else _offers(draft, reading.offers)
    label = "Use these distances" if draft.kind == "Distances" else f"Use {_found(draft, value)}"
    if reading.problems:
        label += f" and skip {count(reading.bad_row_count, 'row')}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if isinstance(value, Branches) and not value.demand_assumed:
            _period(draft, reading, in_use=in_use)
        accepted = st.button(
            "In use" if in_use else label,
            type="primary",
            disabled=in_use or bool(reading.questions),
        )
        st.button("Upload another file", on_click=set_draft, args=(None,))
        suggested = current.memo(
            "keep", lambda: draft.keeps_centers(current.study, value), current.study, value
        )
        keep = not (in_use or suggested is None) and st.checkbox(
            "Keep my centers" + " and plants" * bool(current.study.plants),
            value=bool(suggested),
            help="Otherwise the study starts again from centers proposed for this list.",
        )
    notes: list[str] = []

    def join(study: Study) -> Study:
        joined, said = draft.joined(study, reading, table, keep_centers=keep, offers=offers)
        notes[:] = said
        return joined

    replaces = draft.kind == "Branches" and not (current.study.is_sample or in_use)
    if not accepted:
        if replaces and not reading.questions:
            with changes:
                refresh.what_changes(join, reading, keep, *offers)
        return
    if not current.try_edit(join):
        st.rerun()
    current.origin = current.study
    for note in notes:
        current.notify("info", note)
    if draft.kind == "Branches":
        draft.accepted, draft.refreshed = value, replaces and keep
    else:
        set_draft(None)
    then()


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
