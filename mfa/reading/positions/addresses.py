"""Find the town, state, country and postcode in an address that is written in one cell."""

from __future__ import annotations

import re
from typing import NamedTuple

from mfa.geography import regions
from mfa.geography.gazetteer import towns_called

_POSTCODE = re.compile(
    r"(?<![\w-])(?:[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|\d{4} ?[A-Z]{2}(?= \w)"
    r"|\d{5}-\d{3,4}|\d{4}-\d{3}|\d{3}-\d{4}|\d\d-\d{3}|\d{3} \d\d"
    r"|(?:[A-Z]{1,2}-)?\d{4,6})(?![\w-])"
)
_PARTS = re.compile(r"\s*(?:[,;|\n/()]|\s-\s)\s*")
_LABELS = re.compile(r"\b(?:C\.? ?P\.?|CEP|PLZ|CAP|CEDEX(?: \d+)?)(?!\w):?", re.IGNORECASE)
_STREET_ENDS = re.compile(
    r"\b(?:st|street|rd|road|ave|avenue|blvd|dr|drive|ln|lane|way|hwy|ct|pkwy)\.?$", re.IGNORECASE
)
_LONGEST_TOWN_WORDS = 4


class Address(NamedTuple):
    town: str = ""
    state: str = ""
    country: str = ""
    postcode: str = ""


def parse_address(text: str) -> Address:
    parts = [part.strip(" .") for part in _PARTS.split(_LABELS.sub(" ", text[:300]))]
    parts = [part for part in parts if part]
    country = state = postcode = ""
    # IN and CA are states more often than countries.
    last = parts[-1] if len(parts) > 1 else ""
    if regions.country_code(last) and not any(c[:2] == "US" for c in regions.state_codes(last)):
        country = parts.pop()
    for at in reversed(range(len(parts))):
        found = [m for m in _POSTCODE.finditer(parts[at]) if not _is_house_number(m, parts, at)]
        if found:
            postcode = found[-1][0]
            parts[at : at + 1] = filter(None, map(str.strip, parts[at].rsplit(postcode, 1)))
            break
    if parts and (short := re.fullmatch(r"(.+) ([A-Z]{2,3})", parts[-1])):
        whole_is_town = bool(towns_called(parts[-1]))
        parts[-1:] = (
            short.groups() if regions.state_codes(short[2]) and not whole_is_town else parts[-1:]
        )
    if len(parts) > 1 and regions.state_codes(parts[-1]):
        # “Main Street, Washington” names a town, and “Tacoma, Washington” a state.
        states = regions.state_codes(parts[-1])
        inside = any(town.state in states for town in towns_called(_town_in(parts[-2])))
        if inside or len(parts[-1]) <= 3 or not towns_called(parts[-1]):
            state = parts.pop()
    whole = (part for part in reversed(parts) if len(part) > 2 and towns_called(part))
    town = next(whole, "") or (_town_in(parts[-1]) if parts else "")
    return Address(town, state, country, postcode)


def _is_house_number(found: re.Match[str], parts: list[str], at: int) -> bool:
    if not found[0].isdigit() or at > 0 or found.end() == len(parts[0]) == len(found[0]):
        return False
    rest = parts[0][found.end() :].strip()
    if found.start() == 0:
        return not towns_called(rest)
    return not rest and len(parts) > 1 and not towns_called(parts[0][: found.start()])


def _town_in(part: str) -> str:
    """The longest ending that is a town's name, as in “12 High St Salt Lake City”."""
    words = [] if _STREET_ENDS.search(part) else part.split()
    for length in range(min(len(words), _LONGEST_TOWN_WORDS), 0, -1):
        before, name = words[:-length], " ".join(words[-length:])
        # A street is often called after a town, so a number or a street must come first.
        follows = not before or re.search(r"\d", " ".join(before))
        if follows and len(name) > 2 and towns_called(name):
            return name
    return ""
