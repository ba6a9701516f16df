"""Weigh whether a table's rows are branches, or lines of orders."""

from __future__ import annotations

from dataclasses import dataclass

from mfa.basics.text import count, quote
from mfa.reading import vocabulary as v
from mfa.reading.dating import Dating
from mfa.reading.header_units import period_listed, span_named
from mfa.reading.headers import header_words, mentions
from mfa.reading.period_columns import is_year


@dataclass(frozen=True)
class Evidence:
    """What a table shows of being lines, from counts of its rows, places, customers and dates."""

    rows: int
    places: int
    # Distinct pairs of a customer and a place, or just places if no column names customers.
    branches: int
    names_customers: bool
    exact: bool
    # The demand's header, if there is one.
    measure: str | None
    dating: Dating | None
    dates: int
    # Some branch has rows for several dates.
    comes_again: bool
    numbers_papers: bool
    numbers_rows: bool
    labels_rows: bool
    names_products: bool
    two_ends: bool
    long: bool

    @property
    def recurs(self) -> bool:
        return self.branches <= 0.8 * self.rows

    @property
    def dated(self) -> bool:
        """The rows have various dates, and no header says what time their demand covers."""
        words = header_words(self.measure or "")
        return self.dates > 1 and not (span_named(self.measure or "") or any(map(is_year, words)))

    def shows_lines(self) -> bool:
        dating, measured = self.dating, self.measure is not None
        crowded = self.places <= self.rows / 5
        if self.numbers_papers and (self.places < self.rows or self.two_ends or self.dated):
            return True
        if dating and dating.certain and (self.dated or self.comes_again):
            return True
        if dating and self.comes_again:
            by_period = all(map(period_listed, dating.headers))
            if measured and (self.recurs or by_period or self.rows < 10):
                return True
            if self.recurs and (self.names_customers or (crowded and self.exact)):
                return True
        if not measured:
            return False
        if self.dated and (self.names_products or self.long):
            return True
        anonymous = not self.names_customers and (
            (self.names_products and self.exact) or (crowded and not self.labels_rows)
        )
        return self.recurs and (self.two_ends or self.numbers_rows or self.long or anonymous)

    def doubt(self) -> str | None:
        """Why a table that is read as a list may be lines after all."""
        if self.measure is None:
            return None
        if self.dating and self.dated and not self.dating.named_periods:
            header = self.dating.headers[0]
            plain = set(header_words(header)) <= {*v.DATE, *v.PERIOD, "time", "month"}
            if plain or mentions(self.measure, v.QUANTITY):
                return (
                    "Is each row a branch with its yearly demand, as was assumed, or an order "
                    f"that {quote(header)} dates?"
                )
        if not self.names_customers and self.places <= self.rows / 2:
            return (
                f"The {self.rows:,} rows are at only {count(self.places, 'place')}. Is each row a "
                "branch, as was assumed, or an order to be added to the others at its place?"
            )
        return None
