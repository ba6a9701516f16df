"""The story on screen, and as files to take along."""

from __future__ import annotations

from functools import partial

import streamlit as st

from mfa.exports.formats import FORMATS
from mfa.investment.appraisal import Result
from mfa.report.sections import Section
from mfa.report.story import story
from mfa.ui import display, markup
from mfa.ui.map import load_maps, network_scene, show_map
from mfa.ui.session import session
from mfa.ui.slide_keys import follow_keys
from mfa.ui.study_menu import name_field

_VIEW, _PROJECTOR = "view", "projector"
_QUICK_WORKBOOK = 10_000


def on_projector() -> bool:
    """Kept in the URL, so that a refresh in front of the board changes nothing."""
    return st.query_params.get(_VIEW) == _PROJECTOR


def controls(result: Result) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Projector view", type="primary", icon=":material/present_to_all:",
            on_click=st.query_params.update, args=({_VIEW: _PROJECTOR},),
        )  # fmt: skip
        for suffix, kind in FORMATS.items():
            build, file_name = partial(kind.build, result), result.study.file_name(suffix)
            display.download(kind.label, build, file_name, kind.mime, name=f"report{suffix}")
        st.space("stretch")
        name_field("present", label_visibility="collapsed", width=280, icon=":material/edit:")
    if len(result.study.branches) > _QUICK_WORKBOOK:
        markup.small_print(
            "The workbook has formulas for every branch, so it takes a while. "
            "If it times out, stay on this page and press again: the work done is kept."
        )


def _leave() -> None:
    st.query_params.pop(_VIEW, None)


def way_out() -> None:
    st.button("Exit", key="leave-projector", type="tertiary", on_click=_leave)


def slides(result: Result, *, large: bool) -> None:
    load_maps(result.study.branches)
    with st.container(key=_PROJECTOR if large else "story"):
        for number, section in enumerate(session().memo("story", lambda: story(result), result)):
            with st.container(key=f"slide-{number}"):
                _slide(result, section, f"{number}-{large}", large=large)
    if large:
        follow_keys()


def _slide(result: Result, section: Section, key: str, *, large: bool) -> None:
    markup.text(section.topic, "topic")
    markup.answer(section.title)
    if section.lead:
        markup.text(section.lead, "body")
    if section.figures:
        display.figures(section.figures, key=key)
    height = (560 - 130 * bool(section.figures) - 60 * bool(section.lead)) if large else 340
    if section.maps:
        for index, (column, each) in enumerate(
            zip(st.columns(len(section.maps)), section.maps, strict=True)
        ):
            with column:
                markup.heading(each.caption)
                scene = network_scene(result.study, each.plan.open, each.plan.assignment)
                show_map(scene, f"story-map-{key}-{index}", height=height)
    both = section.chart and section.listing
    left, right = st.columns([1.4, 1], gap="large") if both else [st.container()] * 2
    if section.chart:
        with left:
            display.chart(
                section.chart,
                f"story-{key}",
                height=height,
                titled=False,
                font_size=19 if large else 13,
            )
    if section.listing:
        with right:
            markup.table(section.listing)
    for note in section.notes:
        markup.small_print(note)
