"""The files that a result can be exported as."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from mfa.basics.errors import InputError
from mfa.basics.text import listing, quote
from mfa.investment.appraisal import Result
from mfa.storage.study_file import write_file


@dataclass(frozen=True)
class Format:
    label: str
    mime: str
    package: str

    def build(self, result: Result) -> bytes:
        # Their libraries are loaded only when a report is asked for.
        builder: Callable[[Result], bytes] = import_module(f"mfa.exports.{self.package}").build
        return builder(result)


_OFFICE = "application/vnd.openxmlformats-officedocument"
FORMATS = {
    ".pptx": Format("Slides", f"{_OFFICE}.presentationml.presentation", "deck"),
    ".xlsx": Format("Workbook", f"{_OFFICE}.spreadsheetml.sheet", "workbook"),
    ".html": Format("Web page", "text/html", "webpage"),
}


def report_format(path: str | os.PathLike[str]) -> Format:
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(
            f"A report's name must end in {listing(list(FORMATS), last='or')}: {quote(path, 200)}."
        )
    return FORMATS[suffix]


def write_report(result: Result, path: str | os.PathLike[str]) -> None:
    """Write slides (.pptx), a workbook (.xlsx) or a web page (.html), as the name says."""
    write_file(path, report_format(path).build(result))
