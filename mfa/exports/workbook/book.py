"""The sheets, in the order that a reader needs them. Defined names tie them together."""

from __future__ import annotations

from io import BytesIO

from xlsxwriter import Workbook

from mfa.exports.flat_map.lettering import FONT, printable
from mfa.exports.workbook.branches import add_branches
from mfa.exports.workbook.centers import add_centers
from mfa.exports.workbook.formats import Formats
from mfa.exports.workbook.inputs import add_assumptions, add_growth
from mfa.exports.workbook.ledger import add_cash_flow, add_delay, add_payback
from mfa.exports.workbook.rollout import add_rollout
from mfa.exports.workbook.sheet import Book
from mfa.exports.workbook.sites import add_sites
from mfa.exports.workbook.summary import add_summary
from mfa.exports.workbook.tours import add_tours
from mfa.exports.workbook.workings import add_workings
from mfa.exports.workbook.years import add_cost_by_year, add_future_value
from mfa.investment.appraisal import Result
from mfa.report import wording
from mfa.report.advice import recommendation

_SHEETS = (
    add_summary, add_assumptions, add_cash_flow, add_rollout, add_centers, add_cost_by_year,
    add_future_value, add_delay, add_growth, add_sites, add_branches, add_tours, add_payback,
    add_workings,
)  # fmt: skip
# Beyond this, each row goes to a temporary file as the next begins.
MOST_BRANCHES_IN_MEMORY = 2_000


def build(result: Result) -> bytes:
    file = BytesIO()
    is_long = len(result.study.branches) > MOST_BRANCHES_IN_MEMORY
    options = {
        "constant_memory" if is_long else "in_memory": True,
        "default_format_properties": {"font_name": FONT, "font_size": 10},
    }
    with Workbook(file, options) as workbook:
        title = printable(recommendation(result))
        workbook.set_properties({"title": title, "author": "mfa"})
        book = Book(workbook, Formats(wording.units_of(result)))
        for add_sheet in _SHEETS:
            add_sheet(book, result)
    return file.getvalue()
