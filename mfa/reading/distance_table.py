"""Read measured distances between centers and branches."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd

from mfa.basics.arrays import Flags, Floats, Ints
from mfa.basics.errors import InputError
from mfa.basics.sphere import great_circle_km
from mfa.basics.text import count, listing, quote
from mfa.reading.amounts import read_amounts, reject_bad_amounts
from mfa.reading.coding import coded
from mfa.reading.distance_checks import km_per_unit, question_lengths
from mfa.reading.distance_matrix import matrix_as_trips
from mfa.reading.findings import Findings, Reading
from mfa.reading.formats import Document
from mfa.reading.headers import mentions
from mfa.reading.limits import check_rows
from mfa.reading.options import ReadOptions
from mfa.reading.origins import spelling_key
from mfa.reading.sheets import choose_grid, opened
from mfa.reading.table import rows_text, to_table
from mfa.reading.vocabulary import HOURS, MINUTES, SECONDS
from mfa.study import RoadDistances, RoadsBetweenBranches, RoadsFromCenter, Study

DISTANCE_ROLES = ("from", "to", "km", "minutes")
_MOST = 1e6
_MINUTES_IN = {HOURS: 60.0, SECONDS: 1 / 60}
_ONE_WAY_NOTE = "Where only one direction is given, the way back is taken as equal."


class _Places:
    """A study's centers and branches, by the names that a table may use for them."""

    def __init__(self, study: Study) -> None:
        ids, names = study.branches.ids, study.branches.names
        times = Counter(map(spelling_key, names))
        unique = {name: at for at, name in enumerate(names) if times[spelling_key(name)] == 1}
        self._centers = {center.name: at for at, center in enumerate(study.centers)}
        self._branches = unique | {branch_id: at for at, branch_id in enumerate(ids)}
        self._spelled = [
            {spelling_key(name): at for name, at in exact.items()}
            for exact in (self._centers, self._branches)
        ]

    def find(self, cells: pd.Series[str]) -> tuple[Ints, Ints]:
        """Each cell's center and branch, or -1. Capitals matter only to tell two apart."""
        codes, texts = coded(cells)
        found = np.full((len(texts), 2), -1)
        for at, text in enumerate(texts.tolist()):
            found[at] = self._centers.get(text, -1), self._branches.get(text, -1)
            if text and found[at].max() < 0:
                found[at] = [spelled.get(spelling_key(text), -1) for spelled in self._spelled]
        return found[codes, 0], found[codes, 1]

    def known(self, cells: pd.Series[str]) -> Flags:
        return np.asarray(np.maximum(*self.find(cells)) >= 0)


def _trips(document: Document, options: ReadOptions, places: _Places) -> tuple[Findings, str]:
    """With a column for each end and one for the distance. Also, the kind of table."""
    grid = choose_grid(document, "distances", options)
    table = to_table(document, grid, options)
    check_rows(len(table))
    findings = opened(document, table)
    for role in ("km", "minutes", "from", "to"):
        if header := table.pick(role, options, taken=list(findings.used_headers)):
            findings.use(role, header)
    if "km" in findings.columns:
        # Whatever they are called, the two columns that name the study's places are the ends.
        naming = (h for h in table.headers if places.known(table.sample(h)).mean() >= 0.5)
        ends = [header for header in naming if header not in findings.used_headers]
        for role in ("from", "to"):
            if role not in findings.columns and ends:
                findings.use(role, ends.pop(0))
    if not (missing := [role for role in DISTANCE_ROLES[:3] if role not in findings.columns]):
        return findings, "lanes"
    if (trips := matrix_as_trips(document, grid, options, places.known)) is None:
        raise InputError(
            f"A distance table needs the columns from, to and km, and “{missing[0]}” was not "
            "found. Or give a matrix, with names of centers and ids of branches along its sides. "
            + table.describe_headers()
        )
    findings = opened(document, trips)
    for role, header in zip(DISTANCE_ROLES, trips.headers, strict=False):
        findings.use(role, header)
    return findings, "matrix"


def distances_in(document: Document, options: ReadOptions, study: Study) -> Reading[RoadDistances]:
    document, places = document.in_full(), _Places(study)
    findings, kind = _trips(document, options, places)
    measured = [findings.columns[role][0] for role in ("km", "minutes") if role in findings.columns]
    amounts = read_amounts(findings, measured, options)
    if "minutes" not in findings.columns:
        _note_unused_times(findings)
    center, branch, outward, leg, pair = _legs(findings, study, places)
    straight = _straight_km(study, center, branch, leg, pair)
    factors = [km_per_unit(findings, measured[0], amounts[measured[0]], straight, options)]
    factors += [_minutes_per_unit(findings, header) for header in measured[1:]]
    for header, factor in zip(measured, factors, strict=True):
        reject_bad_amounts(findings, header, amounts[header], _MOST / factor, may_be_blank=False)
        amounts[header] = amounts[header] * factor
    question_lengths(findings, amounts[measured[0]], straight, options)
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
    return findings.reading(roads, kind)


def _straight_km(study: Study, center: Ints, branch: Ints, leg: Flags, pair: Ints) -> Floats:
    """NaN where a row is no trip, or starts at a center whose position is only our guess."""
    sites = np.array([c.vector * (np.nan if c.guessed else 1) for c in study.centers]).T
    origin, destination = np.divmod(pair, len(study.branches))
    vectors = study.branches.vectors
    starts = np.where(leg, sites[:, center], vectors[:, origin])
    km = great_circle_km(starts, vectors[:, np.where(leg, branch, destination)])
    return np.where(leg | (pair >= 0), km, np.nan)


def _minutes_per_unit(findings: Findings, header: str) -> float:
    for words, factor in _MINUTES_IN.items() if not mentions(header, MINUTES) else ():
        if mentions(header, words):
            findings.notes.append(f"{quote(header)} was converted from {words[0]} to minutes.")
            return factor
    return 1.0


def _note_unused_times(findings: Findings) -> None:
    for header in findings.table.headers:
        if mentions(header, ("time", "duration", "tiempo", "tempo", "temps", "duree", "dauer")):
            findings.notes.append(
                f"{quote(header)} names no unit, so it was not used. Call it minutes or hours."
            )


def _legs(
    findings: Findings, study: Study, places: _Places
) -> tuple[Ints, Ints, Flags, Flags, Ints]:
    """Each row's center and branch, whether it leads outward, and whether it joins the two.

    Last, the number of the pair of branches that it joins instead, or -1.
    """
    ends = {}
    for role in ("from", "to"):
        (header,) = findings.columns[role]
        cells = findings.table.cells[header]
        ends[role] = places.find(cells)
        unknown = np.maximum(*ends[role]) < 0
        messages = {
            at: f"{quote(text)} is no center's name and no branch's id. Spell it as they do."
            for at, text in zip(np.flatnonzero(unknown).tolist(), cells[unknown], strict=True)
        }
        findings.reject(unknown, header, messages.__getitem__)
    (from_center, from_branch), (to_center, to_branch) = ends["from"], ends["to"]
    outward = (from_center >= 0) & (to_branch >= 0)
    leg = outward | ((from_branch >= 0) & (to_center >= 0))
    onward = ~leg & (from_branch >= 0) & (to_branch >= 0)
    between_centers = ~leg & ~onward & (from_center != to_center) & findings.usable
    onward &= from_branch != to_branch
    if (unused := np.unique(findings.table.rows[between_centers])).size:
        findings.notes.append(f"Not used, since they join two centers: {rows_text(unused)}.")
    pair = np.where(onward, from_branch * len(study.branches) + to_branch, -1)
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
