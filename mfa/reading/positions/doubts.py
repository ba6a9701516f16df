"""Notice coordinates that are valid but unlikely: swapped, unsigned, or far from all the rest."""

from __future__ import annotations

import numpy as np

from mfa.basics.errors import RowProblem
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.reading.findings import Findings
from mfa.reading.options import AmbiguousError, Answer
from mfa.reading.positions.points import Points
from mfa.reading.table import rows_text

_FLIPS = {
    "swap": ("latitude and longitude are swapped", "Swap them"),
    "longitude": ("the longitude has the wrong sign", "Change its sign"),
    "latitude": ("the latitude has the wrong sign", "Change its sign"),
    "both": ("both coordinates have the wrong sign", "Change their signs"),
}
_FAR_KM = 500
_FAR_TIMES = 6
_GAP = 1.5


def question_orientation(findings: Findings, points: Points) -> None:
    if points.share_in_range < 0.5 and points.flipped("swap").share_in_range >= 0.5:
        raise AmbiguousError(
            "Most latitudes are beyond 90°, so latitude and longitude seem to be swapped.",
            Answer("Swap them", {"flip": "swap"}),
        )
    own = points.plausibility
    if own >= 1.3:
        return
    # Minus signs get lost; they do not appear.
    unsigned = {
        axis: not (values < 0).any() for axis, values in zip(points._fields, points, strict=True)
    }
    possible = {"swap": True, **unsigned, "both": all(unsigned.values())}
    merit = {how: points.flipped(how).plausibility for how in _FLIPS if possible[how]}
    best = max(merit, key=lambda how: merit[how])
    at_sea = points.share_on_land < 0.5
    if merit[best] >= own + 0.6 and points.flipped(best).share_on_land >= 0.8:
        fault, remedy = _FLIPS[best]
        findings.ask(
            f"Most places fall {'in the sea' if at_sea else 'far from any town'}. "
            f"It looks as if {fault}.",
            Answer(remedy, {"flip": best}),
            Answer("Keep as written", {"flip": "none"}),
        )
    elif at_sea:
        findings.notes.append("Most places fall in the sea. Check the coordinates.")


def flag_outliers(findings: Findings, points: Points, header: str) -> None:
    rows = np.flatnonzero(findings.usable)
    if rows.size < 4:
        return
    vectors = unit_vectors(points.latitude[rows], points.longitude[rows])
    step = max(1, rows.size // 2_000)
    middle = np.median(vectors[:, ::step], axis=1)
    middle /= np.linalg.norm(middle) or 1.0
    km = great_circle_km(middle, vectors)
    reach = float(np.quantile(km[::step], 0.9, method="lower"))
    limit = max(min(_FAR_TIMES * float(np.median(km[::step])), 3 * reach), 2 * reach, _FAR_KM)
    # A network may trail off into the distance. An outlier lies beyond a gap.
    trail = np.sort(km[km >= reach])
    beyond = trail[1:][(trail[1:] > limit) & (trail[1:] > _GAP * trail[:-1])]
    far = km >= (beyond[0] if beyond.size else np.inf)
    nowhere = np.zeros(len(findings.table), dtype=bool)
    nowhere[rows[far]] = (points.latitude[rows[far]] == 0) & (points.longitude[rows[far]] == 0)
    findings.reject(nowhere, header, lambda _: "0, 0 is in the ocean. Type the real coordinates.")
    far &= ~nowhere[rows]
    if not far.any():
        return
    outliers = Points(points.latitude[rows[far]], points.longitude[rows[far]])
    mended = {
        how: great_circle_km(middle, unit_vectors(*outliers.flipped(how))) <= 1.5 * reach
        for how in _FLIPS
    }
    numbers = findings.table.rows[rows[far]]
    for index, (row, distance) in enumerate(zip(numbers.tolist(), km[far], strict=True)):
        hint = next((f" Perhaps {_FLIPS[how][0]}." for how in _FLIPS if mended[how][index]), "")
        message = f"It lies {distance:,.0f} km from the middle of the others.{hint}"
        findings.warnings.append(RowProblem(row, header, message))
    findings.notes.append(f"Far from all the others, and kept: {rows_text(numbers)}.")
