"""Histories of orders and shipments. Expected values are worked out by hand."""

from datetime import date, timedelta

import numpy as np
import pytest

import mfa
from mfa.reading.assembly import with_branches
from mfa.reading.offers import with_offers
from mfa.reading.options import AmbiguousError
from tests.reading.test_branch_lists import read
from tests.reading.writers import workbook

COLUMBUS, CLEVELAND, TOLEDO = "39.96,-83.0", "41.5,-81.69", "41.65,-83.54"


def lines(header, *rows):
    return "\n".join([header, *rows])


def dated(*dates, header="Order Date"):
    """Ten units on each date, for one customer."""
    return lines(f"Customer,Lat,Lon,Quantity,{header}", *(f"A,{COLUMBUS},10,{d}" for d in dates))


def demand(reading):
    return reading.value.annual_demand.tolist()


def answered(text, label, **options):
    (question,) = read(text, **options).questions
    (answer,) = (each for each in question.answers if each.label == label)
    reading = read(text, **options, **answer.changes)
    assert reading.questions == ()
    return reading


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d", "%Y-%m-%dT08:15:00Z", "%Y/%m/%d 23:59", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y",
        "%m/%d/%y 8:26 PM", "%d.%m.%Y", "%d.%m.%y", "%d-%b-%y", "%d%b%Y:00:00:00", '"%B %d, %Y"',
        '"%A, %B %d, %Y"', "%d %B %Y", "%Y年%m月%d日",
    ],
)  # fmt: skip
def test_two_years_in_any_spelling(spelling):
    days = date(2022, 3, 15), date(2023, 1, 2), date(2023, 7, 20), date(2024, 3, 14)
    reading = read(dated(*(day.strftime(spelling) for day in days)))
    assert reading.sentence == "4 lines from March 2022 to March 2024: 1 place, 20 units a year"
    assert (demand(reading), reading.value.deliveries.tolist()) == ([20], [2])
    assert reading.questions == ()


@pytest.mark.parametrize(
    ("header", "dates", "a_year"),
    [
        ("Date", ["44635", "45365.5"], 10),
        ("Timestamp", ["1647302400", "1710460799"], 10),
        ("Fecha", ["15 de marzo de 2022", "14 de marzo de 2024"], 10),
        ("ORDERDATE", ["3/15/2022", "14-03-2024", "1/2/2023", "2/1/2023"], 20),
        ("Date", ["2023-01-01", "2023-02-01", "2023-03-01"], 120),
        ("Date", ["01/01/2023", "01/02/2023", "01/03/2023", "01/12/2023"], 40),
        ("Date", ["2023-01-31", "2023-02-28", "2023-06-30"], 60),
        ("Date", ["2023-01-01", "2023-04-01", "2023-07-01"], 40),
        ("Date", ["2021-12-31", "2022-12-31"], 10),
        ("Date", ["2023-01-02", "2023-01-09", "2023-01-23", "2023-01-30"], 40 * 52 / 5),
        ("Period", ["Jan-23", "Feb-23", "Jun-23"], 60),
        ("Period", ["202301", "202412"], 10),
        ("Quarter", ["2023-Q1", "2023-Q2"], 40),
        ("Week", ["2023-01", "2023-13"], 80),
        ("Year,Month,Day", ["2022,3,15", "2024,3,14"], 10),
    ],
)
def test_the_span_counts_whole_weeks_months_and_years(header, dates, a_year):
    reading = read(dated(*dates, header=header))
    assert demand(reading) == pytest.approx([a_year])
    assert reading.questions == ()


def test_the_order_date_wins_over_a_contract_date_and_a_due_date():
    rows = "2001-05-03,2023-02-10,2023-01-01", "2011-05-09,2025-06-11,2023-12-31"
    reading = read(dated(*rows, header="Contract Date,Due Date,Invoice Date"))
    assert (reading.columns["date"], demand(reading)) == (("Invoice Date",), [20])


def test_the_last_twelve_months_and_a_stated_period():
    text = dated("2022-01-01", "2022-12-31", "2023-01-01", "2023-06-09", "2023-12-31")
    assert demand(read(text)) == [25]
    assert demand(read(text, span="last-12-months")) == [30]
    sparse = dated("2022-01-01", "2023-06-09", "2023-12-31")
    assert demand(read(sparse, span="last-12-months")) == [20]
    weeks = dated(*(date(2022, 1, 3) + timedelta(7 * week) for week in range(104)))
    assert demand(read(weeks, span="last-12-months")) == [520]
    assert demand(read(text, demand_period="year")) == [50]
    assert demand(read(text, demand_period="month")) == [600]


