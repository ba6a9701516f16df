"""Match a header against the vocabulary."""

from __future__ import annotations

import re
from enum import IntEnum
from functools import lru_cache

from mfa.basics.text import fold
from mfa.reading import vocabulary as v
from mfa.reading.vocabulary import PLACE, PROJECTED, ROLES

_WHOLE, _WORD, _GLUED = 3, 2, 1

_CUSTOMERS = tuple(word for word in PLACE if word not in ("location", "local", "standort"))
_KNOWN = frozenset((
    *(word for role in ROLES.values() for word in role.words), *PLACE, *v.OF_GOODS, *v.NOT_DEMAND,
    *v.MILESTONES, *v.PLANNED, *v.DESTINATION, *v.ORIGIN, *v.BYSTANDER, *v.CHARGES, *v.TRANSPORT,
    *v.ROW_NUMBERS, *v.PERIOD, "month", "week", "contact", "created", "einheit", "mengen",
))  # fmt: skip
# Other short words occur inside longer ones by chance, as “rep” and “ort” do in “report”.
_PARTS = {word for word in _KNOWN if len(word) > 3} - {"land", "long", "lange", "data"} | {
    "id", "no", "nr", "num", "qty", "lat", "lon", "lng", "zip", "plz", "key", "cod", "row", "to",
}  # fmt: skip
_OF_PLACES = frozenset(
    word
    for role in (
        "latitude", "longitude", "coordinates", "town", "postcode", "address", "state", "country",
        "id", "name",
    )
    for word in ROLES[role].words
)  # fmt: skip
_GERMAN_PLACE = re.compile(r"(liefer|ziel|kunden|start|abgangs|entlade|belade|empfanger)(ort|land)")


@lru_cache(maxsize=8192)
def header_words(header: str) -> tuple[str, ...]:
    """`storeName2` is `store`, `name`, `2`, and `ORDERDATE` is `order`, `date`."""
    spaced = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=^[OD])(?=[A-Z][a-z]{2})",
        " ",
        header[:200].replace("#", " number "),
    )
    spaced = re.sub(r"\b[Nn][°º]", " number ", spaced)
    folded = fold(spaced).replace("uo m", "uom")
    folded = v.PHRASES.get(folded, folded)
    words = " ".join(v.SAP_FIELDS.get(word, word) for word in folded.split()).split()
    return tuple(
        piece
        for word in words
        for part in ([word] if word in (*PROJECTED, "m2") else re.findall(r"\d+|\D+", word))
        for piece in _unglued(part) or (part,)
    )


@lru_cache(maxsize=8192)
def _unglued(word: str) -> tuple[str, ...]:
    """The known words that make up this one, or none."""
    if word in _KNOWN:
        return (word,)
    if german := _GERMAN_PLACE.fullmatch(word):
        return german.groups()
    for cut in range(len(word) - 2, 1, -1) if len(word) < 40 else ():
        if word[:cut] in _PARTS and (rest := _unglued(word[cut:])) and rest[0] in _PARTS:
            return word[:cut], *rest
    return ()


def mentions(header: str, words: tuple[str, ...]) -> bool:
    own = header_words(header)
    return "".join(own) in words or any(word in words for word in own)


@lru_cache(maxsize=65536)
def score(header: str, role: str) -> float:
    """How surely a header names a role: 0 for not at all, and up to 4."""
    known = ROLES[role]
    own = header_words(header)
    joined = "".join(own)
    if joined in known.alone:
        return _WORD + 0.5 - known.alone.index(joined) / 1_000
    if not joined or mentions(header, known.unless):
        return 0.0
    for rank, word in enumerate(known.words):
        bonus = 0.4 - rank / 1_000
        before, found, after = joined.rpartition(word)
        rest = before + after
        if found and (not rest or (role in ("id", "name") and rest.removesuffix("s") in PLACE)):
            return _WHOLE + bonus + (0.5 if not rest else 0)
        if found and (word in own):
            return _WORD + bonus
    for rank, word in enumerate(known.words):
        if (
            len(word) >= 4
            and word not in ("long", "land", "lange", "nation", "cant")
            and joined.endswith(word)
        ):
            glued_veto = any(len(veto) > 3 and veto in joined for veto in known.unless)
            return 0.0 if glued_veto else _GLUED + 0.4 - rank / 1_000
    return 0.0


def names_a_role(header: str) -> bool:
    return any(score(header, role) >= _WORD for role in ROLES) or mentions(header, v.POSTCODE)


def qualifier(header: str) -> frozenset[str]:
    """What tells one place's columns from another's: the “ship” of “Ship city”."""
    return frozenset(header_words(header)) - _OF_PLACES


class End(IntEnum):
    """Whose place a header gives, the likeliest to be delivered to first."""

    DESTINATION = 0
    CUSTOMER = 1
    UNSAID = 2
    BYSTANDER = 3
    ORIGIN = 4


def end_of(header: str) -> End:
    for end, words in (
        (End.ORIGIN, v.ORIGIN),
        (End.BYSTANDER, v.BYSTANDER),
        (End.DESTINATION, v.DESTINATION),
        (End.CUSTOMER, _CUSTOMERS),
    ):
        if mentions(header, words):
            return end
    return End.UNSAID
