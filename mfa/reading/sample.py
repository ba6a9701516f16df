"""The paper's case study."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from mfa.basics.resources import DATA_FOLDER
from mfa.reading.readers import read_branches, read_centers
from mfa.study import Study
from mfa.study.branches import SAMPLE_SOURCE as SAMPLE_SOURCE

SAMPLE_FOLDER = DATA_FOLDER / "sample"


@cache
def sample_study() -> Study:
    """The paper's 170 branches and six centers. Its branch positions are stand-ins."""
    branches = read_branches(SAMPLE_FOLDER / "branches.csv", demand_period="two-weeks").value
    today = read_centers(SAMPLE_FOLDER / "current_center.csv", today=True).value
    proposed = read_centers(SAMPLE_FOLDER / "proposed_centers.csv").value
    return Study(replace(branches, source=SAMPLE_SOURCE), [*today, *proposed])
