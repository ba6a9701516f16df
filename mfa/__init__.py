"""Decide where distribution centers go, and when they pay back.

The names below are the public interface; docs/reference.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mfa.basics.errors import InputError, NoPlanError, OutOfTimeError
    from mfa.engines.continuous import place
    from mfa.engines.discrete import locate
    from mfa.exports.formats import write_report
    from mfa.geography.roads.matrix import road_km
    from mfa.investment.appraisal import Result
    from mfa.reading.readers import read_branches, read_centers, read_distances
    from mfa.reading.sample import sample_study
    from mfa.report.summary import summary
    from mfa.report.tables import table
    from mfa.solve.optimise import optimise, recommend
    from mfa.solve.quick import appraise
    from mfa.solve.rollout import roll_out
    from mfa.storage.study_file import load_study, save_study
    from mfa.study import Branches, Center, Plant, Study
    from mfa.study.assumptions import Assumptions

__all__ = [
    "Assumptions",
    "Branches",
    "Center",
    "InputError",
    "NoPlanError",
    "OutOfTimeError",
    "Plant",
    "Result",
    "Study",
    "appraise",
    "load_study",
    "locate",
    "optimise",
    "place",
    "read_branches",
    "read_centers",
    "read_distances",
    "recommend",
    "road_km",
    "roll_out",
    "sample_study",
    "save_study",
    "summary",
    "table",
    "write_report",
]

# Loaded on first use, so that a solver process does not wait for pandas.
_HOMES = {
    "mfa.investment.appraisal": "Result",
    "mfa.study.assumptions": "Assumptions",
    "mfa.basics.errors": "InputError NoPlanError OutOfTimeError",
    "mfa.reading.readers": "read_branches read_centers read_distances",
    "mfa.reading.sample": "sample_study",
    "mfa.storage.study_file": "load_study save_study",
    "mfa.exports.formats": "write_report",
    "mfa.report.summary": "summary",
    "mfa.report.tables": "table",
    "mfa.geography.roads.matrix": "road_km",
    "mfa.engines.continuous": "place",
    "mfa.engines.discrete": "locate",
    "mfa.solve.optimise": "optimise recommend",
    "mfa.solve.quick": "appraise",
    "mfa.solve.rollout": "roll_out",
    "mfa.study": "Branches Center Plant Study",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'mfa' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
