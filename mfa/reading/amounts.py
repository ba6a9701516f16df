"""Amounts as people write them: 1,234.5 and 1.234,5 and 1 234."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mfa.basics.arrays import Flags, Floats
from mfa.basics.text import quote
from mfa.reading.coding import coded
from mfa.reading.findings import Findings
from mfa.reading.header_units import scale_named
from mfa.reading.options import AmbiguousError, Answer, ReadOptions
from mfa.reading.table import Table, filled, matching, share

PLAIN_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
_WRITTEN_WITH = {
    ".": PLAIN_NUMBER + r"|[-+]?[1-9][0-9]{0,2}(?:,[0-9]{2})*(?:,[0-9]{3})+(?:\.[0-9]*)?",
    ",": PLAIN_NUMBER.replace(r"\.", ",") + r"|[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?",
}
_SPACED = "[-+]?[0-9]{1,3}(?:[ \u00a0\u202f\u2009'’][0-9]{3})+(?:[.,][0-9]*)?"
_CURRENCY = "^(-?)(?:[A-Z]{0,2}[$€£¥₹])[ \u00a0]?|[ \u00a0]?[$€£¥]$"
_UNIT = r"(?i)\s*(units?|unidades|uds?|pcs|stk|kg|t|tons?|lbs?|pallets?|cases|km|min)\.?$"
# Numbers that mean the same under either decimal mark.
_UNMISTAKABLE = r"-?[0-9]+(?:\.[0-9]{1,2}|\.[0-9]{4,})?"
_MARKS = {"point": ".", "comma": ","}


def to_floats(cells: pd.Series[str], valid: Flags) -> Floats:
    """The cells flagged as plain numbers; NaN for the others."""
    values = np.full(len(cells), np.nan)
    numbers = pa.array(cells if valid.all() else cells[valid])
    values[valid] = pc.cast(numbers, pa.float64()).to_numpy(zero_copy_only=False)
    return values


def _tidied(cells: pd.Series[str]) -> pd.Series[str]:
    if matching(cells, "[0-9.,]*").all():
        return cells
    cells = cells.str.replace("−", "-").str.replace("^'", "", regex=True)
    # An accountant's negative numbers: (30), 30- and -$30.
    cells = cells.str.replace(r"^\((.*[0-9].*)\)$|^(.*[0-9]) ?-$", r"-\1\2", regex=True)
    cells = cells.str.replace(_CURRENCY, r"\1", regex=True)
    # One unit throughout changes nothing. Mixed units stay, and are reported.
    if cells[matching(cells, r".*[0-9]\s*[A-Za-z.]+")].str.extract(_UNIT)[0].nunique() == 1:
        cells = cells.str.replace(_UNIT, "", regex=True)
    return cells.mask(matching(cells, _SPACED), cells.str.replace("[^-+0-9.,]", "", regex=True))


def is_numeric(cells: pd.Series[str]) -> bool:
    cells = cells[cells != "-"]
    return share(cells, matching(_tidied(cells), "|".join(_WRITTEN_WITH.values()))) >= 0.5


def rough_amounts(cells: pd.Series[str]) -> Floats:
    """Good enough to compare columns by, without asking about decimal marks. 0 for no number."""
    cells = _tidied(cells)
    point, comma = (matching(cells, pattern) for pattern in _WRITTEN_WITH.values())
    if (comma & ~point).any():
        plain = cells.str.replace(".", "").str.replace(",", ".")
        return np.nan_to_num(to_floats(plain, comma))
    return np.nan_to_num(to_floats(cells.str.replace(",", ""), point))


def proven_mark(table: Table) -> str | None:
    """The decimal mark that all of a table's prices and weights show, such as 12,50."""
    marks = {
        mark
        for header in table.headers
        for mark in ".,"
        if matching(table.sample(header), rf"-?[0-9.,]*[0-9][{mark}][0-9]{{1,2}}").mean() > 0.3
        and is_numeric(table.sample(header))
    }
    return marks.pop() if len(marks) == 1 else None


