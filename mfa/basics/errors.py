"""What goes wrong with a user's input, or with their rules."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class RowProblem:
    """A fault in one row of a file. Rows are numbered as a spreadsheet shows them, from 1."""

    row: int
    column: str | None
    message: str
    sheet: str | None = None
    # The cell as it stands; the whole row, where no one column is at fault.
    value: str = ""

    def __str__(self) -> str:
        place = f"{self.sheet}, row {self.row}" if self.sheet else f"Row {self.row}"
        return f"{place}: {self.message}"


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""

    def __init__(self, message: str, problems: Sequence[RowProblem] = ()) -> None:
        super().__init__(message)
        self.problems = tuple(problems)


class NoPlanError(Exception):
    """No plan meets the rules. The message says which rule binds, and what would work."""


class OutOfTimeError(NoPlanError):
    """No plan was found in the time allowed, though one may exist."""
