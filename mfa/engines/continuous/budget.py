"""Limits a search by counted work, so that a seed gives the same answer on a busy machine."""

from __future__ import annotations

from dataclasses import dataclass

from mfa.engines.watch import Watch


@dataclass
class WorkBudget:
    """The work left. A unit is roughly one number passing through one array operation."""

    left: float
    watch: Watch

    def spend(self, work: float) -> None:
        self.left -= work

    @property
    def exhausted(self) -> bool:
        return self.left <= 0 or self.watch.expired
