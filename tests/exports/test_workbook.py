import re
from dataclasses import replace
from io import BytesIO

import openpyxl
import pytest

import mfa
from mfa.exports import workbook
from mfa.exports.workbook.inputs import in_formulas
from mfa.exports.workbook.names import cell_name
from tests.exports import cases
from tests.exports.cells import column, is_input, named

# Excel 2003 had all of these.
OLD_FUNCTIONS = """
    ABS AND COUNTIF FIXED IF INDEX IRR ISERROR ISNUMBER MAX MIN NPV OR PV SQRT SUM SUMIF SUMPRODUCT
"""


def exported(study, *, values=False):
    return openpyxl.load_workbook(BytesIO(workbook.build(mfa.appraise(study))), data_only=values)


def cells_of(book):
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row]


def test_previews_show_the_figures_of_the_sample():
    book = exported(cases.sample(), values=True)
    assert book.sheetnames[:2] == ["Summary", "Assumptions"]
    assert named(book, "Saving").value == pytest.approx(3_433_447.19, abs=0.01)
    assert named(book, "Net_present_value").value == pytest.approx(39_757_106.42, abs=0.01)
    assert named(book, "Rate_of_return").value == pytest.approx(11.52, abs=0.001)
    assert named(book, "Break_even").value == pytest.approx(0.08738, abs=1e-5)
    assert named(book, "Cost_of_waiting").value == pytest.approx(3_114_497.45, abs=0.01)
    served = [cell.value for cell in column(book["Centers"], "Plan: branches")]
    assert served == [21, 20, 40, 45, 21, 23, 0]


def test_formulas_use_only_old_functions():
    cells = [c.value for c in cells_of(exported(cases.detailed())) if c.data_type == "f"]
    formulas = [getattr(value, "text", value) for value in cells]
    used = {name for each in formulas for name in re.findall(r"([\w.]+)\(", each)}
    assert used <= set(OLD_FUNCTIONS.split())


@pytest.mark.parametrize("most_in_memory", [0, 100])
def test_names_stay_text(monkeypatch, most_in_memory):
    monkeypatch.setattr("mfa.exports.workbook.book.MOST_BRANCHES_IN_MEMORY", most_in_memory)
    book = exported(cases.awkward())
    for title, header in (("Branches", "Id"), ("Branches", "Name"), ("Centers", "Center")):
        cells = column(book[title], header)
        assert [cell.value for cell in cells] == [*cases.AWKWARD, cases.SHOWN]
        assert all(cell.data_type == "s" and not cell.hyperlink for cell in cells)
    assert named(book, "Saving").number_format.startswith('"″<"#,##0;')


def test_the_units_are_the_studys():
    book = exported(cases.detailed())
    fuel = named(book, "Fuel")
    assert (fuel.value, fuel.offset(column=1).value) == (pytest.approx(5.632704), "R$ a mile")
    assert column(book["Branches"], "Plan: distance (mi)")
    assert book["Branches"].freeze_panes == "C4"


@pytest.mark.parametrize(
    ("study", "fixed"),
    [
        (cases.detailed, set()),
        (cases.small, {"Inbound_rate"}),
        (
            cases.routed,
            {"Inbound_rate", "Detour", "Ordering", "Min_deliveries", "Vehicle", "Speed"}
            | {"Stop_minutes", "Deliveries_per_year"},
        ),
    ],
)
def test_what_cannot_flow_through_says_that_it_is_fixed(study, fixed):
    book = exported(study())
    names = map(cell_name, in_formulas(mfa.appraise(study())))
    assert {name for name in names if not is_input(named(book, name))} == fixed
    assert all(named(book, name).offset(column=3).value.startswith("Fixed.") for name in fixed)


@pytest.mark.parametrize("in_case", [True, False])
def test_a_routed_study_has_its_tours(in_case):
    study = cases.routed()
    book = exported(replace(study, routes=replace(study.routes, in_case=in_case)))
    assert {"Fleet", "Schedule", "Calendar"} <= set(book.sheetnames)
    assert len(column(book["Schedule"], "Id")) == 12
    assert ("direct trips" in book["Schedule"]["A2"].value) != in_case
    assert named(book, "Vehicle").value == (study.routes.vehicle_capacity if in_case else None)
