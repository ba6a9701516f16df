"""One set of colours for every page and export."""

from __future__ import annotations

from mfa.study import Center

INK = "#1B2733"
MUTED = "#5C6B7A"
GRID = "#E6EAEF"
LAND = "#FBFBF9"
SEA = "#E4ECF3"
BORDER = "#C3CCD6"
TODAY = "#7A8794"
PLAN = "#0B5FA5"
GAIN = "#00795C"
LOSS = "#C4500A"
SECOND = "#E69F00"

# Okabe and Ito's colours first, then Paul Tol's; both sets are told apart by the colour-blind.
_CENTERS = (
    "#5C6B7A", "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9",
    "#332288", "#999933", "#882255", "#44AA99", "#AA4499", "#117733", "#CC6677",
)  # fmt: skip
SCENARIOS = _CENTERS[1:]


def colour_of(center: Center) -> str:
    return _CENTERS[center.key % len(_CENTERS)]
