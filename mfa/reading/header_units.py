"""What a header says about its numbers: the time that they cover, and their scale."""

from __future__ import annotations

import re
from typing import NamedTuple

from mfa.basics.text import count
from mfa.reading.headers import header_words, mentions
from mfa.reading.vocabulary import COUNTS, DEMAND, LOADS, SIZES, VALUE
from mfa.study import PERIODS_PER_YEAR


class Span(NamedTuple):
    """So many periods."""

    period: str
    length: float = 1

    @property
    def per_year(self) -> float:
        return PERIODS_PER_YEAR[self.period] / self.length

    def __str__(self) -> str:
        if self.period == "two-weeks":
            return "two weeks"
        if self.length < 1:
            return f"half a {self.period}"
        if self.length % 1:
            return f"{self.length:.2f} {self.period}s"
        return f"a {self.period}" if self.length == 1 else count(int(self.length), self.period)


_NOUNS = {
    Span("day"): r"days?|dias?|jours?|tagen?|tag|giorn[oi]|dag(?:en)?",
    Span("week"): r"weeks?|wks?|kw|semanas?|semaines?|wochen?|settiman[ae]|weken",
    Span("month"): r"months?|mths?|mes(?:es|e|i)?|mois|monaten?|monat|maand(?:en)?",
    Span("month", 3): r"quarters?|qtrs?|trimestres?|quartale?|kwartaal",
    Span("year"): r"years?|yrs?|anos?|annees?|jahren?|jahr|ann[oi]|jaar",
}
_ADJECTIVES = {
    Span("day"): r"daily|diari[oa]|journali|quotidien|ta?e?glich|\btages|giornalier|dziennie",
    Span("week"): r"week(?:ly|s?vraag)|semanal|hebdo|wochen|woe?chent|settimanal|wekelijk|tygodn",
    Span("month"): r"month|mensual|mensal|mensuel|mensil|monat|maand|miesie",
    Span("month", 3): r"quarterly|trimestr|quartal|vierteljae?hr",
    Span("month", 6): r"half ?year|semi ?annual|semestr|halbjae?hr",
    Span("year"): r"annual|year|anual|annuel|annu[oa]\b|par an\b|jae?hr|jaar|roczn|\bp a\b",
}
# Their words hold those of other periods.
_COMPOUNDS = {
    Span("two-weeks"): r"\btwo ?weeks?|\bbi ?weekly|fortnight|catorcena",
    Span("month", 0.5): r"quincena|quinzena|semi ?monthly",
}
_SAME = {
    Span("week", 2): Span("two-weeks"),
    Span("week", 52): Span("year"),
    Span("month", 12): Span("year"),
    Span("day", 7): Span("week"),
    Span("day", 365): Span("year"),
}
_PERIOD_QUALIFIERS = r"\b(?:fiscal|calendar|iso|number|num|no|nr|id|name|of|order|invoice|ship)\b"
_PER_DELIVERY = (
    r"\b(?:per|por|par|pro|je) (?:delivery|drop|order|shipment|trip|visit|entrega|pedido|livraison"
    r"|commande|lieferung|consegna|levering)\b|\b(?:drop|order|lot|delivery) size\b"
)
_SCALES = {
    1_000_000: r"\b(?:millions?|millones|milhoes|mio|mln|m ?(?:usd|eur|gbp))\b"
    r"|[$€£] ?m\b|\bm ?[$€£]",
    1_000: r"(?<![\d,.])(?:000s?|1[ ,.]?000s)\b|\b(?:in|en|x) ?1[ ,.]?000\b|\(k\)"
    r"|\bk ?[$€£]|[$€£] ?k\b"
    r"|\b(?:thousands?|tsd|tausend|milliers|milhares|en miles|miles de|[kt] ?(?:usd|eur|gbp))\b",
}


def _text(header: str) -> str:
    return " ".join(header_words(header))


def span_named(header: str) -> Span | None:
    """Of several, the shortest is the unit: “weekly demand last year” is by the week."""
    text, spans = _text(header), []
    for span, pattern in _COMPOUNDS.items():
        if re.search(pattern, text):
            return span
    for span, noun in _NOUNS.items():
        counted = rf"\b([1-9]\d{{0,2}}) (?:{noun})\b"
        if found := re.search(counted, text):
            whole = Span(span.period, span.length * int(found[1]))
            spans.append(_SAME.get(whole, whole))
            text = re.sub(counted, "", text)
    spans += [span for span, noun in _NOUNS.items() if re.search(rf"\b(?:{noun})\b", text)]
    spans += [span for span, pattern in _ADJECTIVES.items() if re.search(pattern, text)]
    return max(spans, key=lambda span: span.per_year, default=None)


def period_listed(header: str) -> Span | None:
    """The period that a column's cells name, as under “Month” or “Fiscal week no”."""
    text = re.sub(_PERIOD_QUALIFIERS, "", _text(header)).strip()
    text = re.sub(r"^(?:cal )?(?:year|yr|jahr) (?=week|wk|kw|woche)", "", text)
    return next((span for span, noun in _NOUNS.items() if re.fullmatch(noun, text)), None)


def numbered_period(header: str) -> tuple[Span, int] | None:
    """“Week 3” and “Q3”. Numbered years are forecasts, not parts of one total."""
    for span, noun in _NOUNS.items():
        letter = "|q" if span == Span("month", 3) else ""
        found = re.search(rf"\b(?:{noun}{letter}) (\d{{1,3}})\b", _text(header))
        if found and span.period != "year":
            return span, int(found[1])
    return None


def scale_named(header: str) -> int:
    return next((n for n, pattern in _SCALES.items() if re.search(pattern, header.lower())), 1)


def is_money(header: str) -> bool:
    counted = mentions(header, (*DEMAND, *COUNTS, *SIZES, *LOADS)) and mentions(header, ("amount",))
    return bool(re.search("[$€£¥]", header)) or (mentions(header, VALUE) and not counted)


def is_per_delivery(header: str) -> bool:
    return bool(re.search(_PER_DELIVERY, _text(header.replace("/", " per "))))


def is_period_word(word: str) -> bool:
    return word.isdigit() or len(word) == 1 or span_named(word) is not None
