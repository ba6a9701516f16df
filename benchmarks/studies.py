"""Whole studies through the product's own entry points: risk, shared tours and large designs."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable

import mfa
from benchmarks.lists import company_of, study_of
from benchmarks.measuring import child_megabytes, in_own_process, peak_megabytes
from mfa.engines.routing.workers import default_workers
from mfa.investment.risks import figures_that_matter, ledger_with
from mfa.investment.simulation import DRAWS, draw_changes, simulate
from mfa.report.routes import RouteReport
from mfa.study.units import percent

Measured = tuple[float, str]


def _risk_with_every_cost() -> Measured:
    result = mfa.appraise(company_of(5_000))
    started = time.perf_counter()
    simulate(result)
    return time.perf_counter() - started, f"{len(figures_that_matter(result))} figures vary"


def monte_carlo() -> Measured:
    result = mfa.appraise(mfa.sample_study())
    started = time.perf_counter()
    simulate(result)
    ours = time.perf_counter() - started
    changes = draw_changes(result, DRAWS, 0)
    for draw in range(DRAWS):
        ledger_with(result, {name: values[draw] for name, values in changes.items()}).npv.item()
    return ours, f"one draw at a time takes {time.perf_counter() - started - ours:.1f} s"


def _tours(study: mfa.Study, seconds: float) -> Measured:
    started = time.perf_counter()
    result = mfa.optimise(study, routes=True, time_limit=seconds)
    taken = time.perf_counter() - started
    assert result.study.routes
    report = RouteReport(result, result.study.routes)
    return taken, f"{percent(1 - report.shared[1] / report.direct[1])} below direct trips"


def _choice(study: mfa.Study, seconds: float = 29) -> Measured:
    sites = zip(study.branches.latitude[:1_000], study.branches.longitude[:1_000], strict=True)
    candidates = [mfa.Center(f"Site {number}", *site) for number, site in enumerate(sites)]
    study = study.changed(centers=[study.center("Current center"), *candidates])
    started = time.perf_counter()
    result = mfa.optimise(study, open_count=25, time_limit=seconds)
    return time.perf_counter() - started, f"proven gap {result.gap:.3%}"


def _tight(size: int) -> mfa.Study:
    study = study_of(size)
    return study.with_assumptions(center_capacity=1.08 * study.branches.annual_demand.sum() / 25)


def _placement() -> Measured:
    study = study_of(100_000)
    started = time.perf_counter()
    result = mfa.optimise(study, place=20)
    saved = 1 - result.plan.annual_cost / result.baseline.annual_cost
    return time.perf_counter() - started, f"{percent(saved)} below one center"


CASES: dict[str, Callable[[], Measured]] = {
    "Monte Carlo, 10,000 draws on the sample": monte_carlo,
    "Monte Carlo, 5,000 branches with every cost": _risk_with_every_cost,
    "Tours for the sample, today's too": lambda: _tours(mfa.sample_study(), 12),
    "Tours for 2,000 branches, today's too": lambda: _tours(study_of(2_000), 110),
    "Choosing 25 of 1,000 for 10,000 branches": lambda: _choice(study_of(10_000)),
    "Choosing the same, with every cost": lambda: _choice(company_of(10_000)),
    "Choosing 25 of 1,000 for 100,000 branches": lambda: _choice(study_of(100_000), 115),
    "Choosing for 100,000, with every cost": lambda: _choice(company_of(100_000), 115),
    "Choosing for 100,000, with 8% spare capacity": lambda: _choice(_tight(100_000), 115),
    "Placing 20 for 100,000 branches": _placement,
}


def _row(name: str) -> str:
    seconds, outcome = CASES[name]()
    memory = peak_megabytes() + (default_workers() - 1) * child_megabytes()
    return f"| {name} | {seconds:.2f} s | {memory:,.0f} MB | {outcome} |"


def main(wanted: str = "") -> None:
    print("| Work | Time | Peak memory | Outcome |\n|---|--:|--:|---|")
    for name in CASES:
        if wanted in name:
            print(in_own_process(_row, name), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
