"""What there is to know about one assumption: its label, unit, range and help."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from mfa.basics.errors import InputError
from mfa.basics.text import listing, quote

RATE, SHARE = "% a year", "%"
_LONGEST_SYMBOL = 5


@dataclass(frozen=True)
class Declaration:
    # The short label beside a field, and the title that stands alone in a report or an error.
    label: str
    title: str
    unit: str
    group: str
    help: str
    minimum: float = 0.0
    maximum: float = 1e12
    step: float = 0.1
    whole: bool = False
    by_year: bool = False
    # None, for no limit or no figure, is a value too.
    optional: bool = False
    # Each value, with the words that stand for it on screen and in reports.
    choices: Mapping[str, str] = field(default_factory=dict)
    is_symbol: bool = False
    # 1 for a distance or a speed and -1 for a price a km, so that it can be shown in miles.
    km_power: int = 0
    # False if no plan depends on it, so that a solved one still stands.
    affects_plan: bool = True
    # Given all the assumptions, whether this one has any part to play.
    applies: Callable[[Any], bool] = lambda _: True
    # The version of the study format that first saved it.
    since: int = 1

    @property
    def is_rate(self) -> bool:
        """Rates are fractions everywhere but on screen."""
        return self.unit in (RATE, SHARE)

    @property
    def allowed(self) -> str:
        if self.choices:
            return listing(list(self.choices), last="or")
        if self.is_symbol:
            return f"1 to {_LONGEST_SYMBOL} characters"
        if self.is_rate:
            return (
                f"from {self.minimum:.0%} to {self.maximum:.0%} "
                f"({self.minimum:g} to {self.maximum:g} as a fraction)"
            )
        low, high = (f"{x:,.6f}".rstrip("0").rstrip(".") for x in (self.minimum, self.maximum))
        kind = "none, or " * self.optional + "a whole number " * self.whole
        return f"{kind}from {low} to {high}"

    def checked(self, name: str, value: Any) -> Any:
        if value is None and self.optional:
            return None
        if self.choices or self.is_symbol:
            text = value.strip() if isinstance(value, str) else ""
            symbol = self.is_symbol and 0 < len(text) <= _LONGEST_SYMBOL and text.isprintable()
            if symbol or text in self.choices:
                return text
            raise self._refusal(name, quote(value))
        if self.by_year and isinstance(value, Iterable) and not isinstance(value, str):
            rates = tuple(self._in_range(name, rate) for rate in value)
            if not rates:
                raise InputError(f"{self.title} ({name}) needs at least one rate.")
            return rates if len(rates) > 1 else rates[0]
        number = self._in_range(name, value)
        return int(number) if self.whole else number

    def parsed(self, text: str) -> Any:
        """The value that command-line text stands for. `checked` reports what is wrong with it."""
        if self.choices or self.is_symbol:
            return text
        if self.optional and text.strip().lower() in ("", "none"):
            return None
        try:
            numbers = [
                float(part[:-1]) / 100 if self.is_rate and part.endswith("%") else float(part)
                for part in (text.split(",") if self.by_year else [text])
            ]
        except ValueError:
            return text
        return numbers if self.by_year else numbers[0]

    def _in_range(self, name: str, value: Any) -> float:
        number = float(value) if isinstance(value, Real) else math.nan
        if self.minimum <= number <= self.maximum and not (self.whole and number % 1):
            return number
        if math.isnan(number):
            if isinstance(value, str) and "," in value:
                raise self._refusal(name, f"{quote(value)}. Write it without commas, like 1200.5")
            raise self._refusal(name, "blank" if value is None else quote(value))
        raise self._refusal(name, f"{number * 100:g}%" if self.is_rate else f"{number:g}")

    def _refusal(self, name: str, shown: str) -> InputError:
        return InputError(f"{self.title} ({name}) must be {self.allowed}, not {shown}.")
