"""Rows that must not be added to the rest: a budget beside actuals, goods in beside goods out."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mfa.basics.arrays import Flags
from mfa.basics.text import count, fold, listing, quote
from mfa.reading.coding import coded
from mfa.reading.findings import Findings
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.table import Table

_MOST_KINDS = 12


class _Rivalry(NamedTuple):
    """Patterns for a cell. A column is only suspect if it has both."""

    delivered: str
    other: str
    # Otherwise the rows count until the user says not, as a customer may have a depot too.
    surely: bool = True


_RIVALRIES = (
    _Rivalry(
        r"actuals?|act|ist|real|reel|realise|realizado|consuntivo",
        r"budget|bud|forecast|fcst|plan|target|soll|prognose|presupuesto|prevision|orcamento",
    ),
    _Rivalry(
        r"out(?:bound|going)?|sales?|(?:goods )?issue|(?:waren)?ausgang|salida|saida|sortie|uscita",
        r"in(?:bound|coming)?|purchases?|(?:goods )?receipt|(?:stock )?transfer|(?:\w+ )?adj\w*"
        r"|(?:waren)?eingang|entrada|entree|entrata",
    ),
    _Rivalry(
        r"quantity|qty|units(?: sold)?|cases|pallets|volume|menge|cantidad|quantite",
        r"(?:net )?sales(?: value)?|revenue|value|amount|profit|margin|costs?|umsatz|importe",
    ),
    _Rivalry(
        r"customers?|clients?|clientes?|kunden?|demand(?: point)?",
        r"warehouses?|depots?|dc|distribution cent(?:er|re)|plants?|factory|suppliers?|supply",
        surely=False,
    ),
)


def _rivals_among(texts: Iterable[str]) -> tuple[list[str], bool]:
    folded = {text: fold(text) for text in texts}
    for delivered, other, surely in _RIVALRIES:
        if any(re.fullmatch(delivered, word) for word in folded.values()) and (
            rivals := [text for text, word in folded.items() if re.fullmatch(other, word)]
        ):
            return rivals, surely
    return [], False


def columns_with_rivals(table: Table) -> tuple[str, ...]:
    kinds = {header: table.sample(header).unique() for header in table.headers}
    return tuple(h for h, own in kinds.items() if len(own) <= _MOST_KINDS and _rivals_among(own)[0])


def rival_rows(findings: Findings, headers: tuple[str, ...], options: ReadOptions) -> Flags:
    """The rows to leave out."""
    rows = np.zeros(len(findings.table), dtype=bool)
    for header in headers:
        column = coded(findings.table.cells[header])
        rivals, surely = _rivals_among(column.texts.tolist())
        skipped = options.other_rows == "skip" or (surely and not options.other_rows)
        own = column.where(rivals.__contains__)
        said = (
            f"{count(int(own.sum()), 'row')} whose {quote(header)} is "
            f"{listing([quote(text) for text in rivals], 4, 'or')}"
        )
        if options.other_rows is None:
            findings.ask(
                f"The file has {said}, which may not be deliveries. Should they count?",
                Answer("Leave them out", {"other_rows": "skip"}),
                Answer("Add them to the rest", {"other_rows": "keep"}),
            )
        findings.notes.append(f"{'Left out' if skipped else 'Counted'}: {said}.")
        rows |= own & skipped
    return rows
