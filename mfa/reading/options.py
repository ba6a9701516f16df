"""The choices that a user can make about how a file is read, and the questions that offer them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mfa.basics.errors import InputError
from mfa.basics.text import listing, quote
from mfa.study import PERIODS_PER_YEAR

CHOICES: dict[str, tuple[str, ...]] = {
    "demand_period": tuple(PERIODS_PER_YEAR),
    "decimal": ("point", "comma"),
    "coordinates": ("lat-lon", "lon-lat", "towns", "fill-from-towns", "postcodes", "regions"),
    "flip": ("none", "swap", "longitude", "latitude", "both"),
    "kind": ("list", "history"),
    "span": ("all", "last-12-months", "without-strays"),
    "date_order": ("day-first", "month-first"),
    "cancelled": ("keep", "skip"),
    "other_rows": ("keep", "skip"),
    "repeats": ("keep", "skip"),
    "hidden_rows": ("keep", "skip"),
    "sheets": ("together",),
    "distances_in": ("km", "miles", "metres"),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Whatever is left as None is detected. docs/files.md describes each."""

    demand_period: str | None = None
    sheet: str | None = None
    # Header or headers by role. An empty one says that the file has no such column.
    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    country: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    decimal: str | None = None
    coordinates: str | None = None
    flip: str | None = None
    grid: str | None = None
    kind: str | None = None
    span: str | None = None
    date_order: str | None = None
    cancelled: str | None = None
    other_rows: str | None = None
    repeats: str | None = None
    unit: str | None = None
    hidden_rows: str | None = None
    sheets: str | None = None
    distances_in: str | None = None
    # The topics of the questions that were answered with “as it is”.
    confirm: Sequence[str] = ()
    # Corrected cells, by sheet, row number and header. With no header, the whole row as text.
    edits: Mapping[tuple[str, int, str], str] = field(default_factory=dict)
    leave_out: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise InputError(
                    f"{name} must be {listing(allowed, last='or')}, "
                    f"not {quote(getattr(self, name))}."
                )

    def updated(self, changes: Mapping[str, Any]) -> ReadOptions:
        columns = {**self.columns, **changes.get("columns", {})}
        confirm = (*self.confirm, *changes.get("confirm", ()))
        return replace(self, **{**changes, "columns": columns, "confirm": confirm})


@dataclass(frozen=True)
class Answer:
    """A button on the Data page, and a flag on the command line."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Question:
    text: str
    answers: tuple[Answer, ...]


class AmbiguousError(InputError):
    """The file cannot be read until this question is answered."""

    def __init__(self, text: str, *answers: Answer) -> None:
        super().__init__(text)
        self.question = Question(text, answers)


def asked_headers(role: str, options: ReadOptions) -> list[str]:
    """As the user typed them. They may be on another sheet."""
    asked = options.columns.get(role, ())
    return list(filter(None, [asked] if isinstance(asked, str) else asked))
