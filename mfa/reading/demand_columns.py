"""Which columns hold demand, and over what period."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from mfa.basics.text import fold, listing, quote
from mfa.reading import vocabulary as v
from mfa.reading.amounts import is_numeric, rough_amounts
from mfa.reading.date_ranges import span_of_ranges
from mfa.reading.findings import Findings
from mfa.reading.header_units import (
    Span,
    is_money,
    is_period_word,
    period_listed,
    scale_named,
    span_named,
)
from mfa.reading.headers import header_words, mentions, names_a_role, score
from mfa.reading.options import AmbiguousError, Answer, ReadOptions
from mfa.reading.period_columns import is_year, month_named, one_period, series_span
from mfa.reading.table import Table, matching

_TIERS = (v.DEMAND, v.COUNTS, (*v.SIZES, *v.LOADS), v.SOLD, v.SALES, v.ORDER_COUNTS)
_SOLD_TIER, _SALES_TIER = _TIERS.index(v.SOLD), _TIERS.index(v.SALES)
_OF_ONE_ITEM = ("product", "item", "bottle", "each", "piece", "pack", "article", "artikel")
_AS_DELIVERED = (
    *v.SHIPMENTS,
    "sold",
    "gross",
    "brutto",
    "bruto",
    "geliefert",
    "livree",
    "entregada",
)
_CLOSE = 1.1
_MOST_PARTS = 8


@dataclass(frozen=True)
class DemandColumns:
    headers: tuple[str, ...]
    # The time that they cover together, if they say.
    span: Span | None = None
    # Each column stands for a day, a month or the like.
    by_period: bool = False


def find_demand_columns(
    findings: Findings, options: ReadOptions, *, of_lines: bool = False
) -> DemandColumns:
    chosen = findings.table.chosen("demand", options)
    headers = _detect(findings, of_lines) if chosen is None else chosen
    if ranges := span_of_ranges(headers):
        return DemandColumns(headers, ranges, by_period=len(headers) > 1)
    if series := series_span(headers):
        return DemandColumns(headers, series, by_period=True)
    spans = {span_named(header) or one_period(header) for header in headers}
    return DemandColumns(headers, spans.pop() if len(spans) == 1 else None)


def as_demand(*headers: str, label: str = "") -> Answer:
    return Answer(label or headers[0], {"columns": {"demand": headers}})


def unnamed_candidates(findings: Findings) -> list[str]:
    """Numbers that no header explains: they may be products, or floor space."""
    unexplained = [
        header for header in findings.table.headers
        if header not in findings.used_headers and not names_a_role(header)
    ]  # fmt: skip
    numeric = [h for h in numeric_columns(findings) if h in unexplained and not period_listed(h)]
    # In a wide export, a few stray numbers are not worth a question.
    return numeric if len(numeric) >= len(unexplained) / 2 else []


def numeric_columns(findings: Findings) -> list[str]:
    """The unused columns that could be amounts of goods."""
    table, used = findings.table, findings.used_headers
    return [
        header
        for header in table.headers
        if header not in used
        and (score(header, "demand") or not mentions(header, (*v.NOT_DEMAND, *v.TRAITS)))
        and (
            score(header, "demand")
            or _is_product(header)
            or header_words(header)[1:2] == ("of",)
            or not mentions(header, (*v.ID, "x", "y"))
        )
        and is_numeric(table.sample(header))
    ]


def named_as_demand(findings: Findings) -> list[str]:
    """The likeliest first: goods before money, and plain headers before odd ones."""
    numeric = numeric_columns(findings)
    # A column called demand is the demand even if its cells are all wrong, so that they get listed.
    named = [
        h for h in findings.table.named("demand")
        if h not in findings.used_headers and not _is_a_number_of_something_else(h)
        and (h in numeric or fold(h) in v.DEMAND)
    ]  # fmt: skip
    named += [h for h in numeric if h not in named and _counts_what_was_sold(h)]
    return sorted(named, key=_rank)


def _rank(header: str) -> tuple[bool, bool, bool, bool, bool, int, bool]:
    aside = mentions(header, v.NOT_DELIVERED)
    sales = _tier(header) >= _SALES_TIER
    wordy = _has_strange_words(header)
    return (
        aside,
        _of_one_item(header),
        is_money(header),
        sales,
        _is_odd(header),
        _tier(header),
        wordy,
    )


def _tier(header: str) -> int:
    if _counts_what_was_sold(header):
        return _SOLD_TIER
    joined = "".join(header_words(header))
    for number, words in enumerate(_TIERS):
        glued = any(len(word) > 3 and joined.endswith(word) for word in words)
        if number != _SOLD_TIER and (mentions(header, words) or glued):
            return number
    return len(_TIERS)


def _counts_what_was_sold(header: str) -> bool:
    own = header_words(header)
    return len(own) == 2 and own[1] in v.SOLD and not score(header, "demand") and own[0] != "days"


def _is_a_number_of_something_else(header: str) -> bool:
    """“Sales order” and “Sales document no” identify; “No of orders” counts."""
    own = header_words(header)
    papers = ("order", "document", "doc", "office", "district", "group", "key", *v.TRAITS)
    return own[0] in v.SALES and (own[-1] in papers or own[-1] in v.ID)


def _of_one_item(header: str) -> bool:
    if mentions(header, v.QUANTITY) and mentions(header, ("pack",)):
        return True
    sized = mentions(header, v.SIZES) and not mentions(header, ("total", "line", *v.SOLD))
    return sized and mentions(header, _OF_ONE_ITEM) and not re.search(r"\b\w\b$", header)


def _is_odd(header: str) -> bool:
    """“Housing units” and “Population weight” are not goods."""
    plain = _tier(header) in (0, _SOLD_TIER) or mentions(header, v.QUANTITY)
    return not plain and _tier(header) < _SALES_TIER and _has_strange_words(header)


def _has_strange_words(header: str) -> bool:
    own = header_words(header)
    strange = (w for w in own if w not in v.OF_GOODS and not is_period_word(w))
    return len(own) > 1 and any(month_named(word) is None for word in strange)


def _detect(findings: Findings, of_lines: bool) -> tuple[str, ...]:
    table = findings.table
    numeric = numeric_columns(findings)
    if named := named_as_demand(findings):
        if of_lines and _of_one_item(named[0]):
            return ()
        if of_lines:
            named.sort(key=lambda header: mentions(header, v.FORECAST))
        family = _family(named)
        if of_lines:
            family = [header for header in family if mentions(header, ("line",))] or family
        if of_lines and (delivered := _as_delivered(findings, family)):
            family = [delivered]
        headers = _several(findings, family) if len(family) > 1 else (family[0],)
        if len(headers) == 1:
            settled = family if headers[0] in family else headers
            _weigh_rivals(findings, headers[0], [h for h in named if h not in settled], numeric)
        return headers
    dated = [header for header in numeric if one_period(header, alone=False)]
    if series_span(dated):
        return tuple(dated)
    totals = [header for header in numeric if _says_total(header)]
    if len(products := [header for header in numeric if _is_product(header)]) > 1 and not of_lines:
        parts = [header for header in products if header not in totals]
        return (total,) if (total := _total_among(table, parts)) else tuple(parts)
    if len(totals) == 1 and _adds_up(table, totals[0], [h for h in numeric if h != totals[0]]):
        return (totals[0],)
    if numeric and set(numeric) <= table.unnamed and not table.header_row:
        return _headerless(findings, numeric)
    return ()


def _weigh_rivals(findings: Findings, header: str, named: list[str], numeric: list[str]) -> None:
    """Ask where the choice is weak, and otherwise say what was passed over."""
    goods = [h for h in named if not (is_money(h) or _of_one_item(h) or _tier(h) >= _SALES_TIER)]
    rivals = []
    if _is_odd(header) or _of_one_item(header) or mentions(header, v.NOT_DELIVERED):
        unnamed = [h for h in numeric if h != header and h not in named and not period_listed(h)]
        rivals = [*named, *unnamed]
    elif _tier(header) == _SOLD_TIER or (
        mentions(header, v.SIZES) and any(_tier(h) == _SOLD_TIER for h in goods)
    ):
        rivals = goods
    if rivals:
        _ask_which(findings, header, rivals)
    elif named:
        findings.notes.append(
            f"Demand was read from {quote(header)}, not from "
            f"{listing([quote(h) for h in named], last='or')}."
        )


def _ask_which(findings: Findings, taken: str, rivals: list[str]) -> None:
    findings.ask(
        f"{quote(taken)} was taken as the demand. Is that right, or is it "
        f"{listing([quote(header) for header in rivals], 4, 'or')}?",
        *(as_demand(header) for header in (taken, *rivals[:4])),
    )


def returns_beside(header: str, others: Sequence[str]) -> str | None:
    """A column of returns in the same measure, unless the demand is net of them already."""
    if mentions(header, (*v.RETURNED, "net", "netto", "neto")):
        return None
    alike = (h for h in others if (_tier(h), is_money(h)) == (_tier(header), is_money(header)))
    return next((other for other in alike if mentions(other, v.RETURNED)), None)


def _family(named: list[str]) -> list[str]:
    """The headers that share the surest one's demand word: Demand A and Demand B."""

    def kind(header: str) -> tuple[str, bool, bool, bool]:
        own = header_words(header)
        word = next((w for w in v.ROLES["demand"].words if w in own), header)
        return word, is_money(header), _of_one_item(header), mentions(header, v.NOT_DELIVERED)

    return [header for header in named if kind(header) == kind(named[0])]


