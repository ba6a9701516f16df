"""A solver's answer, as a study keeps it."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

Decided = Literal["allocation", "choice", "placement", "routing", "towns"]


@dataclass(frozen=True)
class Rollout:
    """Each changing center's key, with the years until it changes, or None for never."""

    times: tuple[tuple[int, int | None], ...]
    proven: bool = False
    # Whether the investment case follows it.
    in_case: bool = False


@dataclass(frozen=True)
class Solution:
    """`assignment` holds, for each branch, an index into the study's centers."""

    assignment: tuple[int, ...] = field(repr=False)
    _: KW_ONLY
    decided: Decided = "allocation"
    # No answer to the same question has a lower present cost. Placement has no such bound.
    bound: float | None = None
    proven: bool = False
    seconds: float = 0.0
    # The size of the PuLP model, where one was needed.
    variables: int = 0
    constraints: int = 0
    candidates: int = 0
    open_count: int | None = None
    # What moving the centers into towns added to the yearly cost.
    snap_cost: float | None = None
    # It was timed for this plan, and so goes when the plan does.
    rollout: Rollout | None = None
