"""How a study's branch file was read, so that the next export needs no answers."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Correction:
    """A cell that the user put right, known by its content since rows shift between exports."""

    column: str
    value: str
    # The id in its row, or empty if the correction holds wherever the value stands.
    row_id: str
    # None if the row was left out.
    corrected: str | None


@dataclass(frozen=True)
class RememberedReading:
    # Of the table that was read, to tell whether another file is the same kind of export.
    headers: tuple[str, ...]
    # The period that the reading gave. The study's may have been changed since.
    period: str
    # Reading options by name; roles with their headers; and the topics let stand.
    choices: tuple[tuple[str, str | int], ...] = ()
    columns: tuple[tuple[str, tuple[str, ...]], ...] = ()
    confirmed: tuple[str, ...] = ()
    corrections: tuple[Correction, ...] = ()
    # The topic of each offer, and whether it was taken.
    offers: tuple[tuple[str, bool], ...] = ()
