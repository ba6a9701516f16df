"""What kind of table this is: a list of places, a history of lines, or lanes with two ends."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Ints
from mfa.basics.text import count, quote
from mfa.reading import vocabulary as v
from mfa.reading.coding import coded, combinations
from mfa.reading.dating import Dating, find_dating
from mfa.reading.demand_columns import named_as_demand
from mfa.reading.findings import Findings
from mfa.reading.header_units import period_listed, span_named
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
    bare = len(own) == 1 and own[0] not in (*v.SALES, *v.ORDER_COUNTS, *v.SOLD, *v.DESTINATION)
    numbered = any(word in v.ID for word in own) and own[:2] not in (
        ["no", "orders"],
        ["number", "orders"],
    )
    sales_order = len(own) == 2 and own[1] in ("order", "document", "note")
    plain = all(word in papers or word in v.ID for word in own)
    return bool(paper) and plain and (bare or numbered or sales_order)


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
    anchors = place.coordinates or place.headers
    site, _ = combinations((coded(start.cells[header]).codes for header in anchors), len(start))
    customer, name = _customer_columns(start, free, site, options)
    origin = origin_columns(table, place)
    if options.kind:
        of_lines = options.kind == "history"
    else:
        evidence = _Evidence(findings, start, site, customer, dating, paper, bool(origin))
        of_lines = evidence.of_lines(free, options, exact=bool(place.coordinates))
    return TableKind(of_lines, dating, customer, name, paper, origin)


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


@dataclass(frozen=True, eq=False)
class _Evidence:
    findings: Findings
    table: Table
    site: Ints
    customer: str | None
    dating: Dating | None
    paper: str | None
    two_ends: bool

    def _distinct(self, *headers: str, with_site: bool = True) -> int:
        columns = [coded(self.table.cells[header]).codes for header in headers]
        return len(combinations([self.site] * with_site + columns, len(self.table))[1])

    def of_lines(self, free: list[str], options: ReadOptions, *, exact: bool) -> bool:
        rows, dating = len(self.table), self.dating
        # A bare “id” may number the branches or the lines.
        named = bool(self.customer) and (
            bool(set(header_words(self.customer or "")) - set(v.ID))
            or self._distinct(self.customer or "", with_site=False) < rows
        )
        who = [self.customer] if self.customer and named else []
        places, branches = self._distinct(), self._distinct(*who)
        measures = tuple(h for h in self.table.headers if h in asked_headers("demand", options))
        measures = measures or tuple(named_as_demand(self.findings))
        has_period = bool(measures and span_named(measures[0]))
        dates = self._distinct(*dating.headers, with_site=False) if dating else 0
        again = dating is not None and self._distinct(*who, *dating.headers) > branches
        often = branches <= 0.8 * rows

        if self.paper and (places < rows or self.two_ends or (dates > 1 and not has_period)):
            return True
        if dating and dating.certain and dates > 1 and (again or not has_period):
            return True
        if dating and again and (measures or (often and who)):
            by_period = all(map(period_listed, dating.headers))
            if often or by_period or rows < 10:
                return True
        if often and measures and (self.two_ends or any(map(_numbers_a_row, free))):
            return True
        if often and measures and not who and self.table.named("product") and exact:
            return True
        if self.findings.table.read_on and (often or dates > 1) and measures:
            return True
        as_list = Answer("A branch", {"kind": "list"})
        if dating and measures and dates > 1 and not has_period and self._plainly_dated():
            self.findings.ask(
                f"Is each row a branch with its yearly demand, as was assumed, or an order that "
                f"{quote(dating.headers[0])} dates?",
                as_list, Answer("An order", {"kind": "history"}),
            )  # fmt: skip
        elif measures and not who and places <= rows / 2 and "id" not in options.columns:
            self.findings.ask(
                f"The {rows:,} rows are at only {count(places, 'place')}. Is each row a branch, as "
                "was assumed, or an order to be added to the others at its place?",
                as_list, Answer("An order", {"kind": "history"}),
            )  # fmt: skip
        return False

    def _plainly_dated(self) -> bool:
        assert self.dating
        words = set(header_words(self.dating.headers[0]))
        return not self.dating.named_periods and words <= {*v.DATE, *v.PERIOD, "time", "month"}
