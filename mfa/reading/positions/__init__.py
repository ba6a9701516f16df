"""Where each row of a table is: by its coordinates, or else by its town or postcode."""

from mfa.reading.positions.choice import (
    PlaceColumns,
    choose_place_columns,
    has_positions,
    origin_columns,
)
from mfa.reading.positions.doubts import flag_outliers
from mfa.reading.positions.find import Located, find_positions, locate, note_rivals, question_rivals
from mfa.reading.positions.points import Points

__all__ = [
    "Located",
    "PlaceColumns",
    "Points",
    "choose_place_columns",
    "find_positions",
    "flag_outliers",
    "has_positions",
    "locate",
    "note_rivals",
    "origin_columns",
    "question_rivals",
]
