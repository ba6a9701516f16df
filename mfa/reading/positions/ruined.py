"""Coordinates that a spreadsheet has ruined, or that are no degrees."""

from __future__ import annotations

import re

import numpy as np

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.reading.headers import score
from mfa.reading.options import AmbiguousError, Answer
from mfa.reading.positions import columns
from mfa.reading.positions.notation import parse_degrees
from mfa.reading.table import Table, filled

_RUINED = re.compile(r"-?\d{1,3}([.,]\d{3}){2,}|-?\d{1,3}(\.\d{3})+,0+|-?\d[.,]\d+E\+\d+")
_PROJECTED = re.compile(r"(POINT \()?-?\d{4,}([.,]\d+)?( .*)?")


def is_ruined(text: str) -> bool:
    return bool(_RUINED.fullmatch(text))


def refuse_ruined(table: Table, has_towns: bool) -> None:
    """Columns that are headed as coordinates and hold none: say why, rather than look elsewhere."""
    headed = [header for pair in columns.headed_pairs(table) for header in pair]
    for header in [*headed, *table.named("coordinates")]:
        cells = table.sample(header)[filled(table.sample(header))]
        if (np.abs(parse_degrees(cells).values) <= 180).sum() > len(cells) / 2:
            continue
        is_axis = score(header, "latitude") or score(header, "longitude")
        # A “shipping point” or a “position” on an order is no place.
        if not (header in headed or cells.str.contains("POINT|[.,]").any()):
            continue
        for pattern, cause in (
            (_RUINED, "a spreadsheet has replaced its decimal point with thousands separators. "
             "Export the list again from its source, with the coordinates as text"),
            (_PROJECTED, "projected metres, or degrees that lost their decimal point. "
             "Export the coordinates as WGS 84 degrees, such as 19.43"),
            (re.compile(".*"), "not degrees of latitude and longitude. Give them like 19.43"),
        ):  # fmt: skip
            bad = cells[[bool(pattern.fullmatch(text)) for text in cells]]
            certain = pattern.pattern != ".*" or (is_axis and not has_towns)
            if certain and len(bad) > len(cells) / 2:
                message = (
                    f"The coordinates cannot be used. {quote(header)} in row {bad.index[0]} is "
                    f"{quote(bad.iloc[0])}: {cause}."
                )
                if has_towns:
                    raise AmbiguousError(message, Answer("Place by town", {"coordinates": "towns"}))
                raise InputError(message)
