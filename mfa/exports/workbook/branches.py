"""The Branches sheet: year 1's deliveries as formulas, for the plan and for today's network."""

from __future__ import annotations

from functools import partial

import numpy as np

from mfa.basics.arrays import Floats
from mfa.costing.inventory import economic_deliveries, given_deliveries
from mfa.costing.plan import Plan
from mfa.costing.route_flags import has_minutes, route_flags
from mfa.costing.terms import DeliveryTerm, terms_of
from mfa.exports.workbook.formats import DECIMAL, DEGREES, FACTOR, WHOLE, Formats
from mfa.exports.workbook.names import expanded, larger, ordering_is, smaller
from mfa.exports.workbook.rollout import networks
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.table import NOT_NEGATIVE, Column, add_filter, add_table_sheet
from mfa.investment.appraisal import Result
from mfa.study import Study
from mfa.study.branches import PERIODS_PER_YEAR

_AWARE, _GIVEN = ordering_is("transport-aware"), ordering_is("given")
_SIZES_LOTS = f"OR({ordering_is('eoq')},{_AWARE})"
_DIRECT_NOTE = (
    "Year 1. A branch gets the most deliveries that any rule asks for. Distances are {}. Each "
    "branch stays with its center, whose number is on the Centers sheet. Grey cells are fixed."
)
_TOURS_NOTE = (
    "Year 1. On shared tours each delivery bears its share of the tour's distance and hours. Those "
    "shares and the deliveries are fixed, as is each branch's center."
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
        *([] if result.on_tours else _delivery_rules(result.study)),
    ]
    for side, plan in networks(result).items():
        columns += _trips(result, plan, side, book.formats)
        columns += _deliveries(result, plan, side, book.formats)
    by_road = result.study.assumptions.by_road
    measured = "by road" if by_road else "straight lines times the detour, unless they are grey"
    note = _TOURS_NOTE if result.on_tours else _DIRECT_NOTE.format(measured)
    add_filter(add_table_sheet(book, "Branches", note, columns, frozen=2), columns)


def at_level(term: DeliveryTerm, result: Result, side: str, level: str) -> str:
    """The term for every branch at once, with that multiple of year 1's demand."""
    root = f"SQRT({level})"
    deliveries = f"{root}*{side}_economic"
    if result.study.assumptions.freight == "tariff":
        deliveries = larger(deliveries, smaller(f"{level}*{side}_at_minimum", f"{root}*Economic"))
    deliveries = larger(deliveries, larger("At_least", f"{level}*In_step"))
    if result.on_tours:
        deliveries = f"{level}*{side}_deliveries"
    own = {key: f"{side}_{key}" for key in ("km", "per_delivery", "per_unit")}
    return _priced(term, result.study, {**own, "D": f"({level}*Demand)", "N": f"({deliveries})"})


def _priced(term: DeliveryTerm, study: Study, cells: dict[str, str]) -> str:
    freight = f"{cells['N']}*{cells['per_delivery']}"
    if study.assumptions.freight == "tariff":
        freight = larger(f"{cells['D']}*{cells['per_unit']}", freight)
    return expanded(term, {**cells, "freight": freight})


def _delivery_rules(study: Study) -> list[Column]:
    """What does not depend on the center. Each grows with demand in a way of its own."""
    assumed, demand, own = (
        study.assumptions,
        study.branches.annual_demand,
        study.branches.deliveries,
    )
    is_given, given, columns = assumed.ordering == "given", "IF([D]>0,Deliveries_per_year,0)", []
    if own is not None:
        typed = [None if np.isnan(number) else number for number in own.tolist()]
        columns.append(Column("Its own deliveries", typed, DECIMAL, key="own", rule=NOT_NEGATIVE))
        given = f"IF(ISNUMBER([own]),[own],{given})"
    in_step = demand / (assumed.vehicle_capacity or np.inf)
    columns += [
        Column(
            "Deliveries: as given, or full trucks",
            given_deliveries(assumed, demand, own) if is_given else in_step, DECIMAL,
            f"=IF({_GIVEN},{given},IF(Vehicle>0,[D]/Vehicle,0))", key="in_step", name="In_step",
        ),
        Column(
            "Deliveries: the minimum", assumed.min_deliveries * (demand > 0) * (not is_given),
            DECIMAL, f"=IF(OR({_GIVEN},[D]=0),0,Min_deliveries)", key="at_least", name="At_least",
        ),
    ]  # fmt: skip
    if assumed.freight == "tariff":
        columns.append(Column(
            "Deliveries: economic, without freight",
            economic_deliveries(assumed, demand) if assumed.sizes_lots else 0 * demand, DECIMAL,
            f"=IF({_SIZES_LOTS},SQRT([D]*Holding_cost/(2*Order_cost)),0)",
            key="economic", name="Economic",
        ))  # fmt: skip
    return columns


def _column(
    side: str, key: str, header: str, values: Floats, digits: str, formula: str | list[str]
) -> Column:
    """In a formula, # stands for the network: Plan or Today."""
    own = formula.replace("#", side) if isinstance(formula, str) else formula
    name = f"{side}_{key}"
    return Column(f"{side}: {header}", values, digits, own, key=name, name=name)


