"""The brief for a property search: the towns in which each new center would be good enough."""

from __future__ import annotations

from functools import lru_cache

from mfa.investment.appraisal import Result
from mfa.report import wording
from mfa.report.sections import Listing, Section
from mfa.solve.zones.towns import NEAR, WIDE, Zone, zones

_MOST_ON_A_SLIDE = 6
METHOD = (
    "Each figure moves one center and leaves the others where they are, so the figures of two "
    "centers do not add up. The best spot is the best that was found. Rent and the cost of opening "
    "are taken to be the same in every town. The towns are the cheapest and the largest of each "
    "zone; smaller ones around them qualify too."
)


@lru_cache(maxsize=2)
def site_brief(result: Result) -> tuple[Zone, ...]:
    return tuple(zone for zone in zones(result) if zone.towns)


def left_out(result: Result, listed: int) -> str:
    new = sum(center.open and not center.today for center in result.study.centers)
    return f" Towns are listed for {listed:,} of the {new:,} new centers." if listed < new else ""


def site_sections(result: Result) -> list[Section]:
    if not (brief := site_brief(result)):
        return []
    money, loads = wording.units_of(result).money, result.plan.loads
    largest = sorted(brief, key=lambda zone: -loads[result.study.centers.index(zone.center)])
    shown = [zone for zone in brief if zone in largest[:_MOST_ON_A_SLIDE]]

    def towns(zone: Zone, share: float) -> str:
        inside = (each for each in zone.towns if zone.within(each) == share)
        named = (f"{t.town.name} ({money(t.annual_cost - zone.least_cost)})" for t in inside)
        return ", ".join(named) or "–"

    def row(zone: Zone) -> tuple[str, ...]:
        planned = money(result.plan.annual_cost - zone.least_cost, signed=True)
        return (
            zone.center.name,
            money(zone.least_cost),
            planned,
            towns(zone, NEAR),
            towns(zone, WIDE),
        )

    headers = ("Center", "Best spot", "As planned", f"Within {NEAR:.0%}", f"Within {WIDE:.0%}")
    return [
        Section(
            "Where to look for property",
            f"In these towns the plan costs at most {WIDE:.0%} more than at the best spot",
            listing=Listing(headers, tuple(map(row, shown))),
            notes=(
                "The plan's yearly cost with the center at its best spot, and in brackets what a "
                f"town adds to that. {METHOD}{left_out(result, len(shown))}",
            ),
        )
    ]
