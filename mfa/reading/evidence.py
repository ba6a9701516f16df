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

    @property
    def plainly_dated(self) -> bool:
        """Under “Date”, and not under “Created” or “Go-live”, which may date the branch."""
        words = header_words(self.dating.headers[0]) if self.dating else ("",)
        return set(words) <= {*v.DATE, *v.PERIOD, "time", "month"}

    def shows_lines(self) -> bool:
        dating, measured = self.dating, self.measure is not None
        crowded = self.places <= self.rows / 5
        counted = mentions(self.measure or "", v.QUANTITY)
        if self.numbers_papers and (self.places < self.rows or self.two_ends or self.dated):
            return True
        if dating and dating.certain and (self.dated or (self.comes_again and self.recurs)):
            return True
        by_period = dating is not None and all(map(period_listed, dating.headers))
        # Numbered stores that share a town are not one customer who comes again.
        numbered = self.labels_rows and not (self.names_customers or self.exact or crowded)
        if self.comes_again and (self.plainly_dated or not numbered):
            few = self.rows < 10 and self.plainly_dated
            if measured and (self.recurs or few):
                return True
            if self.recurs and (self.names_customers or (crowded and self.exact)):
                return True
        if not measured:
            return False
        of_products = self.names_products and (counted or self.plainly_dated)
        if self.dated and not by_period and (of_products or self.long):
            return True
        anonymous = not self.names_customers and (
            (self.names_products and self.exact) or (crowded and not self.labels_rows)
        )
        return self.recurs and (self.two_ends or self.numbers_rows or self.long or anonymous)

    def doubt(self) -> str | None:
        """Why a table that is read as a list may be lines after all."""
        if self.measure is None:
            return None
        if self.dating and self.dated:
            counted = mentions(self.measure, v.QUANTITY)
            dates = not self.dating.named_periods and (self.plainly_dated or counted)
            again = self.comes_again and (self.recurs or self.names_customers)
            if dates or again:
                return (
                    "Is each row a branch with its yearly demand, as was assumed, or an order "
                    f"that {quote(self.dating.headers[0])} dates?"
                )
        if not self.names_customers and self.places <= self.rows / 2:
            return (
                f"The {self.rows:,} rows are at only {count(self.places, 'place')}. Is each row a "
                "branch, as was assumed, or an order to be added to the others at its place?"
            )
        return None
