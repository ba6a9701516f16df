"""A result's tables, with unrounded numbers and their units in the headers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.costing.centers import capacity, outlay_to_open, paid_at_once
from mfa.costing.plan import Plan
from mfa.costing.terms import TERMS
from mfa.geography.sites import describe_site
from mfa.investment.appraisal import Result
from mfa.investment.ledger import LINES
from mfa.report.routes import RouteReport
from mfa.report.wording import units_of
from mfa.solve.worth import Worth

_FORMULA_START = re.compile(r"^(?=[=+\-@\t\r])")


def _center_names(result: Result, plan: Plan) -> pd.Index[str]:
    return pd.Index([center.name for center in result.study.centers])[plan.assignment]


def branch_table(result: Result) -> pd.DataFrame:
    """The paper's Table 3."""
    branches, lots = result.study.branches, result.plan.service.ordering
    return pd.DataFrame({
        "Id": branches.ids,
        "Name": branches.names,
        "Latitude": branches.latitude,
        "Longitude": branches.longitude,
        "Demand a year (D)": branches.annual_demand,
        "Lot size (Q)": lots.lot_size,
        "Deliveries a year (N)": lots.deliveries,
        "Inventory cost a year": lots.cost,
    })  # fmt: skip


def allocation_table(result: Result) -> pd.DataFrame:
    units, today, plan = units_of(result), result.baseline.service, result.plan.service
    return pd.DataFrame({
        "Id": result.study.branches.ids,
        "Name": result.study.branches.names,
        "Center": _center_names(result, result.plan),
        f"Distance ({units.distance_unit})": plan.trips.out_km / units.km_per_unit,
        "Transport cost a year": plan.transport,
        "Center today": _center_names(result, result.baseline),
        f"Distance today ({units.distance_unit})": today.trips.out_km / units.km_per_unit,
        "Transport cost today": today.transport,
    })  # fmt: skip


def center_table(result: Result) -> pd.DataFrame:
    study, plan, units = result.study, result.plan, units_of(result)
    rows = []
    for index in plan.open:
        center, own = study.centers[index], plan.assignment == index
        size = capacity(study, center)
        rows.append({
            "Center": center.name,
            "Near": describe_site(center.latitude, center.longitude, units),
            "Latitude": center.latitude,
            "Longitude": center.longitude,
            "Branches": int(own.sum()),
            "Load (units a year)": plan.loads[index],
            "Capacity": size if np.isfinite(size) else np.nan,
            f"Farthest ({units.distance_unit})":
                plan.service.trips.out_km[own].max(initial=0) / units.km_per_unit,
            **{f"{term.label} cost a year": plan.by_center[term.key][index] for term in TERMS},
            "Investment": paid_at_once(study, outlay_to_open(study, center, plan.loads[index])),
        })  # fmt: skip
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def worth_table(result: Result, worths: Sequence[Worth]) -> pd.DataFrame:
    return pd.DataFrame(
        [(result.study.centers[w.center].name, w.annual_cost, w.present_value) for w in worths],
        columns=["Center", "Yearly cost without it", "Worth, after its investment"],
    ).astype({"Yearly cost without it": float, "Worth, after its investment": float})


def network_table(result: Result) -> pd.DataFrame:
    """The paper's three networks, all by direct trips."""
    result = result.direct
    plans = {
        "Today": result.baseline,
        "Nearest neighbour": result.nearest_neighbour,
        "Plan": result.plan,
    }
    return pd.DataFrame([
        {
            "Network": name,
            "Centers": len(plan.open),
            **{term.label: plan.costs[term.key] for term in TERMS},
            "Cost a year": plan.annual_cost,
            "Saving a year": result.case_for(plan).annual_saving,
            "Investment": plan.investment,
        }
        for name, plan in plans.items()
    ])  # fmt: skip