def test_a_short_span_is_asked_about():
    assert demand(answered(dated("2023-03-01", "2023-03-27"), "No, they are a month's")) == [240]
    assert read(dated("2023-03-01", "2023-03-28")).questions == ()


def test_days_and_months_that_could_be_either_way_round():
    text = dated("02/03/2023", "03/05/2023")
    assert demand(answered(text, "Day first")) == pytest.approx([20 * 365 / 63])
    assert demand(answered(text, "Month first")) == pytest.approx([20 * 365 / 31])


def test_a_mistyped_year_is_asked_about_and_a_placeholder_is_no_date():
    year = [date(2023, 1, 1) + timedelta(day) for day in range(365)]
    assert demand(answered(dated(*year, "2013-05-05"), "Leave the strays out")) == [3_650]
    reading = read(dated(*year, "1900-01-01", "9999-12-31"))
    assert (demand(reading), reading.questions) == ([3_670], ())
    assert "2 lines with no date that can be read counted: rows 367 and 368." in reading.notes


def test_the_lines_of_one_day_are_one_delivery_and_a_return_is_none():
    reading = read(
        lines(
            "Invoice,Date,Store,Lat,Lon,Qty",
            f"1,2023-01-01,A,{COLUMBUS},5", f"1,2023-01-01,A,{COLUMBUS},7",
            f"2,2023-03-09,A,{COLUMBUS},-2", f"3,2023-05-05,B,{TOLEDO},4",
            f"4,2023-12-31,B,{TOLEDO},4", f"5,2023-12-31,C,{CLEVELAND},-9",
        )
    )  # fmt: skip
    assert (demand(reading), reading.value.deliveries.tolist()) == ([10, 8, 0], [1, 2, 0])


def test_customers_who_order_in_many_towns_are_added_up_by_place():
    towns = ["Columbus,OH", "Toledo,OH", "Dayton,OH"]
    rows = [f"O{n},C{n % 2},{towns[n % 3]},{n}" for n in range(12)]
    branches = read(lines("Order ID,Customer ID,City,State,Quantity", *rows)).value
    assert branches.ids == ("Columbus, OH", "Toledo, OH", "Dayton, OH")
    assert branches.demand.tolist() == [18, 22, 26]


def test_a_store_is_one_branch_though_its_position_drifts_or_is_missing():
    rows = [
        f"1,A,Columbus,{COLUMBUS},1", f"2,A,COLUMBUS,{COLUMBUS},2", "3,A,Columbus,39.961,-83.001,4",
        "4,A,Columbus,,,8", "5,A,,,,16", "6,B,Toledo,,,32", f"7,C,Columbus,{COLUMBUS},64",
    ]  # fmt: skip
    reading = read(lines("Invoice No,Store,City,Lat,Lon,Qty", *rows), country="US")
    assert (reading.value.ids, demand(reading)) == (("A", "B", "C"), [31, 32, 64])
    assert reading.value.latitude == pytest.approx([39.96, 41.66, 39.96], abs=0.005)


def test_every_line_of_an_unknown_place_is_listed():
    rows = ["1,Columbus,OH,1", "2,Nowhereburg,OH,2", "3,Columbus,OH,x", "4,Nowhereburg,OH,8"]
    reading = read(lines("Order No,City,State,Qty", *rows))
    assert [(p.row, p.column) for p in reading.problems] == [(3, "City"), (4, "Qty"), (5, "City")]


@pytest.mark.parametrize(
    ("header", "cells", "taken"),
    [
        ("Sales,Quantity ordered new", "99,5", "Quantity ordered new"),
        ("Qty returned,Qty ordered,Qty shipped", "1,100,98", "Qty shipped"),
        ("product_weight_g,product_photos_qty,Units", "500,3,5", "Units"),
        ("Sales Order,Net Sales Amount,Cases", "7001,99,5", "Cases"),
        ("Demand Forecast,Units Sold", "9,5", "Units Sold"),
        ("NETWR,LFIMG", "99,5", "LFIMG"),
        ("Nettowert,Liefermenge", "99,5", "Liefermenge"),
    ],
)
def test_a_lines_quantity(header, cells, taken):
    rows = (f"{day},{COLUMBUS},{cells}" for day in ("2023-01-01", "2023-12-30"))
    reading = read(lines(f"Order Date,Lat,Lon,{header}", *rows))
    assert (reading.columns["demand"], reading.questions) == ((taken,), ())


