"""The credit that the shipped geography's licences ask for, in every export."""

from mfa.study import Study

_ALWAYS = (
    "Town names and positions: GeoNames (geonames.org), CC BY 4.0. "
    "Map outlines: Natural Earth, public domain."
)
OPENSTREETMAP = "© OpenStreetMap contributors, ODbL"
ROADS_CREDIT = f"Roads: {OPENSTREETMAP}."


def credits_for(study: Study) -> str:
    by_road = any(each.assumptions.by_road for each in (study, *(s.study for s in study.scenarios)))
    return f"{_ALWAYS} {ROADS_CREDIT}" if by_road else _ALWAYS
