"""The credit that the shipped geography's licences ask for, in every export."""

CREDITS = (
    "Town names and positions: GeoNames (geonames.org), CC BY 4.0. "
    "Map outlines: Natural Earth, public domain."
)
