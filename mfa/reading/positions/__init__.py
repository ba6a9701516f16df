"""Where each row of a table is: by its coordinates, or else by its town."""

from mfa.reading.positions.find import find_positions, has_positions
from mfa.reading.positions.points import Points

__all__ = ["Points", "find_positions", "has_positions"]
