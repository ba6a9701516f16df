"""The costs and cash flows of docs/method.md in plain loops. Nothing is shared with the product."""

import math
from itertools import combinations, product


def km(one, other, detour):
    north, south = math.radians(one[0]), math.radians(other[0])
    east = math.radians(other[1] - one[1])
    half = math.sin((south - north) / 2) ** 2
    half += math.cos(north) * math.cos(south) * math.sin(east / 2) ** 2
    return detour * 2 * 6371 * math.asin(math.sqrt(half))


def position(site):
    return site.latitude, site.longitude


def grown(rates, years):
    rates = rates if isinstance(rates, tuple) else (rates,)
    return math.prod(1 + rates[min(year, len(rates) - 1)] for year in range(years))


def own(center, name, usual):
    return usual if getattr(center, name) is None else getattr(center, name)


def delivery(study, center, branch, level):
    """Transport and inventory for one branch."""
    a, branches = study.assumptions, study.branches
    demand = float(branches.annual_demand[branch]) * level
    if not demand:
        return 0.0, 0.0
    there = branches.latitude[branch], branches.longitude[branch]
    way = km(position(center), there, a.detour_factor)
    hours = 2 * way / a.speed_kmh + a.stop_minutes / 60
    trip = 2 * way * (a.fuel_per_km + a.wage_per_km + a.toll_per_km) + hours * a.cost_per_hour

    def costs(lot):
        charge = max(a.minimum_charge, lot * (a.rate_per_unit + a.rate_per_unit_km * way))
        each = charge if a.freight == "tariff" else trip
        return demand / lot * each, demand / lot * a.order_cost + a.holding_cost * lot / 2

    if a.ordering == "given":
        listed = math.nan if branches.deliveries is None else branches.deliveries[branch]
        return costs(demand / level / (a.deliveries_per_year if math.isnan(listed) else listed))
    largest = min(a.vehicle_capacity or math.inf, demand / (a.min_deliveries or 1e-9))
    if a.ordering == "full-loads":
        return costs(largest)
    if a.ordering == "eoq":
        return costs(min(math.sqrt(2 * demand * a.order_cost / a.holding_cost), largest))
    low, high = -20.0, math.log(largest)
    for _ in range(90):
        left, right = low + (high - low) / 3, high - (high - low) / 3
        lower = sum(costs(math.exp(left))) < sum(costs(math.exp(right)))
        low, high = (low, right) if lower else (left, high)
    return costs(math.exp(low))


class ByHand:
    def __init__(self, study, todays_assignment):
        self.study, self.a, self._deliveries = study, study.assumptions, {}
        self.levels = [grown(self.a.demand_growth, n) for n in range(self.a.horizon_years)]
        self.today = [i for i, center in enumerate(study.centers) if center.today]
        self.todays_roots = self.roots(todays_assignment)
        self.todays_costs = self.yearly(self.today, todays_assignment)

    def loads(self, assignment):
        loads = [0.0] * len(self.study.centers)
        for center, demand in zip(assignment, self.study.branches.annual_demand, strict=True):
            loads[center] += float(demand)
        return loads

    def roots(self, assignment):
        loads = self.loads(assignment)
        return sum(math.sqrt(load / sum(loads)) for load in loads)

    def costs(self, opened, assignment, level=1.0):
        a, centers, loads = self.a, self.study.centers, self.loads(assignment)
        keys = [(center, branch, level) for branch, center in enumerate(assignment)]
        for key in keys:
            if key not in self._deliveries:
                self._deliveries[key] = delivery(self.study, centers[key[0]], *key[1:])
        supply = [
            min(
                (km(position(p), position(c), a.detour_factor) for p in self.study.plants),
                default=0,
            )
            for c in centers
        ]
        stock = a.safety_stock_weeks / 52 * sum(loads) * level
        return {
            "transport": sum(self._deliveries[key][0] for key in keys),
            "inventory": sum(self._deliveries[key][1] for key in keys),
            "running": sum(own(centers[i], "running_cost", a.running_cost) for i in opened),
            "inbound": sum(level * loads[i] * supply[i] * a.inbound_per_unit_km for i in opened),
            "handling": sum(
                level * loads[i] * own(centers[i], "handling_cost", a.handling_cost) for i in opened
            ),
            "safety_stock": a.holding_cost * stock * self.roots(assignment) / self.todays_roots,
        }

    def yearly(self, opened, assignment):
        return [sum(self.costs(opened, assignment, level).values()) for level in self.levels]

    def flows(self, opened, assignment, delay=0):
        """From time 0, whatever the delay."""
        a, centers, loads = self.a, self.study.centers, self.loads(assignment)
        price, horizon, tax = grown(a.growth_rate, delay), a.horizon_years, a.tax_rate
        new = [i for i in opened if i not in self.today]
        opening = price * sum(
            own(centers[i], "opening_cost", a.opening_cost)
            + a.opening_cost_per_unit * loads[i] * max(self.levels[delay:])
            for i in new
        )
        closed = [centers[i] for i in self.today if i not in opened]
        closing = price * sum(own(center, "closing_cost", a.closing_cost) for center in closed)
        capital = price * a.working_capital * len(new)
        flows, left = [0.0] * delay + [-opening - closing - capital], opening
        costs = self.yearly(opened, assignment)
        for year in range(delay + 1, horizon + 1):
            age = year - delay
            part = min(max(age - a.build_months / 12, 0), 1)
            saving = (self.todays_costs[year - 1] - costs[year - 1]) * grown(
                a.growth_rate, year - 1
            )
            written_off = opening / a.depreciation_years if age <= a.depreciation_years else 0
            left -= written_off
            flows.append((1 - tax) * saving * part + tax * (written_off + closing * (age == 1)))
        residual = a.residual_share * opening
        flows[-1] += capital + residual - tax * (residual - left)
        return flows

    def npv(self, opened, assignment, delay=0):
        flows = self.flows(opened, assignment, delay)
        return sum(flow / (1 + self.a.discount_rate) ** time for time, flow in enumerate(flows))

    def fits(self, assignment):
        for center, load in zip(self.study.centers, self.loads(assignment), strict=True):
            limit = own(center, "capacity", None if center.today else self.a.center_capacity)
            if limit is not None and load * max(self.levels) > limit * (1 + 1e-9):
                return False
        return True

    def best_npv(self, counts):
        """Over every set of centers of those sizes, and every allocation to them."""
        return max(
            self.npv(opened, assignment)
            for count in counts
            for opened in combinations(range(len(self.study.centers)), count)
            for assignment in product(opened, repeat=len(self.study.branches))
            if self.fits(assignment)
        )
