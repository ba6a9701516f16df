"""What loading a scenario would replace."""

from __future__ import annotations

from mfa.basics.text import count, listing, quote
from mfa.report.wording import assumption_text
from mfa.study import Study
from mfa.study.assumptions import DECLARATIONS
from mfa.study.scenarios import other_data


def network_replaced(study: Study, name: str) -> str:
    centers = listing([center.name for center in study.centers if center.open], 6)
    solved = ", and its tours" if study.routes else ""
    return (
        f"Loading the network of {quote(name)} replaces the current plan ({centers}){solved}. "
        "Your data and costs stay."
    )


def data_replaced(study: Study, scenario: Study) -> str:
    """What else it brings back if it is loaded as it was kept. Empty if nothing."""
    branches = scenario.branches
    source = f" from {quote(branches.source)}" * bool(branches.source)
    details = {"branch list": f" ({count(len(branches), 'branch')}{source})"}
    items = [f"its {name}{details.get(name, '')}" for name in other_data(scenario, study)]
    then, now = scenario.assumptions, study.assumptions
    items += [
        f"{declared.title} ({assumption_text(then, name)}, now {assumption_text(now, name)})"
        for name, declared in DECLARATIONS.items()
        if getattr(then, name) != getattr(now, name)
    ]
    return f"As kept, it also brings back {listing(items, 8)}." if items else ""
