"""What there is to say of a roll-out. Each function takes a result that has its steps."""

from __future__ import annotations

import numpy as np

from mfa.basics.text import count, listing
from mfa.costing.plan import SLACK, Plan
from mfa.costing.promise import keeps_promise, promise_text
from mfa.investment.appraisal import Result
from mfa.investment.phasing import PhasedLedger
from mfa.report import palette
from mfa.report.chart import Chart, Series
from mfa.report.sections import Listing, Section
from mfa.report.wording import units_of
from mfa.solve.timing import MOST_EXACT
from mfa.study import Center
from mfa.study.units import duration

_MOST_BARS = 20


def when(time: int | None) -> str:
    return "Never" if time is None else f"In {count(time, 'year')}" if time else "Now"


def times_by_center(result: Result) -> list[tuple[Center, int | None]]:
    """The earliest first."""
    study = result.study
    assert study.rollout is not None
    times = [(study.center(key), time) for key, time in study.rollout.times]
    return sorted(times, key=lambda each: np.inf if each[1] is None else each[1])


def rollout_finding(result: Result) -> str:
    money, times = units_of(result).money, [time for _, time in times_by_center(result)]
    npv, at_once = result.finance.npv, result.all_at_once.finance.npv
    if not times:
        return "The plan opens and closes nothing, so there is nothing to phase"
    if set(times) == {None}:
        limited = " within the budget" * (result.study.assumptions.yearly_budget is not None)
        return f"No change pays in any year{limited}: keep today's network"
    if set(times) == {0}:
        return f"It is best to make every change now, which is worth {money(npv)}"
    if set(times) == {0, None} and result.study.rollout and result.study.rollout.in_case:
        return f"It is best to make these changes now and no others, which is worth {money(npv)}"
    than = f"{money(abs(npv - at_once))} {'more' if npv >= at_once else 'less'} than all at once"
    return f"Phased, the plan is worth {money(npv)}: {than}"


def rollout_standing(result: Result) -> str:
    rollout = result.study.rollout
    assert rollout is not None
    if rollout.proven:
        return "Proven best timing of these changes."
    many = f" It is proven for up to {MOST_EXACT} changes." * (len(rollout.times) > MOST_EXACT)
    return f"Best timing found.{many}"


def network_in(result: Result, year: int) -> Plan:
    """At the end of that year, counted from 1. Year 0 is today."""
    built = year - result.study.assumptions.build_months / 12
    running = [step for step in result.steps if step.time < built]
    return running[-1].plans[year - 1] if running else result.baseline


def rules_on_the_way(result: Result) -> str | None:
    """Until when the network falls short of the distance limit or the promise."""
    study, years = result.study, range(1, result.study.assumptions.horizon_years + 1)
    limit = study.assumptions.max_distance_km or np.inf
    km = {year: network_in(result, year).service.trips.out_km for year in years}
    short = {
        f"the promise of {promise_text(study)}": [
            y for y in years if not keeps_promise(study, km[y])
        ],
        "the distance limit": [y for y in years if km[y].max() > limit * SLACK],
    }
    said = [f"{rule} up to year {max(missed)}" for rule, missed in short.items() if missed]
    return f"Like today's network, the roll-out falls short of {listing(said)}." if said else None


def paid_from_savings(result: Result) -> str | None:
    """Why the break-even can come too soon for the whole investment to be back."""
    case, money = result.finance, units_of(result).money
    if not isinstance(case.ledger, PhasedLedger) or not (payback := case.break_even_years):
        return None
    later = sum(float(step.investment) for time, step in case.ledger.begun if time >= payback)
    if later <= 0:
        return None
    return f"Of the investment, {money(later)} falls due after the break-even, out of the savings."


def rollout_notes(result: Result) -> list[str]:
    return [*filter(None, [rollout_standing(result), rules_on_the_way(result)])]


def step_listing(result: Result) -> Listing:
    ledger, money = result.finance.ledger, units_of(result).money
    assert isinstance(ledger, PhasedLedger)
    paid = {time: money(float(each.investment)) for time, each in ledger.begun}
    changes: dict[int | None, list[Center]] = {}
    for center, time in times_by_center(result):
        changes.setdefault(time, []).append(center)

    def action(centers: list[Center]) -> str:
        verbs = {"open": False, "close": True}
        names = {verb: [c.name for c in centers if c.today == t] for verb, t in verbs.items()}
        said = "; ".join(f"{verb} {listing(each, 4)}" for verb, each in names.items() if each)
        return said[0].upper() + said[1:]

    rows = tuple(
        (when(time), action(centers), "–" if time is None else paid[time])
        for time, centers in changes.items()
    )
    return Listing(("When", "Change", "Paid then"), rows)


def _change(center: Center, time: int | None) -> str:
    if time is None:
        return "keep" if center.today else "never open"
    return f"{'close' if center.today else 'open'} {when(time).lower()}"


def timeline_chart(result: Result) -> Chart:
    """A bar for the years in which each changing center runs."""
    assumed = result.study.assumptions
    horizon, times = assumed.horizon_years, times_by_center(result)[:_MOST_BARS]
    days = [horizon if t is None else min(t + assumed.build_months / 12, horizon) for _, t in times]
    spans = [
        (0.0, day) if center.today else (day, horizon) if day < horizon else (0.0, 0.0)
        for (center, _), day in zip(times, days, strict=True)
    ]
    names = [f"{center.name}: {_change(center, time)}" for center, time in times]
    bars = Series(
        "Runs until", names, [end for _, end in spans], palette.PLAN, "bar",
        base=[start for start, _ in spans], colours=[palette.colour_of(c) for c, _ in times],
    )  # fmt: skip
    axis = "Years from now in which it runs"
    return Chart(
        rollout_finding(result), "", axis, (bars,), units_of(result), "number", sideways=True
    )


def cash_chart(result: Result) -> Chart:
    """Until a year after the last step and both break-evens, since later years would dwarf them."""
    money, series, lowest = units_of(result).money, [], []
    paybacks = [each.finance.break_even_years for each in (result, result.all_at_once)]
    until = np.ceil(max(result.steps[-1].time, *(np.inf if p is None else p for p in paybacks))) + 1
    for name, each, colour in (
        ("Phased", result, palette.PLAN),
        ("All at once", result.all_at_once, palette.TODAY),
    ):
        times, totals = each.finance.ledger.running_total()
        payback, shown = each.finance.break_even_years, times <= until
        label = f"{name}: break-even in {duration(payback)}" if payback else name
        series.append(Series(label, times[shown].tolist(), totals[shown].tolist(), colour))
        lowest.append(money(max(-totals.min(), 0.0)))
    title = f"At most {lowest[0]} is out of pocket, against {lowest[1]} all at once"
    return Chart(title, "Years from now", "Cash so far", tuple(series), units_of(result))


def rollout_sections(result: Result) -> list[Section]:
    if not any(step.changes for step in result.steps):
        return []
    timeline, cash = timeline_chart(result), cash_chart(result)
    steps, notes = step_listing(result), tuple(rollout_notes(result))
    sections = [Section("Roll-out", timeline.title, chart=timeline, listing=steps, notes=notes)]
    return sections + [Section("Roll-out", cash.title, chart=cash)] * result.is_phased
