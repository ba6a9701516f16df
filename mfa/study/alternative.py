"""A network that a search considered, as a study keeps it."""

from __future__ import annotations

from dataclasses import dataclass

from mfa.study.center import Center


@dataclass(frozen=True)
class Alternative:
    """The best plan found with this many centers. Without one, it has no centers or figures."""

    count: int
    status: str
    # The open ones.
    centers: tuple[Center, ...] = ()
    present_cost: float | None = None
    annual_cost: float | None = None
    investment: float | None = None
    npv: float | None = None
