"""What kind of table this is: a list of places, a history of lines, or lanes with two ends."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from mfa.basics.arrays import Ints
from mfa.basics.text import quote
from mfa.reading import vocabulary as v
from mfa.reading.amounts import is_numeric
from mfa.reading.coding import coded, combinations
from mfa.reading.dates import parse_dates
from mfa.reading.dating import Dating, find_dating, mentions_time
from mfa.reading.demand_columns import named_as_demand
from mfa.reading.evidence import Evidence
from mfa.reading.findings import Findings
from mfa.reading.headers import End, end_of, header_words, mentions, score
from mfa.reading.options import Answer, ReadOptions, asked_headers
from mfa.reading.positions import PlaceColumns, origin_columns
from mfa.reading.table import Table, filled

_EVIDENCE_ROWS = 20_000
_SITES = (
    "store", "branch", "shop", "outlet", "site", "sucursal", "tienda", "loja", "filial", "filiale",
    "magasin", "negozio", "winkel", "sklep", "location",
)  # fmt: skip
_FILLERS = ("de", "do", "da", "du", "del", "of", "party", "unique", "full", "company", "x", "y")
_LABELLING = frozenset((*v.PLACE, *v.DESTINATION, *v.ID, *v.NAME, *_FILLERS, "order", "retail"))


@dataclass(frozen=True)
class TableKind:
    # Rows are orders or shipments, to be added up by delivery place.
    of_lines: bool
    dating: Dating | None
    # The column that says who is delivered to, and one with their names.
    customer: str | None
    customer_name: str | None
    # The number of the order or shipment.
    paper: str | None
    origin: PlaceColumns | None

    @property
    def name(self) -> str:
        if self.origin and not (self.of_lines and self.dating):
            return "lanes"
        return "history" if self.of_lines else "list"


def numbers_a_paper(header: str) -> bool:
    """“Order ID”, “InvoiceNo” or just “Trip”, but not “Ship-to ID” or “Order type code”."""
    own = [word for word in header_words(header) if word not in _FILLERS]
    papers = (*v.ORDERS, *v.SHIPMENTS, "item", "line", "note", "ticket")
    paper = [word for word in own if word in papers and word not in ("item", "line")]
    bare = len(own) == 1 and own[0] not in (*v.SALES, *v.SOLD, *v.DESTINATION)
    numbered = any(word in v.ID for word in own)
    sales_order = len(own) == 2 and own[1] in ("order", "document", "note")
    plain = all(word in papers or word in v.ID for word in own)
    counts = mentions(header, (*v.ORDER_COUNTS, "of"))
    return bool(paper) and plain and not counts and (bare or numbered or sales_order)


def _numbers_a_row(header: str) -> bool:
    own = header_words(header)
    return mentions(header, v.ROW_NUMBERS) and all(w in (*v.ROW_NUMBERS, *v.ID) for w in own)


def kind_of(findings: Findings, place: PlaceColumns, options: ReadOptions) -> TableKind:
    table = findings.table
    taken = set(place.headers)
    dating = find_dating(table, options, taken, may_be_elsewhere=True)
    taken |= set(dating.headers if dating else ())
    free = [h for h in table.headers if h not in taken and filled(table.sample(h)).mean() >= 0.5]
    paper = next((h for h in free if numbers_a_paper(h) and table.sample(h).nunique() > 1), None)
    start = table if len(table) <= _EVIDENCE_ROWS else _start_of(table)
    named = (place.names.get(role) for role in ("town", "postcode", "address"))
    anchors = place.coordinates or list(filter(None, named)) or place.headers
    site, _ = combinations((coded(start.cells[header]).codes for header in anchors), len(start))
    customer, name = _customer_columns(start, free, site, options)
    kind = TableKind(
        options.kind == "history", dating, customer, name, paper, origin_columns(table, place)
    )
    if options.kind:
        return kind
    evidence = _evidence(findings, start, site, kind, place, options)
    if evidence.shows_lines():
        return replace(kind, of_lines=True)
    if doubt := evidence.doubt():
        findings.ask(
            doubt, Answer("A branch", {"kind": "list"}), Answer("An order", {"kind": "history"})
        )
    elif evidence.branches <= evidence.rows / 3 and "date" not in options.columns and not dating:
        _question_undated(findings, start, site, [h for h in free if h != evidence.measure])
    return kind


def _question_undated(findings: Findings, some: Table, site: Ints, free: list[str]) -> None:
    """Rows that come again and again are added up, which is wrong if they span several years."""
    for header in filter(mentions_time, free):
        codes, texts = coded(some.cells[header])
        varies = len(combinations([site, codes], len(site))[1]) >= 3 * (site.max() + 1)
        if varies and parse_dates(texts, numbers=True).share_dated >= 0.8:
            findings.ask(
                f"The rows of a place were added up as one year's, but {quote(header)} differs "
                "between them. Is it the date of each row?",
                Answer("Yes", {"columns": {"date": (header,)}, "kind": "history"}),
                Answer("No", {"columns": {"date": ()}}),
            )
            return


def _start_of(table: Table) -> Table:
    """Half from the start, where a sorted file repeats itself, and half from all over."""
    half = _EVIDENCE_ROWS // 2
    spread = np.random.default_rng(0).choice(len(table) - half, half, replace=False)
    return table.taking(np.concatenate([np.arange(half), half + np.sort(spread)]))


def _customer_columns(
    table: Table, free: list[str], site: Ints, options: ReadOptions
) -> tuple[str | None, str | None]:
    def labels(header: str) -> bool:
        own = header_words(header)
        whose = mentions(header, (*v.PLACE, *v.DESTINATION)) or set(own) <= {*v.ID, *v.NAME}
        known = set(own) <= _LABELLING or (score(header, "name") and mentions(header, v.NAME))
        paper = numbers_a_paper(header) or header in table.unnamed
        return bool(own and whose and known) and end_of(header) <= End.UNSAID and not paper

    def is_id(header: str) -> bool:
        return mentions(header, v.ID)

    def rank(header: str) -> tuple[bool, bool, bool, int, bool, int]:
        codes = coded(table.cells[header]).codes
        number = int(codes.max()) + 1
        moves = len(combinations([codes, site], len(site))[1]) > 1.5 * number
        whose = 0 if end_of(header) == End.DESTINATION else 1 if mentions(header, _SITES) else 2
        plain = not mentions(header, (*v.PLACE, *v.DESTINATION))
        return plain and number == len(codes), moves, plain, whose, not is_id(header), number

    found = sorted(filter(labels, free), key=rank)
    key = next(
        iter(found if "id" not in options.columns else table.chosen("id", options) or ()), None
    )
    names = [h for h in found if not is_id(h) and h != key and key and _same_party(h, key)]
    chosen = table.chosen("name", options)
    return key, next(iter(names if chosen is None else chosen), None)


def _same_party(one: str, other: str) -> bool:
    own, theirs = ({w for w in header_words(h) if w in v.PLACE} for h in (one, other))
    return not own or not theirs or any(a[:4] == b[:4] for a in own for b in theirs)


def _evidence(
    findings: Findings,
    some: Table,
    site: Ints,
    kind: TableKind,
    place: PlaceColumns,
    options: ReadOptions,
) -> Evidence:
    def distinct(*headers: str, at_site: bool = True) -> int:
        columns = [coded(some.cells[header]).codes for header in headers]
        return len(combinations([site] * at_site + columns, len(some))[1])

    customer, dates = kind.customer, kind.dating.headers if kind.dating else ()
    # A bare “id” may number the branches or the lines.
    bare = bool(customer) and set(header_words(customer or "")) <= set(v.ID)
    named = customer and not (bare and distinct(customer, at_site=False) == len(some))
    who = [customer] if customer and named else []
    asked = [h for h in some.headers if h in asked_headers("demand", options)]
    free = [h for h in some.headers if h not in place.headers]
    return Evidence(
        rows=len(some),
        places=distinct(),
        branches=distinct(*who),
        names_customers=bool(who),
        exact=bool(place.coordinates),
        measure=next(iter(asked or named_as_demand(findings)), None),
        dating=kind.dating,
        dates=distinct(*dates, at_site=False) if dates else 0,
        comes_again=distinct(*who, *dates) > distinct(*who),
        numbers_papers=bool(kind.paper),
        numbers_rows=any(map(_numbers_a_row, free)),
        labels_rows=bool(customer) or some.cells[some.headers[0]].is_unique,
        names_products=any(
            not is_numeric(some.sample(h)) or mentions(h, v.ID) for h in some.named("product")
        ),
        two_ends=bool(kind.origin),
        long=findings.table.read_on is not None,
    )
