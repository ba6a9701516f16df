"""What the solver is asked to decide."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral, Real

from mfa.basics.errors import InputError
from mfa.basics.text import quote

DEFAULT_TIME_LIMIT = 60.0
MAX_PLACED = 100


@dataclass(frozen=True, kw_only=True)
class Request:
    """With no arguments: open the optional centers that pay, and allocate the branches."""

    # "centers", "branches" or "towns": any center that is not pinned may close or give way.
    choose: str | None = None
    open_count: int | None = None
    # This many centers go anywhere, besides the pinned ones.
    place: int | None = None
    snap: bool = False
    # Keep the open centers, even the optional ones, and open no others.
    allocate_only: bool = False
    # Each of today's centers is kept if that pays, whatever its status.
    keep_today: bool = False
    # Also weigh doing nothing, and the neighbouring numbers of centers.
    recommend: bool = False
    full_model: bool = False
    # Afterwards, share tours between the branches.
    routes: bool = False
    time_limit: float = DEFAULT_TIME_LIMIT

    def __post_init__(self) -> None:
        if self.open_count is not None and self.choose is None:
            object.__setattr__(self, "choose", "centers")
        if self.choose not in (None, "centers", "branches", "towns"):
            raise InputError(
                f"Choose among “centers”, “branches” or “towns”, not {quote(self.choose)}."
            )
        if self.choose and self.place is not None:
            raise InputError("Either choose centers or place them, not both at once.")
        if self.snap and self.place is None:
            raise InputError("Only placed centers can be snapped to towns. Say how many to place.")
        for count in (self.open_count, self.place):
            if count is not None and not (isinstance(count, Integral) and count >= 1):
                raise InputError(f"The number of centers must be 1 or more, not {quote(count)}.")
        if (self.place or 0) > MAX_PLACED:
            raise InputError(f"At most {MAX_PLACED} centers can be placed. Place fewer.")
        if not (isinstance(self.time_limit, Real) and 0 < self.time_limit < 1e6):
            raise InputError(
                f"The time limit must be a number of seconds above 0, not {quote(self.time_limit)}."
            )
