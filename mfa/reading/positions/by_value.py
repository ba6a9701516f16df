"""Tell columns of towns, addresses and postcodes by what they hold."""

from __future__ import annotations

from mfa.geography.gazetteer import Match, find_town
from mfa.geography.postcodes import country_prefixed
from mfa.reading import vocabulary as v
from mfa.reading.headers import end_of, mentions, score
from mfa.reading.positions.addresses import parse_address
from mfa.reading.table import Table, filled, matching, share


def holds_postcodes(table: Table, header: str) -> bool:
    cells = table.sample(header)
    return share(cells, matching(cells, r"[\w .*'-]{0,8}[0-9][\w .*-]{0,12}")) >= 0.5


def _some(table: Table, header: str) -> list[str]:
    cells = table.sample(header)
    return list(cells[filled(cells)].unique()[:40])


def share_of_addresses(table: Table, header: str) -> float:
    cells = table.sample(header)
    if share(cells, matching(cells, r"(?s).*(?:[,\n]|[0-9]{4}| [A-Z]{2}$).*")) < 0.5:
        return 0.0
    found = [parse_address(text) for text in _some(table, header)]
    sure = score(header, "address")
    placed = (bool(a.town and (sure or a.state or a.country or a.postcode)) for a in found)
    coded = (bool(sure and a.postcode and (a.town or a.state or a.country)) for a in found)
    return max(sum(placed), sum(coded)) / max(len(found), 1)


def column_by_value(table: Table, taken: list[str]) -> dict[str, str]:
    """A column in which most values are sizeable towns, or addresses; by role."""

    def share_of_towns(header: str) -> float:
        matches = [find_town(n) if len(n) > 3 else Match(None) for n in _some(table, header)]
        found = [match.town or next(iter(match.others), None) for match in matches]
        least = 0 if score(header, "to") >= 3 or score(header, "from") >= 3 else 20_000
        return sum(bool(town and town.population > least) for town in found) / max(len(found), 1)

    for header in sorted(set(table.headers[:60]) - set(taken), key=lambda h: (end_of(h), h)):
        some = _some(table, header) if mentions(header, v.DESTINATION) else []
        if some and all(map(country_prefixed, some)):
            return {"postcode": header}
    texts = [
        h for h in table.headers[:60]
        if h not in taken and not score(h, "state") and not score(h, "country")
        and not mentions(h, (*v.PRODUCT, "first", "last", "fname", "lname", "person"))
        and table.sample(h).str.contains("[a-zA-Z]{3}").any()
    ]  # fmt: skip
    for role, measure in (("town", share_of_towns), ("address", None)):
        shares = {h: measure(h) if measure else share_of_addresses(table, h) for h in texts}
        if likely := [header for header in texts if shares[header] >= 0.7]:
            return {role: min(likely, key=lambda header: (end_of(header), -shares[header]))}
    return {}
