"""A distribution center."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from numbers import Real

from mfa.arrays import Floats
from mfa.assumptions import DECLARATIONS
from mfa.distance import unit_vectors
from mfa.errors import InputError
from mfa.text import quote

CenterKey = int


@dataclass(frozen=True)
class Center:
    """A center that runs `today` is part of the baseline; one that is `open` is part of the plan.

    The solver may open or close an `optional` one. Costs left as None follow the assumptions.
    """

    name: str
    latitude: float
    longitude: float
    _: KW_ONLY
    today: bool = False
    open: bool = True
    optional: bool = False
    opening_cost: float | None = None
    running_cost: float | None = None
    # The position is our stand-in, which the user has yet to confirm.
    guessed: bool = False
    # Given by the study. It outlives renaming and moving, and fixes the center's colour.
    key: CenterKey = -1

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError("A center needs a name.")
        object.__setattr__(self, "name", self.name.strip())
        self._check("latitude", -90, 90)
        self._check("longitude", -180, 180)
        for cost in ("opening_cost", "running_cost"):
            if getattr(self, cost) is not None:
                self._check(cost, 0, DECLARATIONS[cost].maximum)

    def _check(self, field: str, low: float, high: float) -> None:
        value = getattr(self, field)
        if not (isinstance(value, Real) and low <= float(value) <= high):
            raise InputError(
                f"The {field.replace('_', ' ')} of {quote(self.name)} must be a number from "
                f"{low:,.0f} to {high:,.0f}, not {'blank' if value is None else quote(value)}."
            )
        object.__setattr__(self, field, float(value))

    @property
    def vector(self) -> Floats:
        return unit_vectors(self.latitude, self.longitude)
