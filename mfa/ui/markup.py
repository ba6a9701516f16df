"""Users' text stays text, though Streamlit reads Markdown nearly everywhere."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from typing import Literal

import streamlit as st

from mfa.report.sections import Listing

Width = Literal["stretch", "content"]

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Links, icons, emoji and arrows are found after escapes are resolved. An invisible joiner
# between their characters is what stops them.
_PATTERN_START = re.compile(r":(?=\S)|@(?=\w)|(?<=www)(?=\.)|(?<=[-<>])(?=[->=])", re.IGNORECASE)
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9 ,'/%×()$€£¥₹]*")


def literal(text: str) -> str:
    """For labels, alerts and captions."""
    joined = _PATTERN_START.sub(lambda match: match[0] + "\u2060", " ".join(text.split(" ")))
    return _PUNCTUATION.sub(lambda match: "\\" + match[0], joined.replace("\n", " "))


def label(text: str) -> str:
    """Like `literal`, but left bare where that is safe, as a screen reader gets the source."""
    return text if _PLAIN.fullmatch(text) and text.count("$") < 2 else literal(text)


def text(content: str, style: str, tag: str = "p", width: Width = "stretch") -> None:
    """`style` names a class in style.css."""
    st.html(f'<{tag} class="mfa-{style}">{html.escape(content)}</{tag}>', width=width)


def answer(content: str) -> None:
    """Every page states its answer first."""
    text(content, "answer", "h1")


def heading(content: str, width: Width = "stretch") -> None:
    text(content, "heading", "h2", width)


def small_print(*sentences: str | None) -> None:
    text(" ".join(filter(None, sentences)), "small")


def warnings(sentences: Sequence[str]) -> None:
    """In one box, so that the page stays calm however many there are."""
    if sentences:
        st.html(
            f'<div class="mfa-warnings" role="note">{"".join(map(_paragraph, sentences))}</div>'
        )


def table(listing: Listing) -> None:
    def row(cells: tuple[str, ...], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row(cells, "td") for cells in listing.rows)
    st.html(f'<table class="mfa-listing">{row(listing.headers, "th")}{body}</table>')


def script(source: str, key: str) -> None:
    """Ours alone: never with a user's text in it. It runs once, when it joins the page."""
    with st.container(key=f"script-{key}"):
        st.html(f"<span></span><script>{source}</script>", unsafe_allow_javascript=True)


def _paragraph(sentence: str) -> str:
    return f"<p>{html.escape(sentence)}</p>"
