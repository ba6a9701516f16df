"""Networks laid out on a flat map, for the slides and the web page to draw."""

from mfa.exports.flat_map.frame import Box
from mfa.exports.flat_map.sheet import Atlas, MapSheet, Mark, lay_out

__all__ = ["Atlas", "Box", "MapSheet", "Mark", "lay_out"]
