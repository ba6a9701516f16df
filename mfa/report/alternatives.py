"""The other networks that were considered: other numbers of centers, and saved scenarios."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from mfa.basics.errors import InputError, NoPlanError
from mfa.basics.text import count, quote
from mfa.investment.appraisal import Result, priced
from mfa.investment.comparison import baseline_differences
from mfa.report.advice import actions, changes
from mfa.report.network_charts import count_chart
from mfa.report.sections import Listing, Section
from mfa.report.wording import Figure, units_of
from mfa.solve.curve import Curve, taken
from mfa.solve.naming import with_town_names
from mfa.solve.quick import appraise
from mfa.solve.starting import with_another_center
from mfa.study import Alternative, Study
from mfa.study.scenarios import repriced

_MOST_BESIDE_THE_CURVE = 6


def scenario_results(result: Result) -> dict[str, Result]:
    """On this result's data and costs. Those that break its rules are left out."""
    priced = {}
    for scenario in result.study.scenarios:
        with contextlib.suppress(NoPlanError, InputError):
            priced[scenario.name] = appraise(repriced(scenario.study, result.study))
    return priced


def _at_once(result: Result) -> str:
    return ", with every change made at once" if result.is_phased else ""


def beaten_by(result: Result, scenarios: dict[str, Result]) -> list[str]:
    """Where a comparable scenario, or a network on the curve, is worth more than this plan."""
    money, said = units_of(result).money, []
    at_once = _at_once(result)

    def lead_of(rival: Result) -> float:
        """A budget costs something, so a rival without one meets the plan without one."""
        return rival.finance.npv - (result if rival.is_phased else result.all_at_once).finance.npv

    comparable = {n: s for n, s in scenarios.items() if not baseline_differences([result, s])}
    name = max(comparable, key=lambda name: lead_of(comparable[name]), default=None)
    if name is not None and (lead := lead_of(rival := comparable[name])) > 0.5:
        said.append(
            f"The saved scenario {quote(name)} beats this plan by {money(lead)}"
            f"{'' if rival.is_phased else at_once}. {actions(rival)} instead."
        )
    best = max(result.study.alternatives, key=_value, default=None)
    lead = _value(best) - result.all_at_once.finance.npv if best else 0.0
    # Less than this is the rounding of a search, and no reason to change a plan.
    if best and not result.on_tours and lead > 1e-4 * abs(result.present_cost):
        said.append(
            f"The best network found with {count(best.count, 'center')} beats this plan by "
            f"{money(lead)}{at_once}."
        )
    return said


def _value(alternative: Alternative) -> float:
    return -float("inf") if alternative.npv is None else alternative.npv


def runner_up(result: Result) -> Result | None:
    """For a plan that changes nothing: the change that came closest to paying."""
    study = result.study
    others = [
        each for each in study.alternatives if each.centers and each.count != len(result.plan.open)
    ]
    if not others:
        return None
    try:
        closest = appraise(taken(study, max(others, key=_value)))
        if closest.plan.loads[list(closest.plan.open)].all():
            return closest
        # A center that would stand empty teaches nothing. Try the one that saves most freight.
        more = with_town_names(with_another_center(study))
        nearest = appraise(more.with_assumptions(inbound_per_unit_km=0)).plan.assignment
    except (NoPlanError, InputError):
        return None
    return priced(more, nearest)


def alternative_sections(result: Result, scenarios: dict[str, Result]) -> list[Section]:
    study, money, sections = result.study, units_of(result).money, []
    found = sorted((each for each in study.alternatives if each.centers), key=_value, reverse=True)
    if len(found) > 1 and not result.on_tours:
        chart = count_chart(Curve.kept_in(study), study, result.baseline)
        shown = sorted(found[:_MOST_BESIDE_THE_CURVE], key=lambda each: each.count)
        rows = tuple(
            (f"{each.count}: {changes_in(study, each)}", money(_value(each))) for each in shown
        )
        table = Listing(("Centers", "Value"), rows)
        note = (
            "The best network found for each number of centers. "
            f"Value is against today's{_at_once(result)}."
        )
        sections.append(
            Section("Alternatives", chart.title, chart=chart, listing=table, notes=(note,))
        )
    if scenarios or not sections:
        sections.append(_scenarios(result, scenarios))
    return sections


def changes_in(study: Study, alternative: Alternative) -> str:
    if not alternative.centers:
        return ""
    kept = {center.key for center in alternative.centers}
    closed = [replace(c, open=False) for c in study.centers if c.today and c.key not in kept]
    return changes([*alternative.centers, *closed])


def _scenarios(result: Result, scenarios: dict[str, Result]) -> Section:
    def row(name: str, each: Result) -> tuple[str, ...]:
        money, case = units_of(each).money, each.finance
        reasons = baseline_differences([result, each])
        value = f"Not comparable: {reasons[0]}" if reasons else money(case.npv)
        costs = money(each.plan.annual_cost), money(case.investment)
        return name, f"{len(each.plan.open):,}", *costs, value

    money, today = units_of(result).money, result.baseline
    rows: list[tuple[str, ...]]
    rows = [("Do nothing", f"{len(today.open):,}", money(today.annual_cost), money(0), money(0))]
    rows += [] if result.changes_nothing else [row("This plan", result)]
    rows += [row(name, each) for name, each in scenarios.items()]
    title = "The plan has been weighed against doing nothing, and no other network"
    if scenarios:
        beaten = any("scenario" in line for line in beaten_by(result, scenarios))
        title = f"{'A' if beaten else 'No comparable'} saved scenario is worth more than this plan"
    headers = ("Network", "Centers", "Cost a year", "Investment", "Value against today")
    return Section("Alternatives", title, listing=Listing(headers, tuple(rows)))


def todays_figures(result: Result) -> list[Figure]:
    """For a plan that changes nothing, whose saving and payback would all be zero."""
    money, branches = units_of(result).money, result.study.branches
    units = f"They need {branches.annual_demand.sum():,.0f} units a year."
    figures = [
        Figure("Cost a year", money(result.baseline.annual_cost), "Today's network, as modelled."),
        Figure("Branches", f"{len(branches):,}", units),
    ]
    if closest := runner_up(result):
        value = money(closest.finance.npv)
        figures.append(
            Figure("Value of the next best change", value, f"To {changes(closest.study.centers)}.")
        )
    return figures