def _grown(result: Result, amounts: dict[str, float]) -> pd.DataFrame:
    columns = {name: result.finance.future_value(amount) for name, amount in amounts.items()}
    if result.on_tours:
        # The rule of thumb is priced by direct trips, which is not like with like.
        columns.pop("Nearest neighbour", None)
    return pd.DataFrame({"Year": np.arange(result.study.assumptions.horizon_years + 1), **columns})


def future_value_table(result: Result) -> pd.DataFrame:
    """The paper's Table 4."""
    return _grown(result, {
        "Today's network": result.baseline.annual_cost,
        "Nearest neighbour": result.nearest_neighbour.annual_cost,
        "Plan": result.plan.annual_cost,
        "Investment": result.plan.investment,
    })  # fmt: skip


def savings_table(result: Result) -> pd.DataFrame:
    """The paper's Table 5."""
    by_rule = result.case_for(result.nearest_neighbour).annual_saving
    return _grown(result, {"Nearest neighbour": by_rule, "Plan": result.finance.annual_saving})


def cash_flow_table(result: Result) -> pd.DataFrame:
    """The ledger's lines are listed where there is more to it than one outlay and the saving."""
    ledger = result.finance.ledger
    lines = {LINES[key]: line + 0.0 for key, line in ledger.lines.items() if line.any()}
    simple = lines.keys() <= {LINES["opening"], LINES["saving"]}
    return pd.DataFrame({
        "Year": np.arange(ledger.net.size),
        **({} if simple else lines),
        "Cash flow": ledger.net,
        "Savings so far": np.cumsum(ledger.lines["saving"]),
        "Net so far": np.cumsum(ledger.net),
        "Present value": ledger.present_values,
        "NPV so far": np.cumsum(ledger.present_values),
    })  # fmt: skip


def without_unused_costs(frame: pd.DataFrame) -> pd.DataFrame:
    """For the screen: a cost that the study does not have needs no column of zeros."""
    headers = {header for t in TERMS for header in (t.label, f"{t.label} cost a year")}
    return frame.drop(columns=[h for h in frame if h in headers and not frame[h].any()])


def delay_table(result: Result) -> pd.DataFrame:
    case, waits = result.finance, range(1, result.study.assumptions.horizon_years + 1)
    columns = {
        "Years of waiting": waits,
        "Present value lost": [case.cost_of_delay(years) for years in waits],
        "Investment then": [case.investment_after(years) for years in waits],
        "Today's network then": [result.todays_cost_after(years) for years in waits],
    }
    return pd.DataFrame(columns, index=waits)


TABLES: dict[str, Callable[[Result], pd.DataFrame]] = {
    "branches": branch_table,
    "allocation": allocation_table,
    "centers": center_table,
    "networks": network_table,
    "future_value": future_value_table,
    "savings": savings_table,
    "cash_flows": cash_flow_table,
    "delay": delay_table,
}
ROUTE_TABLES: dict[str, Callable[[RouteReport], pd.DataFrame]] = {
    "schedule": RouteReport.schedule_table,
    "calendar": RouteReport.calendar_table,
    "fleet": RouteReport.fleet_table,
}


def table_names(result: Result) -> list[str]:
    return [*TABLES, *(ROUTE_TABLES if result.study.routes else ())]


def table(result: Result, name: str) -> pd.DataFrame:
    """One of the tables that the dashboard shows, by its name in docs/reference.md."""
    if name in ROUTE_TABLES and result.study.routes:
        return ROUTE_TABLES[name](RouteReport(result, result.study.routes))
    if name not in TABLES:
        raise InputError(f"There is no table {quote(name)}. Use {', '.join(table_names(result))}.")
    return TABLES[name](result)


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """With the mark that tells Excel it is UTF-8, and an apostrophe before formula-like text."""
    safe = frame.rename(columns=lambda header: _FORMULA_START.sub("'", str(header)))
    for position, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            text = safe.iloc[:, position].astype("str")
            safe.isetitem(position, text.mask(text.str.match(r"[=+\-@\t\r]"), "'" + text).array)
    return safe.to_csv(index=False, float_format="%.12g", lineterminator="\r\n").encode("utf-8-sig")
