"""How cells look, and the number formats for a study's units."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from mfa.report import palette
from mfa.study.units import Units

WHOLE, DECIMAL, DEGREES, FACTOR = "#,##0", "#,##0.00", "0.0000", "#,##0.0000"
PERCENT, YEARS, TEXT = "#,##0.00%", '0.00" years"', "@"
WARNING = {"font_color": "#7A3000", "bg_color": "#FDEBD3"}

_RULED = {"bottom": 1, "bottom_color": palette.GRID}
_WRAPPED = {"text_wrap": True, "valign": "top"}
LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, **_WRAPPED},
    "lead": {"font_size": 12, **_WRAPPED},
    "heading": {"bold": True, "font_size": 11, "font_color": palette.PLAN, "valign": "bottom"},
    "note": {"font_color": palette.MUTED, **_WRAPPED},
    "header": {"bold": True, "font_color": "white", "bg_color": palette.INK, "text_wrap": True},
    "plain": {},
    "ruled": _RULED,
    "strong": {"bold": True, **_RULED},
    "remark": {"font_color": palette.MUTED, "text_wrap": True, "indent": 1, **_RULED},
    "fixed": {"font_color": palette.MUTED, "bg_color": "#F3F5F8", **_RULED},
    "input": {"font_color": "#0000C8", "bg_color": "#FFF9DB", **_RULED},
}  # fmt: skip


def literal(text: str) -> str:
    """Text that a number format shows. LibreOffice misreads even an escaped `"`, hence `″`."""
    return '"' + text.replace('"', "″") + '"'


def quoted(text: str) -> str:
    """Text within a formula."""
    return '"' + text.replace('"', '""') + '"'


@dataclass(frozen=True)
class Formats:
    units: Units

    @property
    def money(self) -> str:
        return self._money(WHOLE)

    @property
    def cents(self) -> str:
        return self._money(DECIMAL)

    def _money(self, digits: str) -> str:
        amount = literal(self.units.prefix) + digits
        return f"{amount};\\-{amount}"