def _several(findings: Findings, family: list[str]) -> tuple[str, ...]:
    table, surest = findings.table, family[0]
    family = sorted(family, key=table.headers.index)
    undated = [header for header in family if not one_period(header)]
    totals = [header for header in undated if _says_total(header)]
    total = totals[0] if len(totals) == 1 else _total_among(table, family)
    if not total and len(undated) == 1 and _tier(undated[0]) == _tier(surest):
        total = undated[0] if any(map(is_year, header_words(undated[0]))) else None
    if total:
        findings.notes.append(f"{quote(total)} is the total, so its parts were not added.")
        return (total,)
    if series_span(family):
        return tuple(family)
    words = [set(header_words(header)) for header in family]
    differing = set.union(*words) - set.intersection(*words)
    like_products = all(own - set.intersection(*words) for own in words)
    same_units = len({(span_named(header), scale_named(header)) for header in family}) == 1
    versions = any(is_year(word) or word in v.VERSIONS for word in differing) or any(
        re.search(r"\b(?:fy|year|yr) \d", " ".join(header_words(header))) for header in family
    )
    addable = same_units and not versions and len(undated) in (0, len(family))
    if like_products and addable and not (totals or _mixed(family)):
        return tuple(family)
    if _in_proportion(table, family):
        sold = [h for h in numeric_columns(findings) if _counts_what_was_sold(h)]
        findings.notes.append(f"{listing([quote(h) for h in family])} measure the same goods.")
        return ((sold or family)[0],)
    raise AmbiguousError(
        f"Which is the demand: {listing([quote(header) for header in family], last='or')}?",
        *(as_demand(header) for header in family[:5]),
        *([as_demand(*family, label="Their sum")] if addable else []),
    )


