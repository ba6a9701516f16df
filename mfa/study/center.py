"""Distribution centers, and the plants that supply them."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real

from mfa.basics.arrays import Floats
from mfa.basics.errors import InputError
from mfa.basics.sphere import unit_vectors
from mfa.basics.text import quote

CenterKey = int
MAX_AMOUNT = 1e15
# The assumptions in whose place a center may have a figure of its own.
OWN_COSTS = ("opening_cost", "running_cost", "handling_cost", "closing_cost")


@dataclass(frozen=True)
class Site:
    name: str
    latitude: float
    longitude: float

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"A {type(self).__name__.lower()} needs a name.")
        object.__setattr__(self, "name", self.name.strip())
        self._check("latitude", -90, 90)
        self._check("longitude", -180, 180)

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


@dataclass(frozen=True)
class Plant(Site):
    """Where goods come from. Each center is supplied by its nearest plant."""


@dataclass(frozen=True)
class Center(Site):
    """A center that runs `today` is part of the baseline; one that is `open` is part of the plan.

    The solver may open or close an `optional` one, and move a new one that is not `pinned`.
    Costs left as None follow the assumptions. `capacity` is in units a year.
    """

    _: KW_ONLY
    today: bool = False
    open: bool = True
    optional: bool = False
    pinned: bool = False
    capacity: float | None = None
    opening_cost: float | None = None
    running_cost: float | None = None
    handling_cost: float | None = None
    closing_cost: float | None = None
    # The position is our stand-in, which the user has yet to confirm.
    guessed: bool = False
    # False for a center that mfa proposed and the user has not named.
    named: bool = True
    # Given by the study. It outlives renaming and moving, and fixes the center's colour.
    key: CenterKey = -1

    def __post_init__(self) -> None:
        super().__post_init__()
        for amount in ("capacity", *OWN_COSTS):
            if getattr(self, amount) is not None:
                self._check(amount, -MAX_AMOUNT if amount == "closing_cost" else 0, MAX_AMOUNT)

    def as_plant(self) -> Plant:
        return Plant(self.name, self.latitude, self.longitude)

    @property
    def status(self) -> str:
        return "optional" if self.optional else "open" if self.open else "closed"

    @property
    def movable(self) -> bool:
        return self.open and not (self.today or self.pinned)


def with_status_of(center: Center, other: Center) -> Center:
    return replace(center, open=other.open, optional=other.optional, pinned=other.pinned)
