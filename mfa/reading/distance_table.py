"""Read measured distances between centers and branches."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.errors import InputError
from mfa.basics.text import count, listing, quote
from mfa.reading.amounts import read_amounts, reject_bad_amounts
from mfa.reading.findings import Findings, Reading
from mfa.reading.formats import Document
from mfa.reading.options import ReadOptions
from mfa.reading.sheets import choose_table, sheet_note
from mfa.reading.table import rows_text
from mfa.reading.vocabulary import HOURS, MINUTES, SECONDS, mentions
from mfa.study import RoadDistances, RoadsBetweenBranches, RoadsFromCenter, Study
from mfa.study.units import KM_PER_MILE

DISTANCE_ROLES = ("from", "to", "km", "minutes")
_MOST = 1e6
_UNITS = {
    "km": {("miles", "mi"): KM_PER_MILE, ("metres", "meters", "m"): 0.001},
    "minutes": {HOURS: 60.0, SECONDS: 1 / 60},
}
_ONE_WAY_NOTE = "Where only one direction is given, the way back is taken as equal."


def distances_in(document: Document, options: ReadOptions, study: Study) -> Reading[RoadDistances]:
    table = choose_table(document, "distances", options)
    findings = Findings(table, sheet_note(document, table))
    for role in DISTANCE_ROLES:
        if header := table.pick(role, options, taken=list(findings.used_headers)):
            findings.use(role, header)
        elif role != "minutes":
            raise InputError(
                f"A distance table needs the columns from, to and km, and “{role}” was not found. "
                + table.describe_headers()
            )
    measured = [findings.columns[role][0] for role in ("km", "minutes") if role in findings.columns]
    amounts = read_amounts(findings, measured, options)
    for role, header in zip(_UNITS, measured, strict=False):
        factor = _unit_factor(findings, role, header)
        reject_bad_amounts(findings, header, amounts[header], _MOST / factor, may_be_blank=False)
        amounts[header] = amounts[header] * factor
    if "minutes" not in findings.columns:
        _note_unused_times(findings)
    center, branch, outward, leg, pair = _legs(findings, study)
    slot = (center * len(study.branches) + branch) * 2 + ~outward
    for trip in (np.where(leg, slot, -1), pair):
        _reject_conflicts(findings, trip, amounts[measured[0]])
    findings.require_usable_rows()

    leg &= findings.usable
    sites = []
    for index in np.unique(center[leg]).tolist():
        own = leg & (center == index)
        measures = [
            _both_ways(findings, study, index, branch[own], outward[own], values[own])
            for values in amounts.values()
        ]
        site = study.centers[index]
        sites.append(RoadsFromCenter(site.latitude, site.longitude, *measures))
    between = _between(findings, study, pair, list(amounts.values()))
    roads = RoadDistances(tuple(sites), between, document.name)
    if not sites:
        raise InputError("No row joins a center to a branch. Use center names and branch ids.")
    if estimated := [quote(c.name) for c in study.centers if not roads.from_center(c)]:
        findings.notes.append(f"Not in the table, and so estimated: {listing(estimated)}.")
    return findings.reading(roads)


def _unit_factor(findings: Findings, role: str, header: str) -> float:
    if mentions(header, (*MINUTES, "km")):
        return 1.0
    for words, factor in _UNITS[role].items():
        if mentions(header, words):
            findings.notes.append(f"{quote(header)} was converted from {words[0]} to {role}.")
            return factor
    return 1.0


def _note_unused_times(findings: Findings) -> None:
    for header in findings.table.headers:
        if mentions(header, ("time", "duration", "tiempo", "tempo", "temps", "duree", "dauer")):
            findings.notes.append(
                f"{quote(header)} names no unit, so it was not used. Call it minutes or hours."
            )


def _legs(findings: Findings, study: Study) -> tuple[Ints, Ints, Flags, Flags, Ints]:
    """Each row's center and branch, whether it leads outward, and whether it joins the two.

    Last, the number of the pair of branches that it joins instead, or -1.
    """
    centers = pd.Index([center.name for center in study.centers])
    branches = pd.Index(list(study.branches.ids))
    ends = {}
    for role in ("from", "to"):
        (header,) = findings.columns[role]
        cells = findings.table.cells[header]
        ends[role] = centers.get_indexer(pd.Index(cells)), branches.get_indexer(pd.Index(cells))
        messages = {
            at: f"{quote(text)} is no center's name and no branch's id. Spell it as they do."
            for at, text in enumerate(cells.tolist())
            if ends[role][0][at] < 0 and ends[role][1][at] < 0
        }
        unknown = (ends[role][0] < 0) & (ends[role][1] < 0)
        findings.reject(unknown, header, messages.__getitem__)
    (from_center, from_branch), (to_center, to_branch) = ends["from"], ends["to"]
    outward = (from_center >= 0) & (to_branch >= 0)
    leg = outward | ((from_branch >= 0) & (to_center >= 0))
    onward = ~leg & (from_branch >= 0) & (to_branch >= 0)
    if (unused := findings.table.rows[~leg & ~onward & findings.usable]).size:
        findings.notes.append(f"Not used, since they join two centers: {rows_text(unused)}.")
    pair = np.where(onward, from_branch * len(branches) + to_branch, -1)
    center = np.where(outward, from_center, to_center)
    return center, np.where(outward, to_branch, from_branch), outward, leg, pair


def _between(
    findings: Findings, study: Study, pair: Ints, measures: list[Floats]
) -> RoadsBetweenBranches | None:
    rows = np.flatnonzero((pair >= 0) & findings.usable)
    if not rows.size:
        return None
    origin, destination = np.divmod(pair[rows], len(study.branches))
    # The way back comes second, so it counts only where the table lacks it.
    both_ways = np.concatenate([pair[rows], destination * len(study.branches) + origin])
    pairs, first = np.unique(both_ways, return_index=True)
    if (first >= rows.size).any():
        findings.notes.append(_ONE_WAY_NOTE)
    return RoadsBetweenBranches(pairs, *(values[rows[first % rows.size]] for values in measures))


def _reject_conflicts(findings: Findings, trip: Ints, km: Floats) -> None:
    _, first, same = np.unique(trip, return_index=True, return_inverse=True)
    earlier = first[same]
    findings.reject(
        (trip >= 0) & findings.usable & findings.usable[earlier] & (km != km[earlier]),
        findings.columns["km"][0],
        lambda at: (
            f"Row {findings.table.rows[earlier[at]]} gives another distance for this trip. "
            "Keep one of them."
        ),
    )


def _both_ways(
    findings: Findings, study: Study, center: int, branch: Ints, outward: Flags, values: Floats
) -> Floats:
    out, back = np.full((2, len(study.branches)), np.nan)
    out[branch[outward]], back[branch[~outward]] = values[outward], values[~outward]
    gaps = np.flatnonzero(np.isnan(out) & np.isnan(back))
    if gaps.size:
        ids = listing([quote(study.branches.ids[j]) for j in gaps.tolist()], 5)
        raise InputError(
            f"There is no distance between {quote(study.centers[center].name)} and "
            f"{count(gaps.size, 'branch')}: {ids}. Add "
            f"{'it' if gaps.size == 1 else 'them'}, or leave that center out of the table.",
            findings.problems,
        )
    if np.isnan(out + back).any():
        findings.notes.append(_ONE_WAY_NOTE)
    return np.array([np.where(np.isnan(out), back, out), np.where(np.isnan(back), out, back)])
