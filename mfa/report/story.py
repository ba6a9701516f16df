"""The case in the order that a board hears it: the one source of the projector view and exports."""

from __future__ import annotations

from datetime import date

from mfa.basics.text import count
from mfa.costing.centers import outlay_to_close, outlay_to_open, paid_at_once
from mfa.costing.terms import TERMS
from mfa.geography.sites import describe_site
from mfa.investment.appraisal import Result
from mfa.investment.decision import decision
from mfa.investment.sensitivity import swings
from mfa.investment.simulation import simulation_of
from mfa.report import advice, money_charts, risk_charts, wording
from mfa.report.alternatives import (
    alternative_sections,
    beaten_by,
    runner_up,
    scenario_results,
    todays_figures,
)
from mfa.report.assumptions import derivations, stated_assumptions
from mfa.report.caveats import caveats, reality_check, warnings, why_nothing_pays
from mfa.report.doubts import typical_delivery
from mfa.report.rollout import rollout_sections
from mfa.report.routes import RouteReport
from mfa.report.sections import Listing, NetworkMap, Section
from mfa.report.site_brief import site_sections
from mfa.report.wording import Figure
from mfa.study.units import percent

_FEW_CENTERS, _MOST_CENTERS_LISTED = 5, 36


def story(result: Result) -> list[Section]:
    scenarios = scenario_results(result)
    opening, others = _opening(result, scenarios), alternative_sections(result, scenarios)
    assumptions = Section(
        "Assumptions",
        "The case rests on these assumptions",
        listing=Listing(("Assumption", "Value"), stated_assumptions(result)),
        notes=(" ".join([*derivations(result.study), wording.conventions(result)]),),
    )
    if not result.changes_nothing:
        network = [_networks(result), _centers(result), *site_sections(result)]
        network += [*_tours(result), *rollout_sections(result)]
        return [opening, *network, *_money(result), *others, *_risks(result), assumptions]
    closest = runner_up(result)
    tipping = (
        [_tipping(closest, f"For the next best change: {advice.changes(closest.study.centers)}.")]
        if closest
        else []
    )
    return [opening, _networks(result), _todays_costs(result), *others, *tipping, assumptions]


def _opening(result: Result, scenarios: dict[str, Result]) -> Section:
    decided, today = decision(result), date.today()
    advised, plan = advice.recommendation(result), advice.actions(result)
    title, lead = advised, f"{plan}. {wording.verdict(result)}"
    if decided in ("go", "close-call"):
        title, lead = plan, f"{advised}. {wording.verdict(result)}"
    elif decided == "incomplete":
        lead = f"On the examples, the plan would be: {plan[0].lower()}{plan[1:]}."
    elif not result.changes_nothing:
        lead = f"The plan was: {plan[0].lower()}{lead[1:]}"
    figures = wording.headline_figures(result)
    if result.changes_nothing:
        figures = todays_figures(result)
    notes = [*beaten_by(result, scenarios), *warnings(result)]
    notes += filter(
        None, [advice.new_sites(result), why_nothing_pays(result), wording.standing(result)]
    )
    return Section(
        f"{result.study.title} · {today.day} {today:%B %Y}",
        title,
        lead,
        figures=tuple(figures),
        notes=(*notes, *caveats(result)),
    )


def _todays_costs(result: Result) -> Section:
    chart = money_charts.parts_chart(result)
    notes = tuple(filter(None, [typical_delivery(result), reality_check(result)]))
    return Section("Yearly cost", chart.title, chart=chart, notes=notes)


def _centers(result: Result) -> Section:
    study, plan, units = result.study, result.plan, wording.units_of(result)
    used = [index for index, center in enumerate(study.centers) if center.open or center.today]
    used.sort(key=lambda index: -plan.loads[index])
    rows = []
    for index in used[:_MOST_CENTERS_LISTED]:
        center, load = study.centers[index], plan.loads[index]
        outlay = (
            outlay_to_open(study, center, load) if center.open else outlay_to_close(study, center)
        )
        cost = sum(plan.by_center[term.key][index] for term in TERMS)
        serves = f"{(plan.assignment == index).sum():,}", percent(load / plan.loads.sum())
        rows.append((
            center.name,
            describe_site(center.latitude, center.longitude, units, region=True),
            advice.action_for(center),
            *((*serves, units.money(cost)) if center.open else ("–",) * 3),
            units.money(paid_at_once(study, outlay)),
        ))  # fmt: skip
    new = sum(not study.centers[index].today for index in plan.open)
    title = (
        f"The plan runs {count(len(plan.open), 'center')}, {new or 'none'} of them new, "
        f"for an investment of {units.money(plan.investment)}"
        + " if it were all paid now"
        * result.is_phased
    )
    headers = ("Center", "Where", "Decision", "Branches", "Demand", "Cost a year", "Investment")
    more = len(used) - len(rows)
    notes = (f"The workbook lists {count(more, 'smaller center')} too.",) if more else ()
    figures = _what_changes(result) if len(rows) <= _FEW_CENTERS else ()
    table = Listing(headers, tuple(rows))
    return Section("The centers", title, figures=figures, listing=table, notes=notes)


def _what_changes(result: Result) -> tuple[Figure, ...]:
    units, demand = wording.units_of(result), result.study.branches.annual_demand
    today, plan = result.baseline, result.plan
    moving = plan.assignment != today.assignment
    was, farthest = (units.distance(each.service.trips.out_km.max()) for each in (today, plan))
    return (
        Figure("Branches that change center", f"{moving.sum():,}", f"Of {moving.size:,}."),
        Figure("Demand that moves", percent(demand[moving].sum() / demand.sum()), "Of year 1's."),
        Figure("Farthest branch", farthest, f"Today, {was}."),
    )


def _money(result: Result) -> list[Section]:
    break_even = money_charts.break_even_chart(result)
    waterfall = money_charts.waterfall_chart(result)
    delay = money_charts.delay_chart(result)
    notes = [money_charts.waterfall_note(result), reality_check(result)]
    return [
        Section("Yearly cost", waterfall.title, chart=waterfall, notes=tuple(filter(None, notes))),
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
    if result.changes_nothing:
        return Section("Today's network", title.removesuffix(", as today"), maps=maps[:1])
    return Section("Today against the plan", title, maps=maps)


def _tours(result: Result) -> list[Section]:
    if not (result.on_tours and result.study.routes):
        return []
    report = RouteReport(result, result.study.routes)
    note = "Against a round trip for each of the same deliveries, from the plan's centers."
    figures, chart = tuple(report.figures()), report.period_chart()
    title = report.verdict.removesuffix(".")
    return [Section("Shared tours", title, figures=figures, chart=chart, notes=(note,))]


def _tipping(result: Result, lead: str = "") -> Section:
    found = swings(result)
    tornado = risk_charts.tornado_chart(result, found)
    rows = tuple((each.label, risk_charts.tipping_point(result, each)) for each in found)
    return Section(
        "What would change the decision",
        tornado.title,
        lead,
        chart=tornado,
        listing=Listing(("Figure", risk_charts.tipping_heading(result)), rows),
        notes=(risk_charts.HELD_FIXED,),
    )


def _risks(result: Result) -> list[Section]:
    simulation = simulation_of(result)
    band = risk_charts.band_chart(result, simulation)
    chance = risk_charts.chance_chart(result, simulation).title
    together = Section(
        "Risks together",
        band.title,
        f"{risk_charts.simulation_summary(result, simulation)} {chance}.",
        chart=band,
        notes=(f"{risk_charts.simulation_method(simulation)} {risk_charts.HELD_FIXED}",),
    )
    return [_tipping(result), together]