def _ways(study: Study, plan: Plan, side: str) -> Column:
    flags = route_flags(study, plan.assignment)
    ways = np.select([flags.no_route, flags.by_ferry], ["No route: estimated", "Ferry"], "Road")
    return Column(f"{side}: way", ways.tolist())


def _trips(result: Result, plan: Plan, side: str, formats: Formats) -> list[Column]:
    study, units, on_tours = result.study, formats.units, result.on_tours
    assumed, trips, charge = study.assumptions, plan.service.trips, plan.service.charge
    roads = [study.roads.from_center(center) if study.roads else None for center in study.centers]
    estimated = [not (each or on_tours or assumed.by_road) for each in roads]
    untimed = [
        index in plan.open and not (on_tours or has_minutes(study, center))
        for index, center in enumerate(study.centers)
    ]
    served_from, unit, scale = plan.assignment.tolist(), units.distance_unit, units.km_per_unit
    detour = np.where(estimated, assumed.detour_factor, 1.0)[plan.assignment]
    column = partial(_column, side)

    def where(applies: list[bool], formula: str) -> list[str]:
        by_center = [formula.replace("#", side) if each else "" for each in applies]
        return [by_center[center] for center in served_from]

    columns = [
        Column(f"{side}: center", [study.centers[index].name for index in served_from]),
        column("center", "center no.", plan.assignment.astype(float) + 1, "0", ""),
        _ways(study, plan, side) if assumed.by_road else
        column("direct", f"before the detour ({unit})", trips.out_km / detour / scale, DECIMAL, ""),
        column(
            "km", f"distance ({unit})", trips.out_km / scale, DECIMAL,
            where(estimated, "=[#_direct]*Detour"),
        ),
    ]  # fmt: skip
    if charge.per_unit is not None:
        rate = "=Rate_per_unit+Rate_by_distance*[#_km]"
        return [*columns, column("per_unit", "rate for a unit", charge.per_unit, FACTOR, rate)]
    stop_hours = 0.0 if on_tours else assumed.stop_minutes / 60
    trip, hours = ("share of the tour", "hours") if on_tours else ("round trip", "hours driving")
    return [
        *columns,
        column(
            "length", f"{trip} ({unit})", trips.round_trip_km / scale, DECIMAL,
            where(estimated, "=2*[#_km]"),
        ),
        column(
            "hours", hours, trips.hours - stop_hours, DECIMAL, where(untimed, "=[#_length]/Speed")
        ),
    ]  # fmt: skip


def _deliveries(result: Result, plan: Plan, side: str, formats: Formats) -> list[Column]:
    study, service, column = result.study, plan.service, partial(_column, side)
    assumed, demand, charge = study.assumptions, service.ordering.demand, service.charge
    stop = "" if result.on_tours else "+Stop_minutes/60"
    header, price = "cost of a delivery", f"=[#_length]*Fare+([#_hours]{stop})*Hourly_cost"
    if charge.per_unit is not None:
        header, price = "minimum charge", "=Minimum_charge"
    columns = [
        column("per_delivery", header, charge.per_delivery + 0 * demand, formats.cents, price)
    ]
    rules = ["[#_economic]", "[at_least]", "[in_step]"]
    if not result.on_tours:
        counted = charge.per_delivery if assumed.ordering == "transport-aware" else 0.0
        columns.append(column(
            "economic", "deliveries by economic lot",
            economic_deliveries(assumed, demand, counted) if assumed.sizes_lots else 0 * demand,
            DECIMAL,
            f"=IF({_SIZES_LOTS},SQRT([D]*Holding_cost/(2*(Order_cost+"
            f"IF({_AWARE},[#_per_delivery],0)))),0)",
        ))  # fmt: skip
    if charge.per_unit is not None:
        rules.append("MIN([#_at_minimum],[economic])")
        columns.append(column(
            "at_minimum", "deliveries that reach the minimum charge",
            demand * charge.per_unit / (assumed.minimum_charge or np.inf), DECIMAL,
            "=IF(Minimum_charge>0,[D]*[#_per_unit]/Minimum_charge,0)",
        ))  # fmt: skip
    most = "" if result.on_tours else f"=MAX({','.join(rules)})"
    cells = {key: f"[#_{key}]" for key in ("km", "per_delivery", "per_unit")}
    cells |= {"D": "[D]", "N": "[#_deliveries]"}
    return [
        *columns,
        column("deliveries", "deliveries a year (N)", service.ordering.deliveries, DECIMAL, most),
        column(
            "lot", "lot size (Q)", service.ordering.lot_size, WHOLE,
            "=IF([#_deliveries]>0,[D]/[#_deliveries],0)",
        ),
        *(
            column(
                term.key, f"{term.label.lower()} a year", term.price(service), formats.money,
                "=" + _priced(term, study, cells),
            )
            for term in terms_of(DeliveryTerm)
        ),
    ]  # fmt: skip
