"""What differs between scenarios."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pandas as pd

from mfa.investment.appraisal import Result
from mfa.study.assumptions import DECLARATIONS, MONEY, RULES, YEARS


def differing_assumptions(results: Sequence[Result]) -> list[str]:
    return [
        name
        for name in DECLARATIONS
        if len({getattr(result.study.assumptions, name) for result in results}) > 1
    ]


def baseline_differences(results: Sequence[Result]) -> list[str]:
    """Why these savings cannot be compared like with like; empty if they can."""
    studies = [result.study for result in results]
    today = {
        frozenset((c.latitude, c.longitude) for c in study.centers if c.today) for study in studies
    }
    first = results[0].baseline.annual_cost
    rates = {
        "currency",
        *(name for name, each in DECLARATIONS.items() if each.group in (MONEY, YEARS)),
    }
    reasons = {
        "the branch lists differ": len({study.branches for study in studies}) > 1,
        "today's centers differ": len(today) > 1,
        "today's cost differs": not all(
            math.isclose(result.baseline.annual_cost, first) for result in results
        ),
        "the rates, years, tax or currency differ": bool(
            rates & set(differing_assumptions(results))
        ),
    }
    found = [reason for reason, applies in reasons.items() if applies]
    # Such as the price of a new center, which today's network does not pay. A rule is no price.
    prices = {n for n, each in DECLARATIONS.items() if each.affects_plan and each.group != RULES}
    if not found and prices & set(differing_assumptions(results)):
        return ["the costs differ"]
    if not found and len({(study.plants, study.roads) for study in studies}) > 1:
        return ["the plants or the distance tables differ"]
    return found


def changing_branches(named: dict[str, Result]) -> pd.DataFrame:
    """By branch id, the center in each scenario, for the shared branches that change center."""
    centers = pd.DataFrame({
        name: pd.Series(
            pd.Index([center.name for center in result.study.centers])[result.plan.assignment],
            index=list(result.study.branches.ids),
        )
        for name, result in named.items()
    }).dropna()  # fmt: skip
    return centers[centers.ne(centers.iloc[:, 0], axis=0).any(axis=1)]
