"""The brief for a property search, one town a row."""

from __future__ import annotations

from mfa.exports.workbook.formats import DEGREES, WHOLE
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.table import Column, add_filter, add_table_sheet
from mfa.geography.sites import town_at
from mfa.investment.appraisal import Result
from mfa.report.site_brief import METHOD, left_out, site_brief


def add_sites(book: Book, result: Result) -> None:
    rows = [(zone, each) for zone in site_brief(result) for each in zone.towns]
    if not rows:
        return
    money, costs = book.formats.money, [each.annual_cost for _, each in rows]
    columns = [
        Column("Center", [zone.center.name for zone, _ in rows]),
        Column("Town", [each.town.name for _, each in rows]),
        Column(
            "In full", [str(town_at(each.town.latitude, each.town.longitude)) for _, each in rows]
        ),
        Column("Zone", [f"Within {zone.within(each):.0%}" for zone, each in rows]),
        Column("Plan's cost a year", costs, money),
        Column("Above the best spot", [e.annual_cost - zone.least_cost for zone, e in rows], money),
        Column("Against the plan", [cost - result.plan.annual_cost for cost in costs], money),
        Column("Population", [each.town.population for _, each in rows], WHOLE),
        Column("Latitude", [each.town.latitude for _, each in rows], DEGREES),
        Column("Longitude", [each.town.longitude for _, each in rows], DEGREES),
    ]
    note = (
        f"Where to look for property. {METHOD}{left_out(result, len(site_brief(result)))} "
        "Fixed: these do not follow the Assumptions sheet."
    )
    add_filter(add_table_sheet(book, "Sites", note, columns, frozen=2), columns)
