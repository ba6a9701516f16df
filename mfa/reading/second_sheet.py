"""Demand that stands on another sheet than the places, joined on the key that really matches."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from mfa.basics.arrays import Floats, Ints
from mfa.basics.errors import InputError
from mfa.basics.text import count, listing, quote
from mfa.reading import vocabulary as v
from mfa.reading.coding import coded
from mfa.reading.dating import find_dating
from mfa.reading.demand import Demand
from mfa.reading.demand_columns import find_demand_columns
from mfa.reading.findings import Findings
from mfa.reading.formats import Document
from mfa.reading.headers import End, end_of, header_words, mentions, score
from mfa.reading.kinds import TableKind, numbers_a_paper
from mfa.reading.lines import Flow, demand_and_deliveries, find_line_columns, read_flow
from mfa.reading.options import AmbiguousError, Answer, ReadOptions, asked_headers
from mfa.reading.origins import find_supply_columns, read_supply
from mfa.reading.sheets import other_tables, question_hidden_rows, question_like_sheets
from mfa.reading.table import Table, filled, rows_text

_OF_THE_LINES = ("demand", "date", "freight")
_NO_DEMAND_THERE = (*v.PRODUCT, "products", "returns", "stock", "stocks", "inventory", "vehicles")


@dataclass(frozen=True, eq=False)
class Joined:
    """By row of the list."""

    demand: Demand
    deliveries: Floats | None
    served_by: list[str]
    lines: int
    flow: Flow


@dataclass(frozen=True, eq=False)
class _Link:
    table: Table
    own: str
    theirs: str
    # The share of their rows that find one of ours, and of our rows that are found.
    matched: float
    covered: float
    # 2 if both headers name the same thing, 1 if they may, and 0 if they name different things.
    alike: int

    @property
    def merit(self) -> tuple[int, float]:
        return self.alike, round(self.matched * self.covered, 2)


def demand_from_second_sheet(
    findings: Findings, document: Document, options: ReadOptions
) -> Joined | None:
    tables = other_tables(document, findings.table.sheet, options)
    asked = set(asked_headers("demand", options))
    best: dict[tuple[bool, int, int], list[_Link]] = {}
    for table in tables:
        table = table if _links(findings, table, options) else _through_a_third(table, tables)
        links = _links(findings, table, options)
        if links and asked <= set(table.headers) and not _is_about_other_things(table):
            measured = _has_demand(table, links[0].theirs, options)
            if measured or (any(map(numbers_a_paper, table.headers)) and links[0].alike):
                best[measured, links[0].alike, len(table)] = links
    if not best:
        if join := asked_headers("join", options):
            raise InputError(f"No other sheet has a column {quote(join[0])} that matches this one.")
        _question_unjoined(findings, tables, options)
        return None
    links = best[max(best)]
    _question_link(findings, links, options)
    question_like_sheets(findings, document, links[0].table, options)
    return _joined(findings, links[0], options)


def _is_about_other_things(table: Table) -> bool:
    return mentions(table.sheet, _NO_DEMAND_THERE) and not mentions(
        table.sheet, (*v.DEMAND, *v.ORDERS, *v.SALES, *v.PLACE)
    )


def _has_demand(table: Table, key: str, options: ReadOptions) -> bool:
    try:
        return bool(find_demand_columns(Findings(table, columns={"id": (key,)}), options).headers)
    except AmbiguousError:
        return True


def _through_a_third(lines: Table, tables: list[Table]) -> Table:
    """Lines, with what the sheet of their orders or customers says about each."""
    for third, own in product(tables, lines.headers):
        if third is lines or not (numbers_a_paper(own) or mentions(own, v.PLACE)):
            continue
        for header in third.headers:
            keys = third.cells[header]
            same = _subject(header, third.sheet) == _subject(own) and keys.is_unique
            if same and lines.sample(own).isin(keys).mean() >= 0.9:
                extra = [h for h in third.headers if h not in lines.headers and h != header]
                found = third.cells.set_index(header)[extra].reindex(lines.cells[own].array)
                cells = pd.concat([lines.cells, found.fillna("").set_axis(lines.rows)], axis=1)
                note = f"Each line's {quote(own)} was looked up on {quote(third.sheet)}."
                return replace(lines, cells=cells, notes=(*lines.notes, note))
    return lines


def _question_unjoined(findings: Findings, tables: list[Table], options: ReadOptions) -> None:
    for table in tables:
        if mentions(table.sheet, (*v.DEMAND, *v.ORDERS)) and _has_demand(table, "", options):
            findings.ask(
                f"The sheet {quote(table.sheet)} seems to hold demand, but none of its columns "
                "has this list's ids or names. Give the two sheets a column in common.",
                Answer("Use equal demand", {"columns": {"demand": ()}}),
            )
            return


def _subject(header: str, sheet: str = "") -> set[str]:
    """What a key identifies. A bare “ID” identifies what its sheet is called."""
    words = set(header_words(header)) - {*v.ID, *v.NAME, "de", "do", "da", "of"}
    return {word[:4] for word in words or header_words(sheet)}


def _links(findings: Findings, other: Table, options: ReadOptions) -> list[_Link]:
    """The likeliest first."""
    own = findings.table
    keys = [findings.columns[role][0] for role in ("id", "name") if role in findings.columns]
    keys += [h for h in own.headers if h in other.headers and score(h, "id") and h not in keys
             and own.cells[h].is_unique]  # fmt: skip
    asked = asked_headers("join", options)
    links = []
    for header in other.headers:
        labels = mentions(header, (*v.PLACE, *v.DESTINATION, *v.ID)) or score(header, "name")
        labels = labels and end_of(header) != End.ORIGIN and not mentions(header, v.PRODUCT)
        if not (header in asked if asked else (labels or header in keys)):
            continue
        codes, texts = coded(other.cells[header])
        for key in keys:
            found = texts.isin(own.cells[key]).to_numpy() & filled(texts)
            matched = found[codes].sum() / max(filled(texts)[codes].sum(), 1)
            covered = found.sum() / own.cells[key].nunique()
            ours, theirs = _subject(key, own.sheet), _subject(header, other.sheet)
            # Small numbers match by chance, and names do not.
            worded = not texts[found].str.fullmatch(r"[0-9]{1,5}").all()
            same = bool(ours & theirs) or (
                key == header and texts.size == len(other) and covered == 1
            )
            open_ended = not _subject(key) and (mentions(header, v.PLACE) or not _subject(header))
            alike = 2 if same or worded else int(open_ended)
            if matched >= 0.5 and (alike or not numbers_a_paper(header)):
                links.append(_Link(other, key, header, matched, covered, alike))
    return sorted(
        links, key=lambda link: (link.merit, mentions(link.theirs, v.PLACE)), reverse=True
    )


def _question_link(findings: Findings, links: list[_Link], options: ReadOptions) -> None:
    best = links[0]
    rivals = [
        link for link in links[1:]
        if link.alike == best.alike and link.merit[1] >= best.merit[1] - 0.2
        and link.own == best.own and mentions(link.theirs, v.PLACE)
        and not link.table.cells[link.theirs].equals(best.table.cells[best.theirs])
    ]  # fmt: skip
    if "join" not in options.columns and (rivals or not best.alike):
        headers = list(dict.fromkeys(link.theirs for link in (best, *rivals)))
        findings.ask(
            f"Which column of the sheet {quote(best.table.sheet)} holds this list's "
            f"{quote(best.own)}? {listing([quote(h) for h in headers])} would fit, "
            "perhaps by chance.",
            *(Answer(header, {"columns": {"join": (header,)}}) for header in headers),
            Answer("None, use equal demand", {"columns": {"demand": ()}}),
        )


def _joined(findings: Findings, link: _Link, options: ReadOptions) -> Joined:
    own_keys, table = findings.table.cells[link.own], link.table
    other = Findings(
        table, columns={"join": (link.theirs,)}, questions=findings.questions,
        offers=findings.offers, decimal_mark=findings.decimal_mark,
    )  # fmt: skip
    question_hidden_rows(other)
    theirs = table.cells[link.theirs]
    firsts = np.flatnonzero(~own_keys.duplicated().to_numpy() & filled(own_keys))
    at = pd.Index(own_keys.iloc[firsts]).get_indexer(pd.Index(theirs))
    other.reject(
        at < 0,
        link.theirs,
        lambda row: f"{quote(theirs.iloc[row])} is not in the branch list. Correct or add it.",
    )
    row_of_line: Ints = firsts[at]
    columns = {role: asked for role, asked in options.columns.items() if role in _OF_THE_LINES}
    if "served_by" in {*findings.columns, *options.columns}:
        columns["served_by"] = ()
    own_options = replace(options, columns=columns)
    dating = find_dating(table, own_options, {link.theirs})
    if dating and not dating.certain and theirs.is_unique:
        dating = None
    paper = next(filter(numbers_a_paper, table.headers), None)
    supply = find_supply_columns(
        other, TableKind(True, dating, None, None, paper, None), own_options
    )
    flow = read_flow(other, find_line_columns(other, dating, own_options), row_of_line, own_options)
    size = len(own_keys)
    totals, deliveries = demand_and_deliveries(other, flow, row_of_line, size)
    served_by = read_supply(other, supply, row_of_line, size, np.arange(size), flow, own_options)

    has_lines = own_keys.isin(theirs[other.usable]).to_numpy()
    findings.reject(
        own_keys.duplicated().to_numpy() & has_lines,
        link.own,
        lambda row: (
            f"{quote(own_keys.iloc[row])} is listed twice, so its demand on the sheet "
            f"{quote(table.sheet)} could belong to either row. Give each its own id."
        ),
    )
    findings.columns |= other.columns
    findings.notes.append(
        f"Demand comes from the sheet {quote(table.sheet)}, matched by {quote(link.theirs)}."
    )
    findings.notes += other.notes
    findings.problems += [replace(problem, sheet=table.sheet) for problem in other.problems]
    findings.unlisted += other.unlisted
    if (without := findings.table.rows[~has_lines & findings.usable]).size:
        findings.notes.append(
            f"{count(without.size, 'branch')} had no demand there and got 0: {rows_text(without)}."
        )
    counted = other.usable & flow.coverage.counted & findings.usable[row_of_line]
    return Joined(Demand(totals, flow.period), deliveries, served_by, int(counted.sum()), flow)
