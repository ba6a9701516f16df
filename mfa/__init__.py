"""Decide where distribution centers go, and when they pay back.

The names below are the public interface; docs/reference.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mfa.appraisal import Result
    from mfa.assumptions import Assumptions
    from mfa.errors import InputError, NoPlanError, OutOfTimeError
    from mfa.files.readers import read_branches, read_centers, read_distances
    from mfa.files.sample import sample_study
    from mfa.files.study_file import load_study, save_study
    from mfa.report.exports import write_report
    from mfa.report.summary import summary
    from mfa.report.tables import table
    from mfa.solve.continuous import place
    from mfa.solve.discrete import locate
    from mfa.solve.optimise import optimise
    from mfa.solve.quick import appraise
    from mfa.study import Branches, Center, Plant, Study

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
    "sample_study",
    "save_study",
    "summary",
    "table",
    "write_report",
]

# Loaded on first use, so that a solver process does not wait for pandas.
_HOMES = {
    "mfa.appraisal": "Result",
    "mfa.assumptions": "Assumptions",
    "mfa.errors": "InputError NoPlanError OutOfTimeError",
    "mfa.files.readers": "read_branches read_centers read_distances",
    "mfa.files.sample": "sample_study",
    "mfa.files.study_file": "load_study save_study",
    "mfa.report.exports": "write_report",
    "mfa.report.summary": "summary",
    "mfa.report.tables": "table",
    "mfa.solve.continuous": "place",
    "mfa.solve.discrete": "locate",
    "mfa.solve.optimise": "optimise",
    "mfa.solve.quick": "appraise",
    "mfa.study": "Branches Center Plant Study",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'mfa' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
