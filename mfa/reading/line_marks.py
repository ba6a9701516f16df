"""Columns that change what a line's quantity means: its status, its type and its unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.errors import InputError
from mfa.basics.text import count, fold, listing, quote
from mfa.reading.amounts import is_numeric
from mfa.reading.coding import coded
from mfa.reading.demand_columns import as_demand
from mfa.reading.findings import Findings
from mfa.reading.header_units import is_money
from mfa.reading.headers import header_words, mentions
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.rival_rows import columns_with_rivals, rival_rows
from mfa.reading.table import Table
from mfa.reading.vocabulary import ORDERS, SALES, SIZES

_STATUS = ("status", "statut", "estatus", "estado", "stato", "situacao", "situacion")
_TYPE = ("type", "tipo", "typ", "art", "belegart", "auftragsart", "vorgang", "soort")
_CANCELLED = re.compile(r"\b(?:cancel|anulad|annul|storn|void|geannul)")
_RETURN = re.compile(
    r"(?:sales |customer )?returns?|credit(?: note| memo)|gutschrift|retoure?|avoir|devolu\w+|reso"
    r"|nota (?:de|di) credito|abono|creditnota|zwrot"
)
_UNIT = re.compile(
    r"(?:(?:base|sales|order|quantity|qty|weight) )?(?:uom|unit(?: of measure(?:ment)?)?)|um|me"
    r"|(?:mengen )?einheit|unidad(?:e)?(?: de)? medida|unidad|unite|unita(?: di misura)?|eenheid"
)
_PIECES = ("ea", "each", "pc", "pcs", "pce", "piece", "pieces", "st", "stk", "un", "unit", "units")
# Below this share of the demand, cancelled lines get a note and no question.
_WORTH_ASKING = 0.05
# No business has this many returns for each sale.
_MOSTLY = 3


@dataclass(frozen=True)
class LineMarks:
    statuses: tuple[str, ...]
    types: tuple[str, ...]
    unit: str | None
    # Other measures of the goods, for lines whose units differ.
    other_measures: tuple[str, ...]
    rivals: tuple[str, ...]

    @property
    def headers(self) -> list[str]:
        return [*self.statuses, *self.types, *self.rivals, *filter(None, [self.unit])]


def find_marks(table: Table, demand: Sequence[str], other_measures: Sequence[str]) -> LineMarks:
    def wordy(header: str) -> bool:
        return table.sample(header).nunique() <= 30 and not is_numeric(table.sample(header))

    statuses = [h for h in table.headers if mentions(h, _STATUS) and wordy(h)]
    types = [
        h for h in table.headers
        if mentions(h, _TYPE) and (len(header_words(h)) == 1 or mentions(h, (*ORDERS, "line")))
        and wordy(h)
    ]  # fmt: skip
    units = [h for h in table.headers if _UNIT.fullmatch(" ".join(header_words(h))) and wordy(h)]
    measured = [h for h in demand[:1] if not (is_money(h) or mentions(h, SALES))]
    sized = any(mentions(h, SIZES) for h in measured)
    unit = next((h for h in units if measured and mentions(h, SIZES) == sized), None)
    return LineMarks(
        tuple(statuses), tuple(types), unit, tuple(other_measures), columns_with_rivals(table)
    )


def signed(findings: Findings, marks: LineMarks, amounts: Floats, counted: Flags) -> Floats:
    """A stock ledger gives goods going out a minus, and some systems give a credit note none."""
    negative, positive = (int((sign & counted).sum()) for sign in (amounts < 0, amounts > 0))
    if negative > _MOSTLY * positive:
        findings.notes.append(
            "The quantities are negative, as a stock ledger has goods going out, so their signs "
            "were changed."
        )
        amounts = 0.0 - amounts
    for header in marks.types:
        returns = coded(findings.table.cells[header]).where(lambda t: _RETURN.fullmatch(fold(t)))
        if returns.any() and not (amounts[returns] < 0).any():
            findings.notes.append(f"{quote(header)} says which lines are returns.")
            return np.where(returns, -amounts, amounts)
    return amounts


def counted_lines(
    findings: Findings, marks: LineMarks, amounts: Floats, options: ReadOptions
) -> Flags:
    return ~_cancelled(findings, marks, amounts, options) & alike_rows(findings, marks, options)


def alike_rows(findings: Findings, marks: LineMarks, options: ReadOptions) -> Flags:
    """Those that can be added up."""
    return _in_one_unit(findings, marks, options) & ~rival_rows(findings, marks.rivals, options)


def _cancelled(
    findings: Findings, marks: LineMarks, amounts: Floats, options: ReadOptions
) -> Flags:
    """The lines to leave out."""
    lines = np.zeros(len(amounts), dtype=bool)
    for header in marks.statuses:
        lines |= coded(findings.table.cells[header]).where(lambda t: _CANCELLED.search(fold(t)))
    if lines.any():
        part = np.abs(amounts[lines]).sum() / (np.abs(amounts).sum() or 1)
        said = f"{count(int(lines.sum()), 'cancelled line')}, {part:.1%} of the demand"
        if options.cancelled is None and part >= _WORTH_ASKING:
            findings.ask(
                f"The file has {said}. Should such lines count?",
                Answer("Leave them out", {"cancelled": "skip"}),
                Answer("Count them", {"cancelled": "keep"}),
            )
        findings.notes.append(
            f"{'Left out' if options.cancelled == 'skip' else 'Counted'}: {said}."
        )
    return lines & (options.cancelled == "skip")


def _in_one_unit(findings: Findings, marks: LineMarks, options: ReadOptions) -> Flags:
    """The lines to count. Kilograms and pieces make no sum, unless the user says so."""
    everything = np.ones(len(findings.table), dtype=bool)
    if not marks.unit:
        return everything

    def spelled(text: str) -> str:
        return "piece" if fold(text) in _PIECES else fold(text).removesuffix("s")

    column = coded(findings.table.cells[marks.unit])
    commonest = column.texts.iloc[np.argsort(-np.bincount(column.codes), kind="stable")]
    names: dict[str, str] = {}
    for text in filter(None, commonest.tolist()):
        names.setdefault(spelled(text), text)
    shown = listing([quote(name) for name in names.values()])
    if options.unit:
        if (wanted := spelled(options.unit)) not in names:
            raise InputError(f"No line is in {quote(options.unit)}. The units are {shown}.")
        kept = column.where(lambda text: spelled(text) == wanted)
        findings.notes.append(f"{count(int((~kept).sum()), 'line')} in other units left out.")
        return kept
    if len(names) > 1:
        findings.doubt(
            options, "mixed-units",
            f"{quote(marks.unit)} shows that the quantities are in different units: {shown}. "
            "They were added as they stand.",
            "Add them anyway",
            *(as_demand(h, label=f"Use {quote(h)}") for h in marks.other_measures[:2]),
            *(Answer(f"Only {name}", {"unit": name}) for name in list(names.values())[:3]),
        )  # fmt: skip
    return everything
