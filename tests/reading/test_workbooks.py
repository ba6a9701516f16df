"""Workbooks as they are saved, in each format."""

import io

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

import mfa
from mfa import InputError
from mfa.reading.assembly import with_branches
from mfa.reading.formats import workbook as opener
from mfa.reading.offers import with_offers
from tests.reading.test_branch_lists import read
from tests.reading.writers import workbook

ROWS = [
    ["Store", "Lat", "Lon", "Units"],
    ["A", 39.96, -83.0, 1],
    [None, None, None, 2],
    ["B", 41.5, -81.69, 4],
    ["C", 39.1, -84.51, "#N/A"],
]


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def xlsx(rows=ROWS, merges=("A2:A3", "B2:B3", "C2:C3"), hidden=(4,)):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    for row in hidden:
        book.active.row_dimensions[row].hidden = True
    return saved(book)


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Stores")
    for r, row in enumerate(ROWS):
        for c, cell in enumerate(row):
            if cell == "#N/A":
                sheet.row(r).set_cell_error(c, "#N/A!")
            elif r == 1 and c < 3:
                sheet.write_merge(1, 2, c, c, cell)
            elif cell is not None:
                sheet.write(r, c, cell)
    sheet.row(3).hidden = True
    return saved(book)


def ods():
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Stores")
    for r, row in enumerate(ROWS):
        line = table.TableRow(visibility="filter" if r == 3 else "visible")
        for c, value in enumerate(row):
            cell = table.CoveredTableCell()
            if value is not None:
                cell = table.TableCell(valuetype="string", numberrowsspanned=1 + (r == 1 and c < 3))
                cell.addElement(text.P(text=str(value)))
            line.addElement(cell)
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    return saved(book)


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_merged_hidden_and_error_cells(write):
    reading = read(write())
    assert reading.value.demand.tolist() == [3, 4]
    assert [(problem.row, problem.value) for problem in reading.problems] == [(5, "#N/A")]
    assert "row 4" in reading.questions[0].text
    assert read(write(), hidden_rows="skip").value.ids == ("A",)


def test_a_merged_quantity_counts_once():
    rows = [ROWS[0], ["A", 39.96, -83.0, 5], ["A", 39.96, -83.0, None]]
    assert read(xlsx(rows, ["D2:D3"], ())).value.demand.tolist() == [5]


def test_a_formula_that_was_never_worked_out_is_no_blank():
    rows = [["name", "lat", "lon", "opening_cost"], ["A", 39.96, -83.0, "=1+1"]]
    with pytest.raises(InputError) as raised:
        mfa.read_centers(xlsx(rows, (), ()))
    assert raised.value.problems[0].value == "#NOT CALCULATED"


@pytest.mark.parametrize(
    "header",
    [
        "Trip,Origin,,Destination,,Units\n,Lat,Lon,Lat,Lon,",
        ",Origin,,Destination,,\nTrip,Lat,Lon,Lat,Lon,Units",
    ],
)
def test_a_header_in_two_rows_tells_the_ends_apart(header):
    reading = read(f"{header}\n1,40.76,-82.52,39.96,-83.0,5\n2,40.76,-82.52,41.5,-81.69,6")
    assert reading.value.latitude.tolist() == [39.96, 41.5]


def test_the_other_sheets_are_offered_and_make_a_study(sample):
    site = ["name", "lat", "lon"]
    reading = read(
        workbook({
            "Customers": [site, ["a", 39.96, -83], ["b", 41.5, -81.7]],
            "Current DCs": [[*site, "closing cost"], ["Old", 40.76, -82.52, -900]],
            "Candidate sites": [[*site, "Handling cost per unit"], ["New", 41.0, -82.0, 0.25]],
            "Plants": [site, ["Mill", 40.0, -80.0]],
            "Distances": [["km", "a", "b"], ["Old", 108, 127], ["New", 170, 75]],
        })
    )  # fmt: skip
    study, _ = with_branches(sample, reading.value, keep_centers=False)
    study, _ = with_offers(study, reading.offers)
    centers = [(c.name, c.today, c.closing_cost, c.handling_cost) for c in study.centers]
    assert centers == [("Old", True, -900, None), ("New", False, None, 0.25)]
    assert [plant.name for plant in study.plants] == ["Mill"]
    assert study.roads.from_center(study.center("New")).km[0].tolist() == [170, 75]


def test_a_sheet_of_warehouses_is_not_assumed_to_be_todays():
    sheets = {"Stores": ROWS[:2], "Warehouses": [["name", "lat", "lon"], ["W", 40.7, -82.5]]}
    offers = read(workbook(sheets)).offers
    assert [(each.topic, each.suggested) for each in offers] == [
        ("today", False),
        ("centers", False),
    ]


def test_the_worker_is_watched_where_the_system_does_not_cap_it(monkeypatch):
    monkeypatch.setattr(opener, "_resident_bytes", lambda pid: 2 * 1024**3)
    monkeypatch.setattr(opener, "_WATCH_SECONDS", 0)
    with pytest.raises(InputError, match="too many cells"):
        read(xlsx())
