"""Small helpers for comparing and quoting text."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Container, Sequence

_UNACCENTED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})  # noqa: RUF001
_ACCENTS = re.compile("[\u0300-\u036f]")
_PUNCTUATION = re.compile(r"[\W_]+")


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, so that spellings compare equal."""
    text = text.casefold()
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).translate(_UNACCENTED)
    return _PUNCTUATION.sub(" ", text).strip()


def quote(text: object, limit: int = 48) -> str:
    """A user's text in quotation marks, on one line and cut short if it is long."""
    shown = " ".join(str(text).split())
    return f"“{shown if len(shown) <= limit else shown[: limit - 1] + '…'}”"


def count(number: int, singular: str, plural: str | None = None) -> str:
    if plural is None:
        plural = singular + ("es" if singular.endswith("ch") else "s")
    return f"{number:,} {singular if number == 1 else plural}"


def listing(items: Sequence[object], limit: int = 5, last: str = "and") -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    shown = [str(item) for item in items[:limit]]
    if len(items) > limit:
        shown.append(f"{len(items) - limit:,} more")
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}"


def unused(name: str, taken: Container[str]) -> str:
    """`Lyon`, or else `Lyon 2`."""
    numbered = (f"{name} {number}" if number > 1 else name for number in itertools.count(1))
    return next(each for each in numbered if each not in taken)
