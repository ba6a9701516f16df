"""What a reader hands back: the value, and everything that it noticed on the way."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from mfa.basics.arrays import Flags, Ints
from mfa.basics.errors import InputError, RowProblem
from mfa.basics.text import count
from mfa.reading.limits import MAX_ROWS
from mfa.reading.options import Answer, Question, ReadOptions
from mfa.reading.table import Table

T = TypeVar("T")


@dataclass(frozen=True)
class Offer:
    """Something else that the file holds. offers.py puts it into a study."""

    # today, allocation, freight, centers, plants or distances.
    topic: str
    text: str
    value: Any = field(repr=False)
    # False where the file does not show that it is meant so.
    suggested: bool = True


@dataclass(frozen=True)
class Reading(Generic[T]):
    """`value` leaves out the rows in `problems`. It includes the doubtful rows in `warnings`."""

    value: T
    columns: Mapping[str, tuple[str, ...]]
    problems: tuple[RowProblem, ...]
    warnings: tuple[RowProblem, ...]
    notes: tuple[str, ...]
    # Doubts that do not stop the reading.
    questions: tuple[Question, ...]
    # list, history, lanes or matrix.
    kind: str = "list"
    # The result, said back in one line.
    sentence: str = ""
    offers: tuple[Offer, ...] = ()
    # Unusable rows past the most that `problems` lists.
    unlisted: int = 0
    # The demand was added up from lines, and these are the years that their dates cover.
    of_lines: bool = False
    years: float = 0.0

    @property
    def bad_row_count(self) -> int:
        return len({(problem.sheet, problem.row) for problem in self.problems}) + self.unlisted

    def whole(self) -> Reading[T]:
        """Refuse a reading that left rows out."""
        if self.problems:
            raise InputError(
                f"{count(self.bad_row_count, 'row')} cannot be used. Correct or skip "
                f"{'it' if self.bad_row_count == 1 else 'them'}.",
                self.problems,
            )
        return self


@dataclass
class Findings:
    """Collects a reading while the steps work through one table."""

    table: Table
    notes: list[str] = field(default_factory=list)
    columns: dict[str, tuple[str, ...]] = field(default_factory=dict)
    problems: list[RowProblem] = field(default_factory=list)
    warnings: list[RowProblem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    offers: list[Offer] = field(default_factory=list)
    unlisted: int = 0
    # How many lines each row stands for, in a table of a history's distinct places.
    lines: Ints | None = None
    # The decimal mark of the coordinates, as a clue to that of the other numbers.
    decimal_mark: str | None = None

    def __post_init__(self) -> None:
        self.notes += self.table.notes
        self.problems += self.table.misshapen
        self._misshapen = np.isin(self.table.rows, [each.row for each in self.table.misshapen])
        self.usable: Flags = ~self._misshapen

    @property
    def used_headers(self) -> set[str]:
        return {header for headers in self.columns.values() for header in headers}

    def use(self, role: str, *headers: str) -> None:
        self.columns[role] = headers

    def ask(self, text: str, *answers: Answer) -> None:
        self.questions.append(Question(text, answers))

    def doubt(
        self, options: ReadOptions, topic: str, text: str, as_it_is: str, *others: Answer
    ) -> None:
        """A question that no option settles, so that one answer is to let the reading stand."""
        if topic not in options.confirm:
            self.ask(text, *others, Answer(as_it_is, {"confirm": (topic,)}))

    def on(self, table: Table) -> Findings:
        """For another view of the file, with its own rows and problems. It shares the rest."""
        return Findings(
            table, self.notes, self.columns, warnings=self.warnings, questions=self.questions,
            offers=self.offers, decimal_mark=self.decimal_mark,
        )  # fmt: skip

    def reject(self, rows: Flags, header: str | None, explain: Callable[[int], str]) -> None:
        """`explain` gets the position of each flagged row in the table."""
        # The cells of a misshapen row have slipped, so their faults would only confuse.
        listed = rows & ~self._misshapen
        if (beyond := np.flatnonzero(listed)[max(MAX_ROWS - len(self.problems), 0) :]).size:
            listed[beyond] = False
            self.unlisted += int(self.usable[beyond].sum())
        if listed.any():
            cells = self.table.cells[header or self.table.headers[0]][listed]
            self.problems += [
                RowProblem(row, header, explain(at), value=cell)
                for at, row, cell in zip(
                    np.flatnonzero(listed).tolist(),
                    cells.index.tolist(),
                    cells.tolist(),
                    strict=True,
                )
            ]
        self.usable &= ~rows

    def require_usable_rows(self) -> None:
        if not self.usable.any():
            raise InputError("No row can be used. Correct the rows listed.", self._in_order())

    def _in_order(self) -> tuple[RowProblem, ...]:
        return tuple(sorted(self.problems, key=lambda each: (each.sheet or "", each.row)))

    def reading(self, value: T, kind: str = "list", sentence: str = "") -> Reading[T]:
        return Reading(
            value,
            self.columns,
            self._in_order(),
            tuple(self.warnings),
            tuple(dict.fromkeys(self.notes)),
            tuple(self.questions),
            kind,
            sentence,
            tuple(self.offers),
            self.unlisted,
        )