def _as_delivered(findings: Findings, family: list[str]) -> str | None:
    """Of a line's ordered and shipped quantity, the one that travelled. They seldom differ much."""
    differing = set.union(*(set(header_words(h)) for h in family)) - set(header_words(family[0]))
    if not differing & set(v.VERSIONS) or differing & set(v.MEASURING_UNITS):
        return None
    taken = min(family, key=lambda header: not mentions(header, _AS_DELIVERED))
    totals = [rough_amounts(findings.table.sample(header)).sum() for header in family]
    if max(totals) > min(totals) * _CLOSE:
        _ask_which(findings, taken, [header for header in family if header != taken])
    return taken


def _mixed(family: Sequence[str]) -> bool:
    return len({_has_strange_words(h) for h in family}) > 1 and _tier(family[0]) > 0


def _in_proportion(table: Table, family: list[str]) -> bool:
    """Kilograms beside pounds, or ordered beside shipped where the two agree."""
    first, *others = (rough_amounts(table.sample(header)) for header in family)
    if len(first) < 3 or not first.sum():
        return False
    converted = any(mentions(header, v.MEASURING_UNITS) for header in family)
    scales = [other.sum() / first.sum() if converted else 1 for other in others]
    return all(
        np.abs(other - first * scale).sum() <= 0.02 * np.abs(other).sum()
        for other, scale in zip(others, scales, strict=True)
    )


def _says_total(header: str) -> bool:
    return bool(re.search(rf"\b{v.TOTAL}\b", " ".join(header_words(header))))


def _total_among(table: Table, headers: list[str]) -> str | None:
    """The column that is the sum of all the others, or in a longer table of some of them."""
    if len(headers) < 3:
        return None
    amounts = {header: rough_amounts(table.sample(header)) for header in headers}
    largest = max(headers, key=lambda header: amounts[header].sum())
    others = [header for header in headers if header != largest]
    # In a few rows, some columns add up to another by chance.
    varied = len(np.unique(amounts[largest])) >= 10 and len(others) <= _MOST_PARTS
    for size in range(len(others), 1 if varied else len(others) - 1, -1):
        for parts in combinations(others, size):
            if np.allclose(amounts[largest], sum(amounts[h] for h in parts), rtol=0.01):
                return largest
    return None


def _adds_up(table: Table, total: str, parts: list[str]) -> bool:
    whole, *each = (rough_amounts(table.sample(header)) for header in (total, *parts))
    return bool(parts) and np.allclose(whole, sum(each), rtol=0.01)


def _headerless(findings: Findings, numeric: list[str]) -> tuple[str, ...]:
    """One column of numbers, unless they could be postcodes, years or metres."""
    cells = findings.table.sample(numeric[0])
    coded = matching(cells, "0[0-9]+|-.*").any() or any(
        matching(cells, pattern).all()
        for pattern in ("[0-9]{4}", "[0-9]{5}", r"[0-9]{6,}\.?[0-9]*")
    )
    return () if coded or len(numeric) > 1 else (numeric[0],)


def _is_product(header: str) -> bool:
    words = header_words(header)
    described = ("length", "lenght", "width", "height", "description", "category", "size")
    return bool(re.fullmatch(r"p ?\d+", " ".join(words))) or (
        len(words) > 1 and words[0] in v.PRODUCT and not mentions(header, (*v.ID, *described))
    )
