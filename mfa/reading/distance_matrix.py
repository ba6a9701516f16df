"""A distance matrix, turned into one row for each trip."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from mfa.basics.arrays import Flags
from mfa.basics.text import listing, quote
from mfa.reading.formats import Document, Grid
from mfa.reading.options import ReadOptions
from mfa.reading.table import Table

# The header that the cells get, unless the corner names their unit.
_DISTANCE = "distance"
_LABELS_WITHIN = 20
_NO_TRIP = ("", "-", "–", "—", "x", "X")


def matrix_as_trips(
    document: Document, grid: Grid, options: ReadOptions, known: Callable[[pd.Series[str]], Flags]
) -> Table | None:
    """Trips lead from a row's place to a column's. None if no row and column name such places."""
    cells = grid.cells
    top = [known(cells.iloc[row]).sum() for row in range(min(len(cells), _LABELS_WITHIN))]
    # The first row that names places heads the matrix, though a title may name one.
    row = next((at for at, hits in enumerate(top) if hits and hits >= max(top) / 2), None)
    if row is None or row + 1 >= len(cells):
        return None
    across, body = cells.iloc[row], cells.iloc[row + 1 :]
    before = range(max(int(known(across).argmax()), 1))
    side = max(before, key=lambda column: known(body.iloc[:, column]).sum())
    down = body.iloc[:, side]
    rows, columns = known(down), known(across) & (across.index > side)
    if not (rows.any() and columns.any()):
        return None
    values = body.loc[rows, columns].to_numpy(dtype=object).ravel()
    corner = " ".join([*cells.iloc[: row + 1, : side + 1].to_numpy().ravel(), grid.name]).strip()
    units = [word for word in ("miles", "metres", "meters", "km") if word in corner.lower()]
    header = f"{_DISTANCE} ({units[0]})" if units else _DISTANCE
    trips = pd.DataFrame(
        {
            "from": np.repeat(down[rows].to_numpy(), columns.sum()),
            "to": np.tile(across[columns].to_numpy(), rows.sum()),
            header: values,
        },
        index=np.repeat(down.index[rows], columns.sum()),
        dtype="str",
    )
    trips = trips[~trips[header].isin(_NO_TRIP) & ~trips.index.isin(options.leave_out)]
    if trips.empty or trips[header].str.contains("[0-9]").mean() < 0.5:
        return None
    notes = [*document.notes, "The table is a matrix, with trips from each row to each column."]
    strangers = [*down[~rows], *across[~columns & (across.index > side)]]
    if strangers := [quote(name) for name in dict.fromkeys(strangers) if name]:
        notes.append(f"Not used, as no center or branch is called so: {listing(strangers)}.")
    return Table(grid.name, trips, row + 1, document.separator, tuple(notes), (), frozenset())
