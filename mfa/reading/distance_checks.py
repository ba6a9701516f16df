"""Hold a table's distances against the straight line, which gives away its unit and its slips."""

from __future__ import annotations

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.text import quote
from mfa.reading.findings import Findings
from mfa.reading.headers import mentions
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.table import rows_text
from mfa.study.units import KM_PER_MILE

_KM_IN = {"km": 1.0, "miles": KM_PER_MILE, "metres": 0.001}
_WORDS = {
    "km": ("km", "kms", "kilometers", "kilometres", "kilometer", "kilometros"),
    "miles": ("miles", "mi", "mile", "mileage"),
    "metres": ("metres", "meters", "metros", "meter", "m"),
}
# Places are known only roughly, so a road may seem a little shorter than the straight line.
_SHORTEST, _SLACK_KM = 0.9, 3
_LONGEST, _LONG_SLACK_KM = 5, 100


def km_per_unit(
    findings: Findings, header: str, values: Floats, straight: Floats, options: ReadOptions
) -> float:
    """`straight` is NaN where a trip's ends are not both known."""
    named = next((unit for unit, words in _WORDS.items() if mentions(header, words)), None)
    unit, why = options.distances_in or named, ""
    telling = (straight > _SLACK_KM) & (values > 0)
    ratio = float(np.median(values[telling] / straight[telling])) if telling.any() else 1.0
    if not unit and 1_000 * _SHORTEST <= ratio <= 1_000 * _LONGEST:
        unit, why = "metres", ", as its figures are over a thousand times the straight line in km"
    elif not unit and _SHORTEST / KM_PER_MILE <= ratio < 0.97:
        findings.ask(
            f"{quote(header)} is mostly shorter than the straight line in km, so it may be in "
            "miles. It was taken as km.",
            Answer("Miles", {"distances_in": "miles"}),
            Answer("Km", {"distances_in": "km"}),
        )
    if unit and unit != "km":
        findings.notes.append(f"{quote(header)} was converted from {unit} to km{why}.")
    return _KM_IN[unit or "km"]


def question_lengths(
    findings: Findings, km: Floats, straight: Floats, options: ReadOptions
) -> None:
    """A table may hold costs or made-up distances, so this refuses nothing."""
    if any("distances_in" in answer.changes for q in findings.questions for answer in q.answers):
        return
    checks: dict[str, tuple[Flags, str]] = {
        "short-distances": (km < straight * _SHORTEST - _SLACK_KM, "shorter than"),
        "long-distances": (km > straight * _LONGEST + _LONG_SLACK_KM, f"over {_LONGEST} times"),
    }
    for topic, (odd, how) in checks.items():
        if (at := np.flatnonzero(odd & findings.usable)).size:
            findings.doubt(
                options, topic,
                f"Distances in {rows_text(np.unique(findings.table.rows[at]))} are {how} the "
                f"straight line: the first is {km[at[0]]:,.0f} km between places that are "
                f"{straight[at[0]]:,.0f} km apart. Correct the file, unless that is meant.",
                "Use them as they are",
            )  # fmt: skip
