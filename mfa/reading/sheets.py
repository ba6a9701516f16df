"""Which sheet of a workbook is meant."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from mfa.basics.errors import InputError
from mfa.basics.text import fold, listing, quote
from mfa.reading.formats import Document, Grid
from mfa.reading.options import ReadOptions
from mfa.reading.positions import has_positions
from mfa.reading.table import Table, to_table
from mfa.reading.vocabulary import mentions

_NAMES = {
    "branches": """
        branches branch customers customer stores clients clientes sucursales tiendas filiais lojas
        magasins agences kunden filialen addresses
    """,
    "centers": """
        centers centres center centre warehouses facilities dcs depots sites candidates centros
        almacenes cedis armazens entrepots lager
    """,
    "distances": "distances distance distancias entfernungen lanes paths",
}
_TODAYS = ("current", "existing", "today", "baseline", "actual", "actuales", "atuais", "actuels")


def other_tables(document: Document, sheet: str, options: ReadOptions) -> list[Table]:
    """The readable sheets besides this one, hidden ones last."""
    tables = []
    for grid in sorted(document.grids, key=lambda grid: grid.hidden):
        if grid.name != sheet:
            with contextlib.suppress(InputError):
                tables.append(
                    to_table(
                        document, grid, replace(options, header_row=None, leave_out=frozenset())
                    )
                )
    return tables


def choose_table(document: Document, kind: str, options: ReadOptions) -> Table:
    """`kind` is branches, centers, today (the centers that run now) or distances."""
    return to_table(document, _choose_grid(document, kind, options.sheet), options)


def _choose_grid(document: Document, kind: str, asked: str | None) -> Grid:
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
        if "branches" not in kinds and mentions(table.sheet, _TODAYS):
            by_name += {"today": 2, "centers": -1}.get(kind, 0)
        if kind == "distances":
            return bool(table.named("km")), by_name, len(table)
        positions = has_positions(table)
        has_demand = bool(table.named("demand")) == (kind == "branches")
        visible = not grids[table.sheet].hidden
        return bool(positions), visible, by_name, positions, has_demand, len(table)

    best = max(other_tables(document, "", ReadOptions()), key=merit, default=None)
    # With no readable sheet, the largest gives the most telling error.
    return grids[best.sheet] if best else max(document.grids, key=lambda grid: grid.cells.size)


def sheet_note(document: Document, table: Table) -> list[str]:
    others = [quote(g.name) for g in document.grids if g.name != table.sheet and g.cells.size]
    if not others:
        return []
    return [f"The sheet {quote(table.sheet)} was read. The workbook also has {listing(others)}."]
