"""GeoJSON, and plain JSON lists of records."""

from __future__ import annotations

import json
from typing import Any

from mfa.basics.errors import InputError
from mfa.reading.formats.grid import Grid, grid_of_records, number_text
from mfa.reading.limits import check_rows


def read_geojson(text: str) -> Grid:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"The JSON is damaged{where}. Export the file again.") from error
    if isinstance(content, dict):
        lists = [value for value in content.values() if isinstance(value, list)]
        single = [content] if content.get("type") == "Feature" or len(lists) != 1 else lists[0]
        content = content.get("features", single)
    if not isinstance(content, list) or not all(isinstance(each, dict) for each in content):
        raise InputError("The JSON holds no list of places. Export the points as GeoJSON.")
    check_rows(len(content))
    return grid_of_records([_record(feature) for feature in content])


def _record(feature: dict[str, Any]) -> dict[str, str]:
    if "geometry" not in feature:
        return _fields(feature)
    properties = feature.get("properties")
    own_id = {"id": feature["id"]} if "id" in feature else {}
    fields = _fields(own_id | (properties if isinstance(properties, dict) else {}))
    return fields | {"geometry": _well_known_text(feature["geometry"])}


def _fields(values: dict[str, Any]) -> dict[str, str]:
    fields: dict[str, str] = {}
    for name, value in values.items():
        inner = value if isinstance(value, dict) else {"": value}
        fields |= {_text(f"{name} {key}".strip()): _text(each) for key, each in inner.items()}
    return fields


def _text(value: Any) -> str:
    if isinstance(value, float):
        return number_text(value)
    # JSON can escape half a character, which no text may hold.
    return "" if value is None else str(value).encode("utf-8", "replace").decode()


def _well_known_text(geometry: Any) -> str:
    match geometry:
        case {"type": "Point", "coordinates": [x, y, *_]}:
            return _text(f"POINT ({x} {y})")
        case {"type": "MultiPoint", "coordinates": [[x, y, *_]]}:
            return _text(f"POINT ({x} {y})")
        case {"type": str(shape)}:
            return _text(shape)
    return ""
