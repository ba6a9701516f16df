"""Rows that look as if they add up to a year's demand, and do not. Values are by hand."""

from datetime import date, timedelta

import pytest

from tests.reading.test_branch_lists import read
from tests.reading.test_histories import CLEVELAND, COLUMBUS, answered, demand, lines

YEAR = ["2023-01-01", "2023-12-31"]


@pytest.mark.parametrize(
    ("header", "own", "other"),
    [("Version", "Actual", "Budget"), ("Flow", "Outbound", "Inbound"), ("Measure", "Qty", "Sales")],
)
def test_rows_of_another_kind_are_left_out_with_a_question(header, own, other):
    rows = [f"A,{COLUMBUS},{own},100", f"A,{COLUMBUS},{other},120", f"B,{CLEVELAND},{own},7"]
    text = lines(f"Customer,Lat,Lon,{header},Units", *rows)
    assert demand(read(text)) == demand(answered(text, "Leave them out")) == [100, 7]
    assert demand(answered(text, "Add them to the rest")) == [220, 7]


def test_a_stock_ledger_has_its_sales_negative_and_its_purchases_beside_them():
    text = lines(
        "Posting Date,Entry Type,Lat,Lon,Quantity",
        *(f"{day},Sale,{COLUMBUS},-10" for day in YEAR * 2),
        f"2023-06-01,Sale,{COLUMBUS},3",
        f"2023-06-01,Purchase,{CLEVELAND},500",
    )
    reading = answered(text, "Leave them out")
    assert demand(reading) == [37]
    assert any("signs were changed" in note for note in reading.notes)


def orders(sizes):
    """Twelve orders in one year. `sizes` gives the quantities on the lines of each."""
    return [
        f"{order},{YEAR[order % 2]},P{line},{COLUMBUS},{size}"
        for order in range(1, 13)
        for line, size in enumerate(sizes(order))
    ]


@pytest.mark.parametrize(
    ("rows", "once", "every"),
    [
        (orders(lambda order: [order] * 3), 78, 234),
        (orders(lambda order: [order, 100]) * 2, 1_278, 2_556),
    ],
    ids=["an order's total on each line", "an export pasted twice"],
)
def test_repeats_get_a_question(rows, once, every):
    text = lines("Order ID,Order Date,Product,Lat,Lon,Quantity", *rows)
    assert demand(answered(text, "Count each once")) == [once]
    assert demand(answered(text, "Count every line")) == [every]


def test_lines_of_one_unit_each_are_no_repeats():
    reading = read(lines("Order ID,Order Date,Product,Lat,Lon,Qty", *orders(lambda _: [1, 1])))
    assert (demand(reading), reading.questions) == ([24], ())


def test_a_lines_quantity_comes_before_its_orders():
    rows = [f"1,{day},{COLUMBUS},9,{size}" for day, size in zip(YEAR, (4, 5), strict=True)]
    assert demand(read(lines("Order,Order Date,Lat,Lon,Order total qty,Line qty", *rows))) == [9]


def test_the_size_of_a_delivery_needs_their_number():
    header = "Store,Lat,Lon,Pallets per delivery"
    assert demand(read(lines(f"{header},Deliveries per week", f"A,{COLUMBUS},3,2"))) == [312]
    assert demand(answered(lines(header, f"A,{COLUMBUS},3"), "Once a month")) == [36]


@pytest.mark.parametrize(
    ("title", "header", "a_year"),
    [
        ("", "Units 2021-2023", 20),
        ("", "Units 2022-2023", 60),
        ("", "Qty Jan-Jun 2023", 120),
        ("", "Qty Oct 22 - Mar 23", 120),
        ("", "H1 volume", 120),
        ("Sales 01/01/2021 - 12/31/2023", "Qty", 20),
        ("January through April 2024", "Qty", 180),
        ('"March 1 - May 12, 2023"', "Qty", 300),
        ("Sales 2021 to 2023", "Monthly qty", 720),
    ],
)
def test_a_range_of_time_in_the_header_or_the_title(title, header, a_year):
    text = lines(title, f"Store,Lat,Lon,{header}", f"A,{COLUMBUS},60", f"B,{CLEVELAND},0")
    assert demand(read(text)) == pytest.approx([a_year, 0])


def test_two_halves_make_a_year_and_a_period_on_every_row_counts():
    halves = lines("Store,Lat,Lon,Units Jan-Jun,Units Jul-Dec", f"A,{COLUMBUS},3,4")
    quarter = lines("Store,Lat,Lon,From,To,Qty", f"A,{COLUMBUS},2023-01-01,2023-03-31,25")
    assert demand(read(halves)) + demand(read(quarter)) == [7, 100]


def test_running_totals_and_a_depots_row_get_questions():
    to_date = lines("Store,Lat,Lon,YTD Units", f"A,{COLUMBUS},3")
    assert demand(answered(to_date, "It is right as it is")) == [3]
    nodes = lines("Name,Type,Lat,Lon,Demand", f"A,Customer,{COLUMBUS},3", f"B,Depot,{CLEVELAND},9")
    assert (demand(read(nodes)), demand(answered(nodes, "Leave them out"))) == ([3, 9], [3, 0])


def every_week(spelling, *years):
    days = (date(year, 1, 4) + timedelta(7 * week) for year in years for week in range(52))
    return [f"A,{COLUMBUS},10,{day.strftime(spelling)}" for day in days]


def test_a_missing_year_gets_a_question():
    text = lines("Store,Lat,Lon,Cases,Week", *every_week("%G-W%V", 2021, 2023))
    assert demand(answered(text, "Take the last twelve months")) == [520]
    assert demand(answered(text, "Count the whole time")) == pytest.approx([1_040 / 3])


def test_weeks_under_one_header_with_their_year():
    reading = read(lines("Store,Lat,Lon,Cases,YearWeek", *every_week("%G%V", 2021, 2022)))
    assert (demand(reading), reading.questions) == ([520], ())


def test_a_date_that_passes_for_a_milestone_gets_a_question_where_it_varies():
    rows = [f"A,{COLUMBUS},10,{year}-{month:02}-01" for year in (2021, 2022) for month in (1, 7)]
    text = lines("Store,Lat,Lon,Cases,Obligation End Date", *rows)
    assert (demand(answered(text, "Yes")), demand(answered(text, "No"))) == ([20], [40])


@pytest.mark.parametrize(
    ("header", "days"), [("Day", (1, 400, 730)), ("Order Date", (3152022, 1022023, 3142024))]
)
def test_days_as_bare_numbers(header, days):
    rows = (f"{order},{COLUMBUS},10,{day}" for order, day in enumerate(days))
    assert demand(read(lines(f"Order ID,Lat,Lon,Qty,{header}", *rows))) == pytest.approx([15])
