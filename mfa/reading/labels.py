"""Which columns identify and name the rows."""

from __future__ import annotations

from functools import cache

import pandas as pd

from mfa.basics.text import fold
from mfa.reading.amounts import is_numeric
from mfa.reading.findings import Findings
from mfa.reading.headers import header_words, mentions, score
from mfa.reading.options import ReadOptions, asked_headers
from mfa.reading.positions import Points
from mfa.reading.table import filled, matching, share
from mfa.reading.vocabulary import NOT_A_MEASURE, PLACE, STATE, TOWN

_SAMPLE_ROWS = 3_000
# Three decimals is about 100 m: entrances and platforms of one site.
_SITE_DECIMALS = 3


def find_id_and_name(
    findings: Findings, points: Points, options: ReadOptions
) -> tuple[str | None, str | None]:
    table = findings.table
    taken = findings.used_headers - set(findings.columns.get("town", ()))
    asked = {fold(header) for role in options.columns for header in asked_headers(role, options)}
    taken |= {header for header in table.headers if fold(header) in asked}
    free = [h for h in table.headers if h not in taken and filled(table.sample(h)).any()]

    @cache
    def distinct(header: str) -> float:
        """Near 1 where one value stands for one site, on however many rows."""
        sites = pd.DataFrame({
            "label": table.cells[header].array[:_SAMPLE_ROWS],
            "north": points.latitude[:_SAMPLE_ROWS].round(_SITE_DECIMALS),
            "east": points.longitude[:_SAMPLE_ROWS].round(_SITE_DECIMALS),
        }).drop_duplicates()  # fmt: skip
        return sites["label"][sites["label"] != ""].nunique() / len(sites)

    def is_code(header: str) -> bool:
        cells = table.sample(header)
        return share(cells, matching(cells, r"\S*[0-9]\S*")) >= 0.9

    named = [h for h in table.named("name") if h in free]
    unlabelled = [
        h for h in free[:3]
        if not mentions(h, NOT_A_MEASURE) and not score(h, "demand") and not score(h, "product")
    ]  # fmt: skip
    wordy = [h for h in unlabelled if h in table.unnamed and not is_numeric(table.sample(h))]
    names = sorted(named or wordy, key=lambda h: (is_code(h), distinct(h) < 0.5))
    name = _choice(findings, "name", options, names)

    sure = [h for h in table.named("id") if h in free and score(h, "id") >= 3]
    likely = [h for h in table.named("id") if h in free and distinct(h) >= 0.5]
    likely.sort(key=lambda h: (distinct(h) < 0.8, not mentions(h, PLACE) and h not in sure))
    codes = [h for h in names if is_code(h) and distinct(h) >= 0.9]
    first = [
        h for h in unlabelled[:1]
        if h == table.headers[0] and distinct(h) >= 0.9
        and not matching(table.sample(h), "-?[0-9]+[.,][0-9]+").any()
    ]  # fmt: skip
    by_name = [name] if name and distinct(name) >= 0.9 else []
    # A list of regions or towns has their ids.
    of_areas = [
        h for h in free
        if header_words(h)[-1:] == ("id",) and mentions(h, (*STATE, *TOWN)) and distinct(h) == 1
    ]  # fmt: skip
    key = _choice(findings, "id", options, likely or sure or codes or of_areas or by_name or first)
    name = name or (None if "name" in options.columns else table.pick("town", options))
    if key and name and not table.chosen("id", options) and key in first and key in table.unnamed:
        findings.notes.append("The first column was taken as the id.")
    for role, header in (("id", key), ("name", name)):
        if header:
            findings.use(role, header)
    return key, name


def _choice(findings: Findings, role: str, options: ReadOptions, found: list[str]) -> str | None:
    chosen = findings.table.chosen(role, options)
    return next(iter(found if chosen is None else chosen), None)
