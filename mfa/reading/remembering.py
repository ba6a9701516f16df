"""Keep the answers given about one export, and give them again for the next."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from mfa.basics.errors import InputError
from mfa.basics.text import count, listing, quote
from mfa.reading.findings import Reading
from mfa.reading.formats import Document, load_document
from mfa.reading.options import ReadOptions, asked_headers
from mfa.reading.sheets import choose_table
from mfa.reading.table import Table
from mfa.study import Branches, Study
from mfa.study.remembered import Correction, RememberedReading

Cell = tuple[str, int, str]
_CHOICES = [each.name for each in fields(ReadOptions) if each.default is None]
_PLACE_ROLES = ("town", "state", "country", "postcode", "address")


def flagged_cells(reading: Reading[Any], table: Table) -> dict[Cell, Correction]:
    """The unusable or outlying cells that another export would let one recognise.

    A misspelt place is the same wherever it stands. Anything else needs its row's id.
    """
    places = {header for role in _PLACE_ROLES for header in reading.columns.get(role, ())}
    key = next((h for h in reading.columns.get("id", ()) if h in table.headers), None)
    ids = table.cells[key].to_dict() if key and not reading.of_lines else {}
    found = {}
    for each in (*reading.problems, *reading.warnings):
        sheet, value = each.sheet or table.sheet, each.value or ""
        by_value = bool(value) and each.column in places
        row_id = "" if by_value or sheet != table.sheet else str(ids.get(each.row, ""))
        if each.column and (by_value or row_id):
            found[sheet, each.row, each.column] = Correction(each.column, value, row_id, None)
    return found


def remembered(
    branches: Branches,
    table: Table,
    options: ReadOptions,
    flagged: Mapping[Cell, Correction],
    offers: Iterable[tuple[str, bool]],
    last: RememberedReading | None,
) -> RememberedReading:
    """`flagged` has the cells as they were before any was corrected.

    The `last` corrections are kept too, as their customers may be back in a later export.
    """
    corrections = _corrections_of(last) | {
        each: options.edits.get(cell)
        for cell, each in flagged.items()
        if cell in options.edits or cell[1] in options.leave_out
    }
    given = {name: getattr(options, name) for name in _CHOICES}
    return RememberedReading(
        tuple(table.headers),
        branches.period,
        tuple((name, value) for name, value in given.items() if value is not None),
        tuple((role, tuple(asked_headers(role, options))) for role in options.columns),
        tuple(dict.fromkeys(options.confirm)),
        tuple(replace(each, corrected=text) for each, text in corrections.items()),
        tuple(offers),
    )


def _corrections_of(last: RememberedReading | None) -> dict[Correction, str | None]:
    return {replace(c, corrected=None): c.corrected for c in (last.corrections if last else ())}


def recalled(
    study: Study, data: bytes, name: str
) -> tuple[ReadOptions, Document, list[str]] | None:
    """Last time's options, the file opened with them, and notes on those that no longer apply.

    None for another kind of file, which they could misread: one that lacks half the headers.
    """
    if not (last := study.remembered):
        return None
    choices: dict[str, Any] = {name: value for name, value in last.choices if name in _CHOICES}
    if study.branches.period != last.period:
        choices["demand_period"] = study.branches.period
    try:
        options = ReadOptions(**choices, confirm=last.confirmed)
        document, notes = load_document(data, options, name), []
        if options.sheet and options.sheet not in [grid.name for grid in document.grids]:
            notes.append(f"Last time's sheet, {quote(options.sheet)}, is not in this file.")
            options = replace(options, sheet=None)
        headers = set(choose_table(document, "branches", options).headers)
    except InputError:
        return None
    if 2 * len(headers & set(last.headers)) <= len(last.headers):
        return None
    gone, columns = set(last.headers) - headers, {}
    for role, chosen in last.columns:
        if missing := [quote(header) for header in chosen if header in gone]:
            notes.append(
                f"Last time's {role.replace('_', ' ')} came from {listing(missing, 3)}, which this "
                "file lacks. Check the column that was found instead."
            )
        else:
            columns[role] = chosen
    return replace(options, columns=columns), document, notes


def corrected_again(
    options: ReadOptions, last: RememberedReading, flagged: Mapping[Cell, Correction]
) -> tuple[ReadOptions, list[str]]:
    """With last time's corrections, for the cells that are at fault in the same way."""
    known = _corrections_of(last)
    again = {cell: known[each] for cell, each in flagged.items() if each in known}
    edits = {cell: text for cell, text in again.items() if text is not None}
    rows = frozenset(cell[1] for cell in again if cell not in edits)
    notes = [f"Corrected {count(len(edits), 'cell')} as you did last time."] * bool(edits)
    return replace(options, edits=edits, leave_out=rows), notes
