"""Small studies that can be worked by hand."""

import math

from mfa import Assumptions, Branches, Center, Study

KM_PER_DEGREE = 6371 * math.pi / 180
# With the paper's order and holding costs, this demand means exactly 10 deliveries a year.
TEN_DELIVERIES = 60_000


def on_equator(branches, centers, *, today=0.0, demand=TEN_DELIVERIES, **assumed):
    """Branches b0, b1... and centers by longitude, so every distance is a difference."""
    demands = demand if isinstance(demand, list) else [demand] * len(branches)
    ids = [f"b{index}" for index in range(len(branches))]
    sites = [c if isinstance(c, Center) else Center(f"C{i}", 0, c) for i, c in enumerate(centers)]
    return Study(
        Branches(ids, [0] * len(ids), branches, demands),
        [Center("Today", 0, today, today=True, open=False), *sites],
        Assumptions(**assumed),
    )


def served_by(result):
    return [result.study.centers[index].name for index in result.plan.assignment]
