"""Countries and states, by the names and codes that people write."""

from __future__ import annotations

import json
from collections import defaultdict
from functools import cache

from mfa.basics.text import fold
from mfa.geography.towns import GEOGRAPHY_FOLDER


@cache
def _regions() -> dict[str, dict[str, list[str]]]:
    return dict(json.loads((GEOGRAPHY_FOLDER / "regions.json").read_bytes()))


@cache
def country_names() -> dict[str, str]:
    """English names by two-letter code."""
    return {code: names[0] for code, names in _regions()["countries"].items()}


@cache
def _country_index() -> dict[str, str]:
    countries = _regions()["countries"].items()
    return {fold(name): code for code, names in countries for name in [*names, code]}


@cache
def _state_index() -> dict[str, set[str]]:
    index = defaultdict(set)
    for code, names in _regions()["states"].items():
        for name in names:
            index[fold(name)].add(code)
            index[fold(f"{code[:2]} {name}")].add(code)
    return dict(index)


def country_code(text: str) -> str | None:
    return _country_index().get(fold(text))


def state_codes(text: str) -> set[str]:
    """Every state, as `BR.27`, that goes by this name or abbreviation."""
    return _state_index().get(fold(text), set())


def state_name(code: str) -> str | None:
    names = _regions()["states"].get(code)
    return names[0] if names else None
