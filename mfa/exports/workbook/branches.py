"""The Branches sheet: the cost model as formulas, for the plan and for today's network."""

from __future__ import annotations

import numpy as np

from mfa.costing.plan import Plan
from mfa.exports.workbook.formats import DECIMAL, DEGREES, WHOLE, Formats
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.table import NOT_NEGATIVE, Column, add_filter, add_table_sheet
from mfa.investment.appraisal import Result
from mfa.study.branches import PERIODS_PER_YEAR

# In these, # stands for the network: Plan or Today.
_BY_LOT_SIZE = (
    'MAX(SQRT([D]*Holding_cost/(2*(Order_cost+IF(Ordering="transport-aware",[#_trip],0)))),'
    "IF([D]>0,Min_deliveries,0),IF(Vehicle>0,[D]/Vehicle,0))"
)
_DIRECT_NOTE = (
    "The distance is a straight line, and the round trip adds the detour, unless a distance table "
    "gave them. Each branch stays with its center, whose number is on the Centers sheet. "
    "Grey cells are fixed."
)
_TOURS_NOTE = (
    "On shared tours each delivery bears its share of the tour's distance and hours. Those shares "
    "and the deliveries are fixed, as is each branch's center."
)


def add_branches(book: Book, result: Result) -> None:
    branches = result.study.branches
    rule = None if result.on_tours else NOT_NEGATIVE
    per_year = f"=[demand]*{PERIODS_PER_YEAR[branches.period]}"
    period = "in two weeks" if branches.period == "two-weeks" else f"a {branches.period}"
    columns = [
        Column("Id", branches.ids),
        Column("Name", branches.names),
        Column("Latitude", branches.latitude, DEGREES),
        Column("Longitude", branches.longitude, DEGREES),
        Column(f"Demand as listed, {period}", branches.demand, WHOLE, key="demand", rule=rule),
        Column(
            "Demand a year (D)", branches.annual_demand, WHOLE, per_year, key="D", name="Demand"
        ),
    ]
    if branches.deliveries is not None and not result.on_tours:
        given = branches.deliveries
        columns.append(Column("Deliveries as given", given, DECIMAL, key="given", rule=rule))
    columns += _network(result, result.plan, "Plan", book.formats)
    columns += _network(result, result.baseline, "Today", book.formats)
    note = _TOURS_NOTE if result.on_tours else _DIRECT_NOTE
    add_filter(add_table_sheet(book, "Branches", note, columns, frozen=2), columns)


def _network(result: Result, plan: Plan, side: str, formats: Formats) -> list[Column]:
    study, service, units = result.study, plan.service, formats.units
    assumed, trips, lots, on_tours = (
        study.assumptions,
        service.trips,
        service.ordering,
        result.on_tours,
    )
    roads = [study.roads.from_center(center) if study.roads else None for center in study.centers]
    estimated = [not (each or on_tours) for each in roads]
    untimed = [not (on_tours or (each and each.minutes is not None)) for each in roads]
    served_from = plan.assignment.tolist()
    detour = np.where(estimated, assumed.detour_factor, 1.0)[plan.assignment]
    stop_hours, stop = (0.0, "") if on_tours else (assumed.stop_minutes / 60, "+Stop_minutes/60")
    deliveries = f"={_BY_LOT_SIZE}"
    if study.branches.deliveries is not None:
        deliveries = f'=IF(Ordering="given",[given],{_BY_LOT_SIZE})'

    def own(formula: str) -> str:
        return formula.replace("#", side)

    def where(applies: list[bool], formula: str) -> list[str]:
        by_center = [own(formula) if each else "" for each in applies]
        return [by_center[center] for center in served_from]

    unit, scale = units.distance_unit, units.km_per_unit
    trip, hours = ("share of the tour", "hours") if on_tours else ("round trip", "hours driving")
    return [
        Column(f"{side}: center", [study.centers[index].name for index in served_from]),
        Column(f"{side}: center no.", plan.assignment + 1, "0", name=own("#_center")),
        Column(
            f"{side}: distance ({unit})", trips.out_km / detour / scale, DECIMAL, key=own("#_out")
        ),
        Column(
            f"{side}: {trip} ({unit})", trips.round_trip_km / scale, DECIMAL,
            where(estimated, "=2*[#_out]*Detour"), key=own("#_length"),
        ),
        Column(
            f"{side}: {hours}", trips.hours - stop_hours, DECIMAL,
            where(untimed, "=[#_length]/Speed"), key=own("#_hours"),
        ),
        Column(
            f"{side}: cost of a delivery",
            trips.round_trip_km * assumed.fare_per_km + trips.hours * assumed.cost_per_hour,
            formats.cents, own(f"=[#_length]*Fare+([#_hours]{stop})*Hourly_cost"),
            key=own("#_trip"),
        ),
        Column(
            f"{side}: deliveries a year (N)", lots.deliveries, DECIMAL,
            "" if on_tours else own(deliveries), key=own("#_N"),
        ),
        Column(
            f"{side}: lot size (Q)", lots.lot_size, WHOLE,
            own("=IF([#_N]>0,[D]/[#_N],0)"), key=own("#_Q"),
        ),
        Column(
            f"{side}: transport a year", service.transport, formats.money,
            own("=[#_N]*[#_trip]"), name=own("#_transport"),
        ),
        Column(
            f"{side}: inventory a year", lots.cost, formats.money,
            own("=[#_N]*Order_cost+Holding_cost*[#_Q]/2"), name=own("#_inventory"),
        ),
    ]  # fmt: skip
