"""Headline figures, each under a rule, with its label and a line of explanation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from mfa.exports.deck.shapes import Paragraph, add_line, add_text, height_of
from mfa.exports.flat_map import Box
from mfa.exports.flat_map.lettering import LINE_HEIGHT
from mfa.report import palette
from mfa.report.wording import Figure

_GAP = 24
_UNDER_RULE = 8


def add_cards(shapes: Any, figures: Sequence[Figure], area: Box, *, large: bool) -> float:
    """In a row along the top of the area. Returns the height taken."""
    width = (area.width - _GAP * (len(figures) - 1)) / len(figures)
    label_size, value_size, help_size = (14, 34, 12) if large else (12, 22, 10)
    # One size for all, at which the longest fits on its line.
    size = min(
        Paragraph(figure.text, value_size, bold=True)
        .shrunk_into(width, value_size * LINE_HEIGHT)
        .size
        for figure in figures
    )
    cards = [
        (
            Paragraph(figure.label, label_size, bold=True, space_after=2),
            Paragraph(figure.text, size, palette.PLAN, bold=True, space_after=2),
            Paragraph(figure.help, help_size, palette.MUTED),
        )
        for figure in figures
    ]
    height = max(height_of(card, width) for card in cards)
    for index, card in enumerate(cards):
        left = area.left + index * (width + _GAP)
        add_line(shapes, (left, area.top, left + width, area.top), palette.PLAN, 1.5)
        add_text(shapes, card[0].text, Box(left, area.top + _UNDER_RULE, width, height), card)
    return height + _UNDER_RULE
