"""Which sheet of a workbook is meant."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from mfa.basics.errors import InputError
from mfa.basics.text import fold, listing, quote
from mfa.reading.findings import Findings
from mfa.reading.formats import Document, Grid
from mfa.reading.headers import End, end_of, mentions
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.positions import has_positions
from mfa.reading.table import Table, rows_text, to_table

_NAMES = {
    "branches": """
        branches branch customers customer stores clients clientes sucursales tiendas filiais lojas
        magasins agences kunden filialen addresses
    """,
    "centers": """
        centers centres center centre warehouses facilities dcs depots sites candidates centros
        almacenes cedis armazens entrepots lager warehouse depot dc hubs
    """,
    "plants": "plants plant factories suppliers sources plantas fabricas usines werke",
    "distances": "distances distance distancias entfernungen lanes paths matrix km",
}
_PROPOSED = ("proposed", "candidate", "candidates", "potential", "new", "candidatos", "options")
_TODAYS = ("current", "existing", "today", "baseline", "actual", "actuales", "atuais", "actuels")


def other_tables(document: Document, sheet: str, options: ReadOptions) -> list[Table]:
    """The readable sheets besides this one, hidden ones last."""
    tables = []
    stacks = [g for g in document.grids if g.stack_of and (options.sheets or not g.hidden)]
    stacked = {name for grid in stacks for name in grid.stack_of}
    for grid in sorted(document.grids, key=lambda grid: grid.hidden):
        if grid.name not in (sheet, *stacked) and (not grid.stack_of or grid in stacks):
            with contextlib.suppress(InputError):
                tables.append(
                    to_table(
                        document, grid, replace(options, header_row=None, leave_out=frozenset())
                    )
                )
    return tables


def choose_table(document: Document, kind: str, options: ReadOptions) -> Table:
    """`kind` is branches, centers, today (the centers that run now), plants or distances."""
    return to_table(document, choose_grid(document, kind, options), options)


def sheet_topic(name: str) -> str | None:
    """What a sheet's name says that it lists: a `kind`, or warehouses of either sort."""
    kinds = [kind for kind, names in _NAMES.items() if mentions(name, tuple(names.split()))]
    if "distances" in kinds:
        return None if mentions(name, ("lanes", "paths")) else "distances"
    if kinds == ["centers"] and not mentions(name, _PROPOSED):
        return "today" if mentions(name, _TODAYS) else "warehouses"
    return next(iter(kinds), None)


def choose_grid(document: Document, kind: str, options: ReadOptions) -> Grid:
    asked = options.sheet
    grids = {grid.name: grid for grid in document.grids}
    if asked is not None and list(grids) != [""]:
        alike = [name for name in grids if fold(name) == fold(asked)]
        if asked in grids or alike:
            return grids[asked if asked in grids else alike[0]]
        names = listing([quote(name) for name in grids], 12)
        raise InputError(f"There is no sheet {quote(asked)}. The sheets are {names}.")
    if len(grids) == 1:
        return document.grids[0]

    def merit(table: Table) -> tuple[int, ...]:
        kinds = {k for k, names in _NAMES.items() if mentions(table.sheet, tuple(names.split()))}
        by_name = 1 if kind.replace("today", "centers") in kinds else -len(kinds)
        by_name += kind == "plants" and "branches" not in kinds
        if "branches" not in kinds and mentions(table.sheet, _TODAYS):
            by_name += {"today": 2, "centers": -1}.get(kind, 0)
        if kind == "distances":
            return bool(table.named("km")) or by_name > 0, by_name, len(table)
        positions = has_positions(table)
        has_demand = bool(table.named("demand")) == (kind == "branches")
        visible = bool(grids[table.sheet].stack_of) or not grids[table.sheet].hidden
        if kind == "branches" and has_demand and _delivers(table):
            by_name = 2
        return bool(positions), visible, by_name, positions, has_demand, len(table)

    plain = ReadOptions(sheets=options.sheets)
    best = max(other_tables(document, "", plain), key=merit, default=None)
    # With no readable sheet, the largest gives the most telling error.
    return grids[best.sheet] if best else max(document.grids, key=lambda grid: grid.cells.size)


def _delivers(table: Table) -> bool:
    """Orders that give their own ship-to place know it better than the list of customers."""
    places = (h for role in ("latitude", "town", "postcode") for h in table.named(role))
    return bool(table.named("date")) and any(end_of(h) == End.DESTINATION for h in places)


def opened(document: Document, table: Table) -> Findings:
    findings = Findings(table, _sheet_note(document, table))
    question_hidden_rows(findings)
    return findings


def question_hidden_rows(findings: Findings) -> None:
    if hidden := findings.table.hidden:
        findings.ask(
            f"The sheet {quote(findings.table.sheet)} hides or filters out {rows_text(hidden)}. "
            "Hidden rows were counted. Should they be?",
            Answer("Count them", {"hidden_rows": "keep"}),
            Answer("Leave them out", {"hidden_rows": "skip"}),
        )


def question_like_sheets(
    findings: Findings, document: Document, table: Table, options: ReadOptions
) -> None:
    """A history may be spread over a sheet for each year or region."""
    stack = next((grid for grid in document.grids if table.sheet in grid.stack_of), None)
    if stack and options.sheet != table.sheet:
        others = [quote(name) for name in stack.stack_of if name != table.sheet]
        findings.doubt(
            options, "one-sheet",
            f"Only the lines on {quote(table.sheet)} were read. Those on {listing(others, 3)} have "
            "the same columns: do they count too?",
            "No, that sheet alone", Answer("Yes, read them as one", {"sheets": "together"}),
        )  # fmt: skip


def _sheet_note(document: Document, table: Table) -> list[str]:
    read = {table.sheet, *(n for g in document.grids if g.name == table.sheet for n in g.stack_of)}
    unread = (g for g in document.grids if g.name not in read and not g.stack_of)
    others = [quote(grid.name) for grid in unread if grid.cells.size]
    if not others:
        return []
    return [f"The sheet {quote(table.sheet)} was read. The workbook also has {listing(others)}."]
