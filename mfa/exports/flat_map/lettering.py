"""How much room text takes in Arial, judged without the font, which a server may not have."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache

FONT = "Arial"
LINE_HEIGHT = 1.2

# XML 1.0 has no way to write most of these, and the rest would break a line.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_EMS = {
    **dict.fromkeys("ijl'|", 0.23),
    **dict.fromkeys(" \u00a0ftI.,:;!/\\[]", 0.28),
    **dict.fromkeys('r()-"“”', 0.35),
    **dict.fromkeys("cksvxyzJ", 0.5),
    **dict.fromkeys("w&", 0.73),
    **dict.fromkeys("mM%", 0.88),
    **dict.fromkeys("W@…—", 1.0),
}


def printable(text: str) -> str:
    """With a space in place of control characters."""
    return _UNPRINTABLE.sub(" ", text)


@lru_cache(maxsize=4096)
def _ems(character: str) -> float:
    letter = unicodedata.normalize("NFD", character)[0]
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    if unicodedata.combining(letter):
        return 0.0
    return _EMS.get(letter, 0.73 if letter.isupper() else 0.57 if letter.isascii() else 0.62)


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """It errs on the wide side."""
    return sum(map(_ems, text)) * size * (1.09 if bold else 1.02)


def text_height(text: str, size: float, width: float, *, bold: bool = False) -> float:
    """Once wrapped at spaces. A word that is wider than the line is broken."""
    space, lines, used = text_width(" ", size), 1, 0.0
    for word in printable(text).split(" "):
        length = text_width(word, size, bold=bold)
        if used and used + length > width:
            lines, used = lines + 1, 0.0
        broken = max(math.ceil(length / width) - 1, 0)
        lines, used = lines + broken, used + length - broken * width + space
    return lines * size * LINE_HEIGHT


def shortened(text: str, limit: int) -> str:
    text = printable(text)
    return text if len(text) <= limit else f"{text[: limit - 1]}…"
