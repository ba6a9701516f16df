"""What one slide holds, for whichever page or export draws it."""

from __future__ import annotations

from dataclasses import dataclass

from mfa.costing.plan import Plan
from mfa.report.chart import Chart
from mfa.report.wording import Figure


@dataclass(frozen=True)
class NetworkMap:
    caption: str
    plan: Plan


@dataclass(frozen=True)
class Listing:
    """A small table of text."""

    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Section:
    """One slide. The title states the finding, and `notes` are its small print."""

    topic: str
    title: str
    lead: str = ""
    figures: tuple[Figure, ...] = ()
    maps: tuple[NetworkMap, ...] = ()
    chart: Chart | None = None
    listing: Listing | None = None
    notes: tuple[str, ...] = ()
