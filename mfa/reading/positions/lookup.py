"""Look addresses up, letting town, postcode and the rest of the list bear each other out."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from typing import NamedTuple

from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.basics.text import fold, listing, quote
from mfa.geography import regions
from mfa.geography.gazetteer import Match, Town, find_town, middle_of, towns_called
from mfa.geography.postcodes import Postcode, area_width, find_postcode, likely_countries
from mfa.reading.findings import Findings
from mfa.reading.headers import mentions
from mfa.reading.options import Answer, ReadOptions
from mfa.reading.positions.addresses import Address

PRECISIONS = {
    "postcode": "at their postcode",
    "town": "at the middle of their town",
    "area": "at the middle of their postcode's area",
    "region": "at the middle of their state or country",
}
# How far from a town's middle its postcodes may lie, and the middles of their areas.
_NEAR_KM = {True: 40, False: 150}
_SURE = 0.95
_HINTS = {
    ("zip", "zipcode", "zcta"): ("US",),
    ("plz", "postleitzahl"): ("DE", "AT", "CH"),
    ("cep",): ("BR",),
    ("cap",): ("IT",),
    ("pin", "pincode"): ("IN",),
    ("postcode",): ("AU", "NZ", "GB", "NL", "BE", "ZA"),
    ("npa",): ("CH",),
    ("pocztowy",): ("PL",),
    ("postnummer", "postnr"): ("SE", "NO", "DK"),
    ("codepostal", "adresse"): ("FR", "BE", "CH", "DE"),
    ("codigo", "cp", "direccion"): ("ES", "MX", "AR", "PT", "CO", "FR"),
}


class Placed(NamedTuple):
    latitude: float
    longitude: float
    # One of PRECISIONS, or else “ambiguous” or “not found”.
    precision: str
    complaint: str = ""
    # The town, if it was taken over smaller namesakes.
    largest: Town | None = None
    # The town and the postcode are far apart.
    at_odds: bool = False


def place_addresses(
    findings: Findings,
    addresses: list[Address],
    header: str,
    given: str | None,
    options: ReadOptions,
) -> list[Placed]:
    """`header` is that of the postcodes, whose language hints at the country."""
    stated = [regions.country_code(each.country) if each.country else None for each in addresses]
    countries = [own or given for own in stated]
    if options.coordinates == "regions":
        return _in_regions(addresses, countries)
    asked = [(a.town, a.state, country) for a, country in zip(addresses, countries, strict=True)]
    matches = {place: find_town(*place) for place in dict.fromkeys(asked)}
    if not any(countries):
        main = _main_country(matches) or _country_of_postcodes(findings, addresses, header)
        if main:
            _prefer(main, matches)
            what = "towns" if any(each.town for each in addresses) else "postcodes"
            findings.notes.append(f"The {what} were looked for in {regions.country_names()[main]}.")
            countries = [main] * len(addresses)
    codes = _postcodes(addresses, countries, guessed=not (given or any(stated)))
    finer = options.coordinates == "postcodes" or (
        options.coordinates != "towns" and _postcodes_are_finer(addresses, codes)
    )
    return [
        _place(address, matches[place], code, country, finer)
        for address, place, code, country in zip(addresses, asked, codes, countries, strict=True)
    ]


def _main_country(matches: dict[tuple[str, str, str | None], Match]) -> str | None:
    votes: Counter[str] = Counter()
    for match in matches.values():
        votes.update({town.country for town in ([match.town] if match.town else match.others)})
    known = sum(bool(match.town or match.others) for match in matches.values())
    (country, most), (_, second) = [*votes.most_common(2), ("", 0), ("", 0)][:2]
    return country if most >= max(0.7 * known, second + 1, 2) else None


def _prefer(country: str, matches: dict[tuple[str, str, str | None], Match]) -> None:
    """Among Mexican towns, Mérida is the one in Mexico."""
    for (town, state, _), match in matches.items():
        if not match.town or match.town.country != country:
            at_home = find_town(town, state, country)
            abroad = match.town and match.town.population > 500_000 and not at_home.town
            if (at_home.town or at_home.others or not abroad) and not _in_state(match, town, state):
                matches[town, state, None] = at_home


def _in_state(match: Match, town: str, state: str) -> bool:
    """London, ON is in Canada even among towns of the United States."""
    stated = state or town.partition(",")[2].strip()
    return bool(match.town and stated and match.town.state in regions.state_codes(stated))


def _country_of_postcodes(findings: Findings, addresses: list[Address], header: str) -> str | None:
    borne_out = Counter(
        found.country for each in addresses[:200] if (found := _namesake_at_its_postcode(each))
    )
    if borne_out:
        country, most = borne_out.most_common(1)[0]
        return country if most >= 0.7 * borne_out.total() else None
    hints = [c for words, countries in _HINTS.items() if mentions(header, words) for c in countries]
    states = Counter(c[:2] for each in addresses[:200] for c in regions.state_codes(each.state))
    hints += [country for country, _ in states.most_common(1)]
    likely = likely_countries([each.postcode for each in addresses], hints)
    if likely and likely[0][1] < _SURE:
        names = {country: regions.country_names()[country] for country, _ in likely[:4]}
        findings.ask(
            f"Which country are the postcodes in? They fit {listing(list(names.values()))}. "
            "The first was taken.",
            *(Answer(name, {"country": country}) for country, name in names.items()),
        )
    elif likely and likely[0][0] not in hints and not _mostly_listed(addresses, likely[0][0]):
        name = regions.country_names()[likely[0][0]]
        findings.ask(
            f"The postcodes fit {name} best, but many only roughly. If they are of several "
            f"countries, add a column that says which. Are they all in {name}?",
            Answer(f"Yes, in {name}", {"country": likely[0][0]}),
        )
    return likely[0][0] if likely else None


def _mostly_listed(addresses: list[Address], country: str) -> bool:
    """Codes of several countries together fit whichever one uses the most numbers."""
    codes = {each.postcode for each in addresses if each.postcode.isdigit()}
    if area_width(codes, country):
        return True
    found = [find_postcode(code, country) for code in sorted(codes)[:: len(codes) // 200 + 1]]
    return sum(bool(code and code.exact) for code in found) >= 0.8 * len(found)


def _namesake_at_its_postcode(address: Address) -> Town | None:
    for town in towns_called(address.town) if address.postcode else ():
        if _near(town, find_postcode(address.postcode, town.country)):
            return town
    return None


def _postcodes(
    addresses: list[Address], countries: list[str | None], *, guessed: bool
) -> list[Postcode | None]:
    by_country = defaultdict(set)
    for address, country in zip(addresses, countries, strict=True):
        if address.postcode and country:
            by_country[country].add(address.postcode)
    widths = {country: area_width(codes, country) for country, codes in by_country.items()}

    def find(code: str, country: str | None) -> Postcode | None:
        found = find_postcode(code, country, widths.get(country)) if country else None
        # Codes with letters are one country's alone, so they can be told in a list of another's.
        for other in ("CA", "GB", "NL") if guessed and not found and len(code) > 4 else ():
            abroad = None if code.isdigit() else find_postcode(code, other)
            found = found or (abroad if abroad and abroad.exact else None)
        return found

    return [find(a.postcode, country) for a, country in zip(addresses, countries, strict=True)]


def _postcodes_are_finer(addresses: list[Address], codes: list[Postcode | None]) -> bool:
    """In a list that is mostly in a few cities, their middles would tell too few places apart."""
    exact = [code for code in codes if code and code.exact]
    towns = {(fold(each.town), fold(each.state)) for each in addresses}
    return len(exact) >= 0.8 * len(codes) and len(set(exact)) >= 2 * len(towns)


def _km(town: Town, code: Postcode) -> float:
    here, there = (unit_vectors(each.latitude, each.longitude) for each in (town, code))
    return float(great_circle_km(here, there))


def _near(town: Town, code: Postcode | None) -> bool:
    return code is not None and _km(town, code) <= _NEAR_KM[code.exact]


def _place(
    address: Address, match: Match, code: Postcode | None, country: str | None, finer: bool
) -> Placed:
    town = match.town
    if not code:
        town = town if country else _namesake_at_its_postcode(address) or town
        if town:
            largest = town if town is match.town and match.others else None
            return Placed(town.latitude, town.longitude, "town", largest=largest)
        return _unplaced(address, match, country)
    at_code = Placed(code.latitude, code.longitude, "postcode" if code.exact else "area")
    if not (town and _near(town, code)):
        namesakes = [each for each in towns_called(address.town) if _near(each, code)]
        if town and (_in_state(match, address.town, address.state) or town.country != country):
            return Placed(town.latitude, town.longitude, "town", at_odds=True)
        # Some countries' postcodes are known only to the district.
        if not namesakes and town and (not code.exact or _km(town, code) <= _NEAR_KM[False]):
            return Placed(town.latitude, town.longitude, "town", at_odds=True)
        if not namesakes:
            return at_code._replace(at_odds=bool(town))
        town = min(namesakes, key=lambda each: _km(each, code))
    return at_code if finer and code.exact else Placed(town.latitude, town.longitude, "town")


def _unplaced(address: Address, match: Match, country: str | None) -> Placed:
    complaint = ""
    if address.town and match.others:
        # The remedy comes first where a long list of towns would push it out of sight.
        complaint = f"Give its state, or a town nearby. {match.complaint(address.town)}"
    elif address.town:
        complaint = f"{match.complaint(address.town)} Try a town nearby."
    elif address.postcode:
        where = f" in {regions.country_names()[country]}" if country else ""
        remedy = "Correct it, or add its town" if country else "Give the country, or add the town"
        complaint = f"No postcode {quote(address.postcode)} is known{where}. {remedy}."
    ambiguous = match.others and not match.elsewhere
    return Placed(math.nan, math.nan, "ambiguous" if ambiguous else "not found", complaint)


def _in_regions(addresses: list[Address], countries: list[str | None]) -> list[Placed]:
    votes = Counter(code[:2] for each in addresses for code in regions.state_codes(each.state))
    usual = next((country for country, _ in votes.most_common(1)), None)
    placed = []
    for address, country in zip(addresses, countries, strict=True):
        states = sorted(regions.state_codes(address.state))
        state = next((code for code in states if code[:2] == (country or usual)), None)
        middle = middle_of(state or country or "") if state or not address.state else None
        named = address.state or address.country
        complaint = f"No state or country {quote(named)} is known. Correct it." if named else ""
        placed.append(
            Placed(*middle, "region")
            if middle
            else Placed(math.nan, math.nan, "not found", complaint)
        )
    return placed
