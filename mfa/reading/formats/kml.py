"""KML, as Google Earth and My Maps export it."""

from __future__ import annotations

import io
import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from mfa.basics.errors import InputError
from mfa.reading.formats.grid import Grid, grid_of_records
from mfa.reading.limits import check_rows


def read_kml(text: str) -> Grid:
    records = []
    try:
        for _, element in iterparse(io.StringIO(text.lstrip()), forbid_dtd=True):
            if _tag(element) == "Placemark":
                records.append(_record(element))
                check_rows(len(records))
                element.clear()
    except DefusedXmlException as error:
        raise InputError(
            "The file declares XML entities, which could expand without limit. "
            "Remove its DOCTYPE, or export it again."
        ) from error
    except (ParseError, ValueError) as error:
        raise InputError(f"The KML is damaged ({error}). Export it again.") from error
    if not records:
        raise InputError("The KML holds no placemarks. Export the points themselves, not a link.")
    return grid_of_records(records)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _record(placemark: Element) -> dict[str, str]:
    record = {
        _tag(child): child.text or "" for child in placemark if _tag(child) in ("name", "address")
    }
    shapes = []
    for element in placemark.iter():
        tag = _tag(element)
        if tag == "SimpleData":
            record[element.get("name", "")] = element.text or ""
        elif tag == "Data":
            record[element.get("name", "")] = element.findtext("{*}value") or ""
        elif tag == "Point":
            point = re.sub(r"\s*,\s*", ",", (element.findtext("{*}coordinates") or "").strip())
            shapes.append(f"POINT ({' '.join(point.split(',')[:2])})" if point else "")
        elif tag in ("LineString", "Polygon"):
            shapes.append(tag)
    points = [shape for shape in shapes if shape.startswith("POINT")]
    return record | {"coordinates": " ".join(points or shapes)}
