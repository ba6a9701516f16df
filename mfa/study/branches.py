"""The branch list."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np

from mfa.basics.arrays import Floats, frozen
from mfa.basics.errors import InputError
from mfa.basics.sphere import unit_vectors
from mfa.basics.text import quote

PERIODS_PER_YEAR = {"year": 1, "month": 12, "two-weeks": 26, "week": 52, "day": 365}
SAMPLE_SOURCE = "the sample"
ASSUMED_DEMAND = 10_000.0
MAX_DEMAND = 1e15


@dataclass(frozen=True, eq=False, repr=False)
class Branches:
    """One entry a branch in each column. `demand` covers one `period`, over all products."""

    ids: Sequence[str]
    latitude: Floats
    longitude: Floats
    demand: Floats
    _: KW_ONLY
    names: Sequence[str] = ()
    period: str = "year"
    # The name of the center that serves each branch today, where the file says so.
    served_by: Sequence[str] = ()
    # Deliveries a year, where the file gives them; NaN for a branch that has no figure.
    deliveries: Floats | None = None
    demand_assumed: bool = False
    source: str = ""

    def __post_init__(self) -> None:
        ids = tuple(map(str, self.ids))
        object.__setattr__(self, "ids", ids)
        object.__setattr__(self, "names", tuple(map(str, self.names)) or ids)
        object.__setattr__(self, "served_by", tuple(map(str, self.served_by)))
        if not ids:
            raise InputError("A study needs at least one branch.")
        if len(set(ids)) < len(ids):
            repeated = Counter(ids).most_common(1)[0][0]
            raise InputError(f"Two branches have the id {quote(repeated)}. Give each its own.")
        if len(self.names) != len(ids) or len(self.served_by) not in (0, len(ids)):
            raise InputError(f"Give one name and one center for each of the {len(ids):,} ids.")
        if self.period not in PERIODS_PER_YEAR:
            raise InputError(
                f"The demand period must be one of {', '.join(PERIODS_PER_YEAR)}, "
                f"not {quote(self.period)}."
            )
        self._freeze("latitude", -90, 90)
        self._freeze("longitude", -180, 180)
        self._freeze("demand", 0, MAX_DEMAND)
        if self.deliveries is not None:
            self._freeze("deliveries", 0, MAX_DEMAND, may_be_blank=True)
            if (never := np.flatnonzero((self.deliveries == 0) & (self.demand > 0))).size:
                raise InputError(f"Branch {quote(ids[never[0]])} has demand but no deliveries.")
        if not self.demand.any():
            raise InputError("Every branch has a demand of 0. Give at least one some demand.")

    def _freeze(self, column: str, low: float, high: float, *, may_be_blank: bool = False) -> None:
        try:
            values = frozen(getattr(self, column))
        except (TypeError, ValueError) as error:
            raise InputError(f"Every {column} must be a number: {error}.") from error
        if values.shape != (len(self),):
            raise InputError(f"Give one {column} for each of the {len(self):,} ids.")
        blank = np.isnan(values) & may_be_blank
        if blank.any():
            # NaNs differ in their bits, which the digest reads.
            values = frozen(np.where(blank, np.nan, values))
        bad = np.flatnonzero(~((values >= low) & (values <= high) | blank))
        if bad.size:
            raise InputError(
                f"The {column} of branch {quote(self.ids[bad[0]])} must be a number "
                f"from {low:g} to {high:g}, not {values[bad[0]]:g}."
            )
        object.__setattr__(self, column, values)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<{len(self):,} branches>"

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Branches) and self.digest == other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def digest(self) -> str:
        """Identifies the content, so that comparing and caching long lists costs nothing."""
        labels = [self.ids, self.names, self.served_by]
        text = json.dumps([*labels, self.period, self.demand_assumed, self.source])
        given = [] if self.deliveries is None else [self.deliveries]
        numbers = np.concatenate([self.latitude, self.longitude, self.demand, *given])
        return hashlib.sha256(text.encode() + numbers.tobytes()).hexdigest()

    @cached_property
    def annual_demand(self) -> Floats:
        return frozen(self.demand * PERIODS_PER_YEAR[self.period])

    @cached_property
    def vectors(self) -> Floats:
        return frozen(unit_vectors(self.latitude, self.longitude))

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {branch_id: index for index, branch_id in enumerate(self.ids)}

    @cached_property
    def without_deliveries(self) -> int:
        """How many branches have demand, and no deliveries a year of their own."""
        blank = True if self.deliveries is None else np.isnan(self.deliveries)
        return int((blank & (self.demand > 0)).sum())

    def describe(self, index: int) -> str:
        name, branch_id = self.names[index], self.ids[index]
        return quote(name) if name == branch_id else f"{quote(name)} (id {quote(branch_id)})"

    def with_equal_demand(self, annual_demand: float) -> Branches:
        demand = np.full(len(self), annual_demand)
        return replace(self, demand=demand, period="year", demand_assumed=True)