def read_amounts(
    findings: Findings, headers: Sequence[str], options: ReadOptions
) -> dict[str, Floats]:
    """NaN where a cell is blank or no number. The columns share one decimal mark."""
    values: dict[str, Floats] = {}
    marked = {}
    columns = {header: coded(findings.table.cells[header]) for header in headers}
    for header, (_, cells) in columns.items():
        whole = matching(cells, _UNMISTAKABLE if len(headers) == 1 else "-?[0-9]+")
        if (whole | ~filled(cells)).all():
            values[header] = to_floats(cells, whole)
        else:
            cells = _tidied(cells)
            marked[header] = cells, {m: matching(cells, p) for m, p in _WRITTEN_WITH.items()}
    if marked:
        mark = _decimal_mark(findings, list(marked.values()), options)
        for header, (cells, fits) in marked.items():
            # A cell that can only be read the other way is read the other way.
            comma = fits[","] & ((mark == ",") | ~fits["."])
            plain = cells.str.replace(",", "")
            if comma.any():
                plain = plain.mask(comma, cells.str.replace(".", "").str.replace(",", "."))
            values[header] = to_floats(plain, fits["."] | fits[","])
    for header in headers:
        if (scale := scale_named(header)) > 1:
            findings.notes.append(f"{quote(header)} was multiplied by {scale:,}, as it says.")
            values[header] = values[header] * scale
    return {header: values[header][columns[header].codes] for header in headers}


def _decimal_mark(
    findings: Findings, columns: list[tuple[pd.Series[str], dict[str, Flags]]], options: ReadOptions
) -> str:
    if options.decimal:
        return _MARKS[options.decimal]
    cells = pd.concat([cells for cells, _ in columns])
    point, comma = (np.concatenate([fits[mark] for _, fits in columns]) for mark in ".,")
    whole = matching(cells, "[-+]?[0-9]+")
    doubtful = cells[point & comma & matching(cells, ".*[.,].*")]
    if doubtful.empty:
        return "."
    example = doubtful.iloc[0]
    written = "." if "." in example else ","
    proven = {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}
    if len(proven) == 1:
        return proven.pop()
    separator = findings.table.separator
    clue = findings.decimal_mark or ("." if separator == "," else None)
    # Among whole numbers, or between semicolons, 1.200 may be 1200 whatever the coordinates use.
    suspicious = clue == written and (whole.any() or (written == "." and separator == ";"))
    as_decimal = f"{float(example.replace(',', '.')):g}"
    as_thousands = example.replace(written, "")
    if proven or not clue or not separator or suspicious:
        other, own = ("comma", "point") if written == "." else ("point", "comma")
        raise AmbiguousError(
            f"Is {quote(example)} in row {doubtful.index[0]} the number {as_thousands} or "
            f"{as_decimal}? The file does not show whether that mark separates thousands or "
            "decimals.",
            Answer(f"It is {as_thousands}", {"decimal": other}),
            Answer(f"It is {as_decimal}", {"decimal": own}),
        )
    meaning = as_decimal if clue == written else as_thousands
    findings.notes.append(f"{quote(example)} was read as {meaning}, and others like it too.")
    return clue


def reject_bad_amounts(
    findings: Findings,
    header: str,
    values: Floats,
    most: float,
    *,
    may_be_blank: bool,
    may_be_negative: Flags | bool = False,
) -> Flags:
    """Returns which cells are blank."""
    cells = findings.table.cells[header]
    blank = np.isnan(values)
    if blank.any():
        codes, texts = coded(cells)
        blank = matching(texts, "[-–—]?")[codes]

    def explain(position: int) -> str:
        shown = f"{quote(header)} is {quote(cells.iloc[position])}"
        if blank[position]:
            return f"{quote(header)} is blank. Type a number, or 0 for none."
        if np.isnan(values[position]):
            return f"{shown}, which is not a number. Type the number alone."
        return f"{shown}. It must be from 0 to {most:,.0f}."

    fine = (((values >= 0) | may_be_negative) & (np.abs(values) <= most)) | (blank & may_be_blank)
    findings.reject(~fine, header, explain)
    return blank
