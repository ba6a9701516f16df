"""Centers placed anywhere: the multi-source Weber problem, on the sphere and on a plane."""

from mfa.engines.continuous.median import weber_point
from mfa.engines.continuous.placing import Placement, place, place_around

__all__ = ["Placement", "place", "place_around", "weber_point"]
