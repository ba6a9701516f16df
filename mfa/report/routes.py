"""Shared tours in figures, tables and a chart."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mfa.basics.arrays import Floats
from mfa.basics.text import count
from mfa.costing.freight import driving_cost
from mfa.costing.plan import direct_trips
from mfa.costing.tours import TourMeasures, measure_tours
from mfa.investment.appraisal import Result
from mfa.report import palette
from mfa.report.chart import Chart, Series
from mfa.report.wording import Figure, units_of
from mfa.study import Routes
from mfa.study.units import percent


@dataclass(frozen=True, eq=False)
class RouteReport:
    result: Result
    routes: Routes

    @cached_property
    def measures(self) -> TourMeasures:
        return measure_tours(self.result.study, self.routes.plan)

    @cached_property
    def tours_by_period(self) -> Floats:
        """By center and period."""
        study = self.result.study
        counts = np.zeros((len(study.centers), study.assumptions.periods_per_cycle))
        for tour in self.routes.plan:
            counts[tour.center, tour.period] += 1
        return counts

    def _yearly(self, km: Floats, hours: Floats) -> tuple[float, float]:
        assumed = self.result.study.assumptions
        cost = driving_cost(assumed, km, hours).sum()
        return float(km.sum() * assumed.cycles_per_year), float(cost * assumed.cycles_per_year)

    @cached_property
    def shared(self) -> tuple[float, float]:
        """Km and cost a year."""
        return self._yearly(self.measures.km, self.measures.hours)

    @cached_property
    def direct(self) -> tuple[float, float]:
        """The same, if every stop were a round trip of its own from the same center."""
        study, stops = self.result.study, self.measures.branch
        trips = direct_trips(study, study.open_indices, self.result.plan.assignment)
        return self._yearly(trips.round_trip_km[stops], trips.hours[stops])

    @property
    def verdict(self) -> str:
        money = units_of(self.result).money
        shared, direct = self.shared[1], self.direct[1]
        if shared >= direct * (1 - 1e-9):
            return f"Sharing tours gains nothing here: transport stays at {money(shared)} a year."
        return (
            f"Sharing tours cuts transport by {percent(1 - shared / direct)}, from "
            f"{money(direct)} to {money(shared)} a year."
        )

    def figures(self) -> list[Figure]:
        units, capacity = units_of(self.result), self.routes.vehicle_capacity
        same = "with a round trip for each of the same deliveries"
        return [
            Figure(
                "Transport a year",
                units.money(self.shared[1]),
                f"{units.money(self.direct[1])} {same}.",
            ),
            Figure(
                "Distance a year",
                units.distance(self.shared[0]),
                f"{units.distance(self.direct[0])} {same}.",
            ),
            Figure(
                "Vehicles needed",
                f"{self.tours_by_period.max(axis=1).sum():,.0f}",
                "Each center's busiest period, added up. A vehicle makes one tour a period.",
            ),
            Figure(
                "How full they leave",
                percent(self.measures.load.mean() / capacity),
                f"On average, of {capacity:,.0f} units.",
            ),
        ]

    def period_chart(self) -> Chart:
        totals = self.tours_by_period.sum(axis=0)
        periods = list(range(1, len(totals) + 1))
        bars = Series("Tours", periods, totals.tolist(), palette.PLAN, "bar")
        title = f"The busiest period has {count(int(totals.max()), 'tour')}"
        return Chart(
            title, "Period of the cycle", "Tours", (bars,), units_of(self.result), "number"
        )

    def fleet_table(self) -> pd.DataFrame:
        study, units, measures = self.result.study, units_of(self.result), self.measures
        centers = np.array([tour.center for tour in self.routes.plan])
        return pd.DataFrame([
            {
                "Center": study.centers[index].name,
                "Vehicles": int(self.tours_by_period[index].max()),
                "Tours a cycle": int((own := centers == index).sum()),
                "Full (%)": 100 * measures.load[own].mean() / self.routes.vehicle_capacity,
                "Longest tour (hours)": measures.hours[own].max(),
                f"Distance a cycle ({units.distance_unit})":
                    measures.km[own].sum() / units.km_per_unit,
            }
            for index in np.unique(centers).tolist()
        ])  # fmt: skip

    def schedule_table(self) -> pd.DataFrame:
        """One row a stop."""
        study, units, tours = self.result.study, units_of(self.result), self.routes.plan
        tour, branch = self.measures.tour, self.measures.branch
        return pd.DataFrame({
            "Period": [tours[i].period + 1 for i in tour],
            "Tour": tour + 1,
            "Center": [study.centers[tours[i].center].name for i in tour],
            "Stop": [order for each in tours for order in range(1, len(each.stops) + 1)],
            "Id": [study.branches.ids[j] for j in branch],
            "Name": [study.branches.names[j] for j in branch],
            "Load (units)": [load for each in tours for load in each.loads],
            f"Tour distance ({units.distance_unit})": self.measures.km[tour] / units.km_per_unit,
            "Tour hours": self.measures.hours[tour],
        })  # fmt: skip

    def calendar_table(self) -> pd.DataFrame:
        """The units that each branch receives in each period."""
        periods = range(1, self.result.study.assumptions.periods_per_cycle + 1)
        loads = self.schedule_table().pivot_table(
            "Load (units)", ["Center", "Name", "Id"], "Period", "sum"
        )
        return (
            loads.reindex(columns=periods)
            .rename(columns=str)
            .rename_axis(columns=None)
            .reset_index()
        )
