"""Take a file, or pasted rows; and show the data that the study already has."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from mfa.basics.resources import DATA_FOLDER
from mfa.basics.text import count, listing, quote
from mfa.investment.appraisal import Result
from mfa.reading.demand import PERIOD_LABELS
from mfa.reading.limits import MAX_HISTORY_BYTES, MEGABYTE
from mfa.reading.sample import SAMPLE_SOURCE
from mfa.report.caveats import SAMPLE_NOTE
from mfa.report.tables import branch_table
from mfa.storage.study_file import SUFFIX
from mfa.ui import display, markup
from mfa.ui.draft import KINDS, Draft, draft_number, set_draft
from mfa.ui.inputs import bound
from mfa.ui.markup import literal
from mfa.ui.session import session
from mfa.ui.study_menu import open_study


def summary() -> None:
    branches = session().study.branches
    source = (
        branches.source if branches.source == SAMPLE_SOURCE else quote(branches.source or "Python")
    )
    markup.answer(
        f"The study has {count(len(branches), 'branch')} from {source}, "
        f"needing {branches.annual_demand.sum():,.0f} units a year."
    )


def _take_file(kind: str, key: str) -> None:
    file = st.session_state[key]
    session().notices.clear()
    if file and file.name.lower().endswith(SUFFIX):
        open_study(file.getvalue())
        set_draft(None)
    elif file:
        set_draft(Draft(kind, file.name, file.getvalue()))


def _take_rows(kind: str) -> None:
    rows = st.session_state["pasted-rows"]
    set_draft(Draft(kind, "pasted rows", rows.encode("utf-8", "replace")))


def uploader(only: str | None = None) -> None:
    """For any kind of file, or `only` for that one."""
    with st.container(border=True):
        kind = only or st.segmented_control(
            "What to upload", list(KINDS), default="Branches", required=True, key="upload-kind",
            label_visibility="collapsed", persist_state="session",
        )  # fmt: skip
        key = f"upload-{draft_number()}"
        st.file_uploader(
            f"{KINDS[kind].help} CSV, Excel, ODS, Parquet, GeoJSON or KML.",
            key=key, on_change=_take_file, args=(kind, key),
            max_upload_size=MAX_HISTORY_BYTES // MEGABYTE,
        )  # fmt: skip
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            with (
                st.popover("Paste rows", icon=":material/content_paste:", type="tertiary"),
                st.form("paste", border=False),
            ):
                st.text_area(
                    "Rows copied from a spreadsheet, with their headers",
                    key="pasted-rows",
                    width=520,
                )
                st.form_submit_button(
                    "Read these rows", on_click=_take_rows, args=(kind,), type="primary"
                )
            for label, name in KINDS[kind].templates.items():
                build = (DATA_FOLDER / "templates" / name).read_bytes
                display.download(label, build, f"template_{name}", "text/csv", type="tertiary")


def _extras() -> None:
    current = session()
    study = current.study
    attached: dict[str, tuple[str, object]] = {}
    if study.roads:
        covered = count(len(study.roads.sites), "site")
        attached["roads"] = f"Road distances from {covered}, in {quote(study.roads.source)}.", None
    if study.plants:
        attached["plants"] = f"Plants: {listing([quote(p.name) for p in study.plants])}.", ()
    for name, (text, nothing) in attached.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(literal(text), width="content")
            st.button(
                "Remove", key=f"remove-{name}", type="tertiary", icon=":material/delete:",
                on_click=current.edit, args=(lambda s, gone={name: nothing}: s.changed(**gone),),
            )  # fmt: skip


def change_period(period: str) -> None:
    session().edit(lambda study: study.changed(branches=replace(study.branches, period=period)))


def study_data(*, with_period: bool = True) -> None:
    current = session()
    branches, outcome = current.study.branches, current.outcome
    _extras()
    with st.container(
        horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute"
    ):
        markup.heading("Each branch's demand, lot size, deliveries and inventory cost")
        if with_period and not branches.demand_assumed:
            bound(
                st.selectbox, "The demand in the file covers", list(PERIOD_LABELS),
                key="study-period", value=branches.period, format_func=PERIOD_LABELS.get, width=220,
                on_change=change_period,
            )  # fmt: skip
    if isinstance(outcome, Result):
        display.table(current.memo("branches", lambda: branch_table(outcome), outcome), "branches")
    else:
        st.warning(literal(str(outcome)))
    if branches.source == SAMPLE_SOURCE:
        markup.small_print(SAMPLE_NOTE, "Town positions: GeoNames, CC BY 4.0.")
