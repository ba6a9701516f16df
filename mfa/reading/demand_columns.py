"""Which columns hold demand, and over what period."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.text import fold, listing, quote
from mfa.reading.amounts import is_numeric, to_floats
from mfa.reading.findings import Findings
from mfa.reading.header_units import (
    Span,
    is_money,
    numbered_period,
    period_listed,
    scale_named,
    span_named,
)
from mfa.reading.options import AmbiguousError, Answer, ReadOptions
from mfa.reading.table import Table, filled, matching
from mfa.reading.vocabulary import (
    ID,
    MONTHS,
    NOT_DEMAND,
    PRODUCT,
    ROLES,
    TOTAL,
    VERSIONS,
    header_words,
    mentions,
    names_a_role,
    score,
)


@dataclass(frozen=True)
class DemandColumns:
    headers: tuple[str, ...]
    # The time that they cover together, if they say.
    span: Span | None = None


def find_demand_columns(findings: Findings, options: ReadOptions) -> DemandColumns:
    chosen = findings.table.chosen("demand", options)
    headers = _detect(findings) if chosen is None else chosen
    if series := _series(headers):
        return DemandColumns(headers, series)
    spans = {span_named(header) for header in headers}
    return DemandColumns(headers, spans.pop() if len(spans) == 1 else None)


def _series(headers: Sequence[str]) -> Span | None:
    """The time covered by columns that each stand for a month, or a numbered week or quarter."""
    periods = set()
    for header in headers:
        month = _month(header)
        if not (own := numbered_period(header) if month is None else (Span("month"), month)):
            return None
        periods.add((own, tuple(filter(_is_year, header_words(header)))))
    kinds = {own[0] for own, _ in periods}
    if len(headers) < 2 or len(kinds) > 1:
        return None
    (each,) = kinds
    return Span(each.period, each.length * len(periods))


def unnamed_candidates(findings: Findings) -> list[str]:
    """Numbers that no header explains: they may be products, or floor space."""
    unexplained = [
        header for header in findings.table.headers
        if header not in findings.used_headers and not names_a_role(header)
    ]  # fmt: skip
    numeric = [h for h in _numeric(findings) if h in unexplained and not period_listed(h)]
    # In a wide export, a few stray numbers are not worth a question.
    return numeric if len(numeric) >= len(unexplained) / 2 else []


def _numeric(findings: Findings) -> list[str]:
    table, used = findings.table, findings.used_headers
    return [
        header
        for header in table.headers
        if header not in used
        and (score(header, "demand") or not mentions(header, NOT_DEMAND))
        and (
            score(header, "demand") or _is_product(header) or not mentions(header, (*ID, "x", "y"))
        )
        and is_numeric(table.sample(header))
    ]


def _detect(findings: Findings) -> tuple[str, ...]:
    table = findings.table
    numeric = _numeric(findings)
    # A column called demand is the demand even if its cells are all wrong, so that they get listed.
    named = [
        h for h in table.named("demand")
        if h in numeric or (h not in findings.used_headers and fold(h) in ROLES["demand"].words[:5])
    ]  # fmt: skip
    named.sort(key=is_money)
    dated = [h for h in numeric if _month(h) is not None or numbered_period(h)]
    products = [header for header in numeric if _is_product(header)]
    totals = [header for header in numeric if re.search(rf"\b{TOTAL}\b", fold(header))]
    if named:
        family = _family([h for h in named if is_money(h) == is_money(named[0])])
        if len(family) > 1:
            return _several(findings, family)
        if len(named) > 1:
            findings.notes.append(
                f"Demand was read from {quote(named[0])}, not from "
                f"{listing([quote(header) for header in named[1:]], last='or')}."
            )
        return (named[0],)
    if _series(dated):
        return tuple(dated)
    if len(products) > 1:
        return tuple(header for header in products if header not in totals)
    if len(totals) == 1 and _adds_up(table, totals[0], [h for h in numeric if h != totals[0]]):
        return (totals[0],)
    if numeric and set(numeric) <= table.unnamed and not table.header_row:
        return _headerless(findings, numeric)
    return ()


def _family(named: list[str]) -> list[str]:
    """The headers that share the surest one's demand word: Demand A and Demand B."""
    by_word = defaultdict(list)
    for header in named:
        word = next((w for w in ROLES["demand"].words if w in header_words(header)), header)
        by_word[word].append(header)
    return next(iter(by_word.values()))


def _several(findings: Findings, family: list[str]) -> tuple[str, ...]:
    table = findings.table
    family = sorted(family, key=table.headers.index)
    for total in family:
        parts = [header for header in family if header != total]
        if re.search(rf"\b{TOTAL}\b", fold(total)) or (
            len(parts) > 1 and _adds_up(table, total, parts)
        ):
            findings.notes.append(f"{quote(total)} is the total, so its parts were not added.")
            return (total,)
    if _series(family):
        return tuple(family)
    words = [set(header_words(header)) for header in family]
    differing = set.union(*words) - set.intersection(*words)
    like_products = all(own - set.intersection(*words) for own in words)
    same_units = len({(span_named(header), scale_named(header)) for header in family}) == 1
    versions = any(_is_year(word) or word in VERSIONS for word in differing) or any(
        re.search(r"\b(?:fy|year|yr) \d", " ".join(header_words(header))) for header in family
    )
    if like_products and same_units and not versions:
        return tuple(family)
    raise AmbiguousError(
        f"Which is the demand: {listing([quote(header) for header in family], last='or')}?",
        *(Answer(header, {"columns": {"demand": (header,)}}) for header in family[:5]),
        Answer("Their sum", {"columns": {"demand": tuple(family)}}),
    )


def _adds_up(table: Table, total: str, parts: list[str]) -> bool:
    def numbers(header: str) -> Floats:
        cells = table.sample(header).str.replace("[^0-9]", "", regex=True)
        return np.nan_to_num(to_floats(cells, filled(cells)))

    return bool(parts) and np.allclose(numbers(total), sum(map(numbers, parts)), rtol=0.01)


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
    return bool(re.fullmatch(r"p ?\d+", " ".join(words))) or (
        len(words) > 1 and words[0] in PRODUCT and not mentions(header, ID)
    )


def _is_year(word: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", word))


def _month(header: str) -> int | None:
    if numbered := re.fullmatch(r"(?:19|20)\d\d[-/](\d\d)(?:[-/]01)?", header):
        return int(numbered[1]) - 1
    words = header_words(header)
    return next((n for n, names in enumerate(MONTHS) if any(w in names for w in words)), None)
