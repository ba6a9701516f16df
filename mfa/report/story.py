"""The case in the order that a board hears it: the one source of the projector view and exports."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from mfa.basics.text import count
from mfa.costing.centers import capacity, figure
from mfa.costing.plan import Plan
from mfa.investment.appraisal import Result
from mfa.investment.sensitivity import swings
from mfa.investment.simulation import simulate
from mfa.report import money_charts, risk_charts, wording
from mfa.report.caveats import caveats, reality_check
from mfa.report.chart import Chart
from mfa.report.routes import RouteReport
from mfa.report.wording import Figure
from mfa.study.assumptions import CENTERS, DECLARATIONS, DELIVERIES, FREIGHT, MONEY, Assumptions
from mfa.study.center import OWN_COSTS

_ALWAYS_STATED = (FREIGHT, DELIVERIES, CENTERS, MONEY)
_UNITS = ("currency", "distance_unit")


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


def story(result: Result) -> list[Section]:
    break_even = money_charts.break_even_chart(result)
    waterfall = money_charts.waterfall_chart(result)
    delay = money_charts.delay_chart(result)
    return [
        Section(
            "Recommendation",
            wording.recommendation(result),
            wording.verdict(result),
            figures=tuple(wording.headline_figures(result)),
            notes=(wording.standing(result), *caveats(result)),
        ),
        _networks(result),
        *_tours(result),
        Section(
            "Yearly cost",
            waterfall.title,
            chart=waterfall,
            notes=tuple(filter(None, [money_charts.waterfall_note(result), reality_check(result)])),
        ),
        Section(
            "Break-even",
            break_even.title,
            figures=tuple(wording.case_figures(result)),
            chart=break_even,
            notes=(wording.conventions(result),),
        ),
        Section(
            "Cost of waiting",
            delay.title,
            money_charts.delay_growth(result, 1),
            chart=delay,
            notes=("The end date stays fixed, so a later start has fewer years to count.",),
        ),
        *_risks(result),
        Section(
            "Assumptions",
            "The case rests on these assumptions",
            listing=Listing(("Assumption", "Value"), _stated_assumptions(result)),
            notes=(wording.conventions(result),),
        ),
    ]


def _networks(result: Result) -> Section:
    units, demand = wording.units_of(result), result.study.branches.annual_demand
    before, after = (
        float(demand @ plan.service.trips.out_km / demand.sum())
        for plan in (result.baseline, result.plan)
    )
    change = f"{'down' if after < before else 'up'} from {units.distance(before)}"
    if units.distance(before) == units.distance(after):
        change = "as today"
    title = f"Demand is {units.distance(after)} from its center on average, {change}"
    maps = tuple(
        NetworkMap(
            f"{name}: {count(len(plan.open), 'center')}, {units.money(plan.annual_cost)} a year",
            plan,
        )
        for name, plan in (("Today", result.baseline), ("Plan", result.plan))
    )
    return Section("Today against the plan", title, maps=maps)


def _tours(result: Result) -> list[Section]:
    if not (result.on_tours and result.study.routes):
        return []
    report = RouteReport(result, result.study.routes)
    note = "Against a round trip for each of the same deliveries, from the plan's centers."
    figures, chart = tuple(report.figures()), report.period_chart()
    title = report.verdict.removesuffix(".")
    return [Section("Shared tours", title, figures=figures, chart=chart, notes=(note,))]


def _risks(result: Result) -> list[Section]:
    found, simulation = swings(result), simulate(result)
    tornado = risk_charts.tornado_chart(result, found)
    band = risk_charts.band_chart(result, simulation)
    tipping = tuple((each.label, risk_charts.tipping_point(result, each)) for each in found)
    chance = risk_charts.chance_chart(result, simulation).title
    return [
        Section(
            "Risks",
            tornado.title,
            chart=tornado,
            listing=Listing(("Figure", risk_charts.tipping_heading(result)), tipping),
            notes=(f"A figure without a bar has no effect. {risk_charts.HELD_FIXED}",),
        ),
        Section(
            "Risks together",
            band.title,
            f"{risk_charts.simulation_summary(result, simulation)} {chance}.",
            chart=band,
            notes=(f"{risk_charts.simulation_method(simulation)} {risk_charts.HELD_FIXED}",),
        ),
    ]


def _stated_assumptions(result: Result) -> tuple[tuple[str, str], ...]:
    """The paper's, and any other that is in use."""
    assumptions, usual = wording.assumptions_used(result), Assumptions()
    cycle = ("periods_per_cycle", "cycles_per_year") if result.on_tours else ()
    by_center = _centers_own_figures(result)
    return tuple(
        (declared.title, by_center.get(name) or wording.assumption_text(assumptions, name))
        for name, declared in DECLARATIONS.items()
        if name not in _UNITS
        and declared.applies(assumptions)
        and (
            (declared.group in _ALWAYS_STATED and getattr(assumptions, name) is not None)
            or name in ("horizon_years", "depreciation_years", "detour_factor", *cycle, *by_center)
            or getattr(assumptions, name) != getattr(usual, name)
        )
    )


def _centers_own_figures(result: Result) -> dict[str, str]:
    """What the centers really carry, wherever one of them overrides the assumption."""
    study, stated = result.study, {}
    used = [center for center in study.centers if center.open or center.today]
    new = [center for center in used if not center.today]
    whose = {"opening_cost": new, "capacity": new, "closing_cost": [c for c in used if not c.open]}
    for own in (*OWN_COSTS, "capacity"):
        name, centers = "center_capacity" if own == "capacity" else own, whose.get(own, used)
        if any(getattr(center, own) is not None for center in centers):
            values = [figure(study, c, own) if own == name else capacity(study, c) for c in centers]
            low, high = (
                wording.value_text(study.assumptions, name, v) if v < inf else "no limit"
                for v in (min(values), max(values))
            )
            number = low.partition(" ")[0] if max(values) < inf else low
            stated[name] = low if low == high else f"{number} to {high}"
    return stated