def test_without_a_quantity_each_line_is_a_unit():
    rows = [f"{n},{COLUMBUS}" for n in range(3)]
    assert demand(read(lines("Shipment ID,Lat,Lon", *rows))) == [3]
    text = lines("Shipment ID,Lat,Lon,Kolli", *(f"{row},4" for row in rows))
    assert demand(answered(text, "Kolli")) == [12]


def test_cancelled_lines_credit_notes_and_mixed_units():
    def with_column(header, *cells):
        rows = (f"{n},{COLUMBUS},{10 * 2**n},{cell}" for n, cell in enumerate(reversed(cells)))
        return lines(f"Order ID,Lat,Lon,Quantity,{header}", *rows)

    assert demand(answered(with_column("Status", "Shipped", "Cancelled"), "Leave them out")) == [20]
    assert demand(read(with_column("Document Type", "Invoice", "Credit Note"))) == [10]
    assert demand(answered(with_column("UoM", "KG", "EA", "pcs"), "Only KG")) == [40]


def test_the_prices_show_a_quantitys_decimal_mark():
    rows = ["1;Köln;9,000;12,50", "2;Köln;4,000;7,25"]
    assert demand(read(lines("Auftrag;Ort;Menge;Preis", *rows))) == [13]


def test_two_places_that_could_each_be_delivered_to():
    rows = [f"{n},Columbus,OH,Denver,CO,5" for n in range(2)]
    text = lines("Order Id,Customer City,Customer State,Order City,Order State,Quantity", *rows)
    assert answered(text, "Order City").value.ids == ("Denver, CO",)
    assert answered(text, "Customer City").value.ids == ("Columbus, OH",)


@pytest.mark.parametrize("header", ["lat1,lon1,lat2,lon2", "Store lat,Store lon,Cust lat,Cust lon"])
def test_goods_leave_from_the_end_with_few_places(header):
    rows = [f"{n},40.76,-82.52,{to},5" for n, to in enumerate([COLUMBUS, CLEVELAND, TOLEDO] * 2)]
    reading = read(lines(f"Order ID,{header},Qty", *rows))
    assert (reading.value.latitude.tolist(), reading.questions) == ([39.96, 41.5, 41.65], ())
    assert [center.latitude for center in reading.offers[0].value] == [40.76]


def test_two_unlabelled_ends_are_asked_about():
    rows = [f"1,{COLUMBUS},{TOLEDO},5", f"2,{CLEVELAND},{COLUMBUS},5"]
    text = lines("Order ID,lat1,lon1,lat2,lon2,Qty", *rows)
    assert answered(text, "lat2").value.latitude.tolist() == [41.65, 39.96]


def test_a_column_of_returns_is_taken_off():
    rows = [f"{day},{COLUMBUS},10,{back}" for day, back in (("2023-01-01", 3), ("2023-12-31", ""))]
    assert demand(read(lines("Order Date,Lat,Lon,Sales Qty,Return Qty", *rows))) == [17]


def test_a_fiscal_period_beside_its_year_is_a_month():
    rows = "2022,11", "2022,12", "2023,1"
    assert demand(read(dated(*rows, header="Fiscal Year,Fiscal Period"))) == [120]


def test_a_row_of_units_belongs_to_the_header():
    text = lines(
        "id,lat,lon,demand", ",(deg),(deg),(per month)", f"a,{COLUMBUS},5", f"b,{TOLEDO},6"
    )
    reading = read(f"```csv\n{text}\n```")
    assert (demand(reading), reading.problems) == ([60, 72], ())


def test_a_sheet_of_demand_that_cannot_be_joined_is_asked_about():
    book = workbook({
        "Stores": [["Name", "lat", "lon"], ["A", 39.96, -83.0]],
        "Demand": [["Customer", "Quantity"], ["X", 10]],
    })  # fmt: skip
    assert answered(book, "Use equal demand").value.demand_assumed


def test_countries_alone_are_placed_only_on_request():
    text = lines("InvoiceNo,Quantity,Country", "1,5,France", "2,6,France", "3,7,Germany")
    with pytest.raises(AmbiguousError, match="Country") as raised:
        read(text)
    branches = read(text, **raised.value.question.answers[0].changes).value
    assert (branches.ids, branches.demand.tolist()) == (("France", "Germany"), [11, 7])
    assert branches.longitude == pytest.approx([2.5, 9.5], abs=1)


