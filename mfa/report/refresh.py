"""What a new export changes, and why the saving moves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from mfa.basics.arrays import Floats, Ints
from mfa.basics.errors import InputError, NoPlanError
from mfa.basics.text import listing
from mfa.geography.router_setting import router_address
from mfa.report.sections import Listing
from mfa.solve.quick import appraise
from mfa.study import Branches, Study
from mfa.study.list_changes import ListChanges
from mfa.study.units import MINUS, Units

# Each cause costs a pricing of its own.
_MOST_EXPLAINED = 10_000


@dataclass(frozen=True, eq=False)
class RefreshReport:
    effect: str
    causes: Listing
    branches: pd.DataFrame


def refresh_report(before: Study, after: Study) -> RefreshReport:
    changes = ListChanges.between(before.branches, after.branches)
    effect, shares = _effect(before, after, changes)
    money = Units.of(after.assumptions).money
    old, new, growth = changes.old, changes.new, changes.growth
    shown = {
        cause: money(share, signed=True)
        for cause, share in shares.items()
        if cause != "Other" or abs(share) >= 0.005
    }
    up, down = growth > 0, growth < 0
    rows = [
        _row("Added", new, changes.added, new.annual_demand[changes.added], shown),
        _row("Gone", old, changes.gone, -old.annual_demand[changes.gone], shown),
        _row("Demand up", new, changes.now[up], growth[up], shown),
        _row("Demand down", new, changes.now[down], growth[down], shown),
        _row("Moved", new, changes.now[changes.moved], np.zeros(changes.moved.size), shown),
        ("Other changes", "", "", shown["Other"]) if "Other" in shown else (),
    ]
    width = 4 if shown else 3
    headers = ("Change", "Branches", "Units a year", "Saving a year")[:width]
    causes = Listing(headers, tuple(row[:width] for row in rows if row))
    return RefreshReport(effect, causes, _changed_branches(changes))


def _row(
    cause: str, branches: Branches, rows: Ints, units: Floats, shares: dict[str, str]
) -> tuple[str, ...]:
    if not rows.size:
        return ()
    names = [branches.names[row][:20] for row in rows[np.argsort(-np.abs(units), kind="stable")]]
    total = f"{units.sum():+,.0f}".replace("-", MINUS) if units.any() else ""
    return cause, f"{len(names):,}: {listing(names, 2)}", total, shares.get(cause, "")


def _saving(study: Study) -> float:
    return appraise(study).finance.annual_saving


def _effect(before: Study, after: Study, changes: ListChanges) -> tuple[str, dict[str, float]]:
    try:
        now = _saving(after)
    except (InputError, NoPlanError) as error:
        return f"On the new data the plan does not hold. {error}", {}
    money = Units.of(after.assumptions).money
    try:
        was = _saving(before)
    except (InputError, NoPlanError):
        return f"On the new data the plan saves {money(now)} a year.", {}
    if [c for c in before.centers if not c.today] != [c for c in after.centers if not c.today]:
        return f"The study starts again with other centers, which save {money(now)} a year.", {}
    if not (was or now):
        costs = [money(appraise(each).baseline.annual_cost) for each in (before, after)]
        return f"Today's cost {_moves(*costs)} a year. The plan changes nothing.", {}
    effect = f"The plan's saving {_moves(money(was), money(now))} a year."
    if before.routes and before.routes.in_case:
        effect += " That is partly because its shared tours must be planned again."
    return effect, _shares(was, now, after, changes)


def _moves(was: str, now: str) -> str:
    return f"stays at {now}" if was == now else f"goes from {was} to {now}"


def _shares(was: float, now: float, after: Study, changes: ListChanges) -> dict[str, float]:
    """The changes are made one kind after another, so the shares add up to the whole."""
    by_router = after.assumptions.by_road and router_address()
    if by_router or not 0 < changes.now.size <= _MOST_EXPLAINED:
        return {}
    try:
        stages = dict(_stages(changes))
        savings = [_saving(_with_list(after, each)) for each in stages.values()]
    except (InputError, NoPlanError):
        return {}
    shares = dict(zip(stages, (b - a for a, b in pairwise([was, *savings])), strict=True))
    shares["Other"] += now - savings[-1]
    return shares


def _stages(changes: ListChanges) -> Iterator[tuple[str, Branches]]:
    """From the old list to the new, with the kind of change that leads to each."""
    was, now, growth = changes.was, changes.now, changes.growth
    none = was[:0]
    yield "Other", _mixed(changes, np.arange(len(changes.old)), none, none)
    if changes.gone.size:
        yield "Gone", _mixed(changes, was, none, none)
    up, changed = growth > 0, growth != 0
    if up.any():
        yield "Demand up", _mixed(changes, was[~up], now[up], was[up])
    if (growth < 0).any():
        yield "Demand down", _mixed(changes, was[~changed], now[changed], was[changed])
    if changes.moved.size:
        changed[changes.moved] = True
        yield "Moved", _mixed(changes, was[~changed], now[changed], None)
    if changes.added.size:
        news = np.concatenate([now[changed], changes.added])
        yield "Added", _mixed(changes, was[~changed], news, None)


def _mixed(changes: ListChanges, olds: Ints, news: Ints, places: Ints | None) -> Branches:
    """These rows of each list. With `places`, the new ones stand where those old ones did."""
    old, new = changes.old, changes.new
    sited, rows = (new, news) if places is None else (old, places)
    given = [np.full(len(b), np.nan) if b.deliveries is None else b.deliveries for b in (old, new)]
    deliveries = np.concatenate([given[0][olds], given[1][news]])
    served = [np.array(b.served_by or [""] * len(b), dtype=object) for b in (old, new)]
    return Branches(
        [*(f"old {row}" for row in olds), *(f"new {row}" for row in news)],
        np.concatenate([old.latitude[olds], sited.latitude[rows]]),
        np.concatenate([old.longitude[olds], sited.longitude[rows]]),
        np.concatenate([old.annual_demand[olds], new.annual_demand[news]]),
        served_by=[*served[0][olds], *served[1][news]],
        deliveries=None if np.isnan(deliveries).all() else deliveries,
    )


def _with_list(study: Study, branches: Branches) -> Study:
    return replace(study, branches=branches, pins=(), roads=None, solution=None, routes=None)


def _changed_branches(changes: ListChanges) -> pd.DataFrame:
    """The largest change first."""
    old, new = changes.old, changes.new
    moved = set(changes.moved.tolist())
    rows = [("Added", new.ids[r], new.names[r], 0.0, new.annual_demand[r]) for r in changes.added]
    rows += [("Gone", old.ids[r], old.names[r], old.annual_demand[r], 0.0) for r in changes.gone]
    for at, (was, now) in enumerate(zip(changes.was, changes.now, strict=True)):
        growth = changes.growth[at]
        kinds = ["Moved"] * (at in moved) + ["Up" if growth > 0 else "Down"] * bool(growth)
        if kinds:
            demands = old.annual_demand[was], new.annual_demand[now]
            rows.append((", ".join(kinds).capitalize(), new.ids[now], new.names[now], *demands))
    rows.sort(key=lambda row: -abs(row[4] - row[3]))
    return pd.DataFrame(rows, columns=["Change", "Id", "Branch", "Units before", "Units now"])
