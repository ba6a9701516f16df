"""Amounts as people type and read them: 1,30 and 120.000 and €350k."""

from __future__ import annotations

import math
import re

from mfa.basics.errors import InputError
from mfa.basics.text import quote

_SCALES = {"": 1, "k": 1e3, "m": 1e6, "mio": 1e6, "million": 1e6, "b": 1e9, "bn": 1e9}
_SPACES = re.compile(r"[\s'’]")
_AMOUNT = re.compile(r"(?i)(-?)([\d.,]*\d[.,]?)([a-z]*)%?")
_IN_THOUSANDS = r"[1-9]\d{{0,2}}(?:(?:[{0}]\d\d)*[{0}]\d{{3}})+"


def typed_amount(text: str, usual_step: float, currency: str = "") -> float | None:
    """None for a blank. `usual_step` tells how large the field's figures are, and so whether the
    mark in 1.200 parts thousands."""
    bare = re.sub("[$€£¥]", "", text.replace(currency, "") if currency else text)
    bare = _SPACES.sub("", bare).replace("−", "-").removeprefix("+")
    if not text.strip():
        return None
    found = _AMOUNT.fullmatch(bare) if len(bare) < 40 else None
    scale = _SCALES.get(found[3].lower()) if found else None
    # Before k or M, a mark is a decimal one.
    number = _number(found[2], usual_step if scale == 1 else 0) if found and scale else None
    if not (found and scale) or number is None:
        raise InputError(f"{quote(text)} is not an amount. Write it like 1.30, 120,000 or 350k.")
    return float(f"{number * scale:.15g}") * (-1 if found[1] else 1)


def _number(digits: str, usual_step: float) -> float | None:
    readings = {}
    for decimal, thousands in (".,", ",."):
        whole = rf"(?:\d*|{_IN_THOUSANDS.format(thousands)})"
        if re.fullmatch(rf"{whole}(?:[{decimal}]\d*)?", digits):
            readings[decimal] = float(digits.replace(thousands, "").replace(decimal, "."))
    if len(set(readings.values())) < 2:
        return next(iter(readings.values()), None)
    small, large = sorted(readings.values())
    # Where it reads as the fields themselves write it, that is what was meant.
    if usual_step >= 100 or (usual_step >= 1 and "," in digits):
        return large
    if not usual_step or (usual_step < 1 and "." in digits):
        return small
    raise InputError(f"Is {quote(digits)} {large:.0f} or {small:g}? Type one of those.")


def shown_amount(number: float, figures: int = 6) -> str:
    """With separators, and no decimals beyond that many figures."""
    decimals = max(figures - 1 - math.floor(math.log10(abs(number))), 0) if number else 0
    text = f"{number:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text