def test_a_list_whose_rows_might_be_orders_is_asked_about():
    rows = [f"A,{COLUMBUS},10,2023-01-01", f"B,{TOLEDO},20,2023-03-14"]
    text = lines("Name,Lat,Lon,Quantity,Date", *rows)
    assert demand(answered(text, "A branch")) == [10, 20]
    assert demand(answered(text, "An order")) == pytest.approx([50, 100])


@pytest.mark.parametrize("header", ["Next delivery date", "Created", "Go-live", "Sales start date"])
def test_the_dates_of_a_list_make_no_history(header):
    rows = [f"A,{COLUMBUS},Milk,10,2011-01-05", f"B,{TOLEDO},Milk,20,2023-03-14"]
    reading = read(lines(f"Name,Lat,Lon,Product,Demand,{header}", *rows))
    assert (demand(reading), reading.questions) == ([10, 20], ())


def test_where_demand_comes_from_is_not_offered_as_a_center():
    rows = ("A,41.7,-83.5,10,Chicago", "B,41.1,-81.5,20,Chicago", "C,39.8,-84.2,5,Chicago")
    offers = [
        read(lines(f"name,lat,lon,units,{header}", *rows)).offers
        for header in ("Origin", "Demand origin")
    ]
    assert [bool(each) for each in offers] == [True, False]


def test_origins_and_freight_become_todays_network(sample):
    reading = read(
        lines(
            "Order No,Ship Date,Origin,Destination,Weight,Freight",
            '1,2022-01-01,"Toledo, OH","Dayton, OH",10,100',
            '1,2022-01-01,"Toledo, OH","Dayton, OH",10,100',
            '2,2022-08-03,"Akron, OH","Dayton, OH",15,60',
            '3,2023-12-31,"Akron, OH","Canton, OH",5,40',
        )
    )
    study, _ = with_branches(sample, reading.value, keep_centers=False)
    study, notes = with_offers(study, reading.offers)
    today = [(c.name, round(c.latitude, 1), c.guessed) for c in study.centers if c.today]
    assert today == [("Toledo, OH", 41.7, False), ("Akron, OH", 41.1, False)]
    assert study.branches.served_by == ("Toledo, OH", "Akron, OH")
    assert (study.assumptions.actual_freight, notes) == (100, [])


def test_order_lines_reach_their_customers_through_the_orders():
    reading = read(
        workbook({
            "customers": [["customer_id", "lat", "lon"], [1, 39.96, -83.0], [2, 41.5, -81.69]],
            "orders": [["order_id", "customer_id", "order_date"], [1, 2, "2022-01-01"],
                       [2, 1, "2023-12-31"]],
            "order_items": [["order_id", "product_id", "quantity"], [1, 1, 10], [1, 2, 30],
                            [2, 2, 6]],
            "products": [["id", "weight"], [1, 900], [2, 800]],
        })
    )  # fmt: skip
    assert (demand(reading), reading.questions) == ([3, 20], ())


def test_a_key_that_matches_only_by_its_numbers_is_asked_about():
    book = workbook({
        "Stores": [["StoreID", "lat", "lon"], [1, 39.96, -83.0], [2, 41.5, -81.69]],
        "Sales": [["CustomerID", "Quantity"], [1, 10], [2, 30]],
    })  # fmt: skip
    assert demand(answered(book, "CustomerID")) == [10, 30]
    assert answered(book, "None, use equal demand").value.demand_assumed


def test_sheets_of_years_are_one_history_and_others_are_asked_about():
    header = ["Order Date", "Lat", "Lon", "Qty"]
    one, other = (
        [header, [f"{year}-01-01", 39.96, -83, units], [f"{year}-12-31", 39.96, -83, units]]
        for year, units in ((2022, 10), (2023, 30))
    )
    reading = read(workbook({"2022": one, "2023": other}))
    assert (demand(reading), reading.questions) == ([40], ())
    regions = workbook({"North": one, "South": other})
    assert demand(answered(regions, "Yes, read them as one")) == [40]
    assert demand(answered(regions, "No, that sheet alone")) == [20]


def test_blank_deliveries_leave_the_others_standing():
    rows = f"a,{COLUMBUS},5,12", f"b,{TOLEDO},5,"
    deliveries = read(lines("id,lat,lon,demand,deliveries", *rows)).value.deliveries
    assert np.array_equal(deliveries, [12, np.nan], equal_nan=True)


def test_the_template_of_orders():
    reading = mfa.read_branches(mfa.basics.resources.DATA_FOLDER / "templates" / "orders.csv")
    assert reading.value.ids == ("Central", "North", "West")
    assert [offer.topic for offer in reading.offers] == ["freight", "today"]
