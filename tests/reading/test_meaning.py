"""What headers and rows say about their numbers. Expected values are worked out by hand."""

import pytest

import mfa
from mfa.reading.options import AmbiguousError
from tests.cases import on_equator
from tests.reading.test_branch_lists import LATITUDES, read, with_columns
from tests.reading.writers import workbook


@pytest.mark.parametrize(
    ("headers", "cells", "a_year"),
    [
        ("Units last 52 weeks", "60", 60),
        ("Sales volume 12 months", "60", 60),
        ("Demand (6 months)", "60", 120),
        ("Demand per 4 weeks", "60", 780),
        ("Demand 2 weeks", "60", 1_560),
        ("Avg weekly demand last year", "60", 3_120),
        ("Weekly demand, last 52 weeks", "60", 3_120),
        ("Quarterly demand", "60", 240),
        ("Units last 30 days", "60", 730),
        ("Demanda quincenal", "60", 1_440),
        ("Domanda mensile", "60", 720),
        ("Afzet per week", "60", 3_120),
        ("Demand 2000", "60", 60),
        ("Annual volume (000s)", "60", 60_000),
        ("Absatz in Tsd.", "60", 60_000),
        ("Unit sales", "60", 60),
        ("Week 1|Week 2|Week 3", "10|20|30", 1_040),
        ("Units Q1|Units Q2", "10|20", 60),
        ("Sales ($)|Units sold", "900|60", 60),
        ("Stock quantity|Annual sales", "900|60", 60),
        ("Qty on hand|Qty sold", "900|60", 60),
        ("Demand beer|Demand wine", "40|20", 60),
    ],
)
def test_a_header_gives_the_period_the_scale_and_the_measure(headers, cells, a_year):
    demand = read(with_columns(headers, cells, cells, ";")).value.annual_demand
    assert demand == pytest.approx([a_year] * 2)


@pytest.mark.parametrize(
    "headers",
    [
        "Qty ordered|Qty shipped",
        "Demand FY23|Demand FY24",
        "Volume LY|Volume TY",
        "Gross weight|Net weight",
        "Menge Ist|Menge Soll",
        "Demand year 1|Demand year 2",
    ],
)
def test_rival_measures_get_a_question(headers):
    with pytest.raises(AmbiguousError, match="Which is the demand"):
        read(with_columns(headers, "10|20", "30|40"))


@pytest.mark.parametrize(
    ("headers", "rows", "a_year"),
    [
        ("Month,Monthly demand", ["Jan,100", "Feb,200"], 1_800),
        ("Year,Demand", ["2022,100", "2023,200", "2024,300"], 200),
        ("Year,Month,Demand", ["2023,1,100", "2024,1,200"], 1_800),
        ("Period,Weekly demand", ["a,1", "b,3"], 104),
        ("Date,Quantity", ["2023-01-05,100", "2023-03-18,200"], 1_500),
        ("Year,Product,Demand", ["2024,A,10", "2024,B,20"], 30),
        ("Product,Demand", ["A,10", "B,20", "Total,30"], 30),
    ],
)
def test_rows_for_periods_and_subtotals(headers, rows, a_year):
    lines = [f"id,lat,lon,{headers}", *(f"a,19.4,-99.1,{row}" for row in rows)]
    assert read("\n".join(lines)).value.annual_demand == pytest.approx([a_year])


def test_a_european_amount_is_no_position():
    branches = read("Cliente;Ciudad;Demanda\na;Madrid;1.200,50\nb;Sevilla;2.300,25").value
    assert branches.demand.tolist() == [1_200.5, 2_300.25]
    assert branches.latitude == pytest.approx([40.4, 37.4], abs=0.1)


@pytest.mark.parametrize(
    "text",
    [
        "id,Warehouse Lat,Warehouse Lon,Customer Lat,Customer Lon\n"
        "a,20.6,-103.3,19.4285,-99.1277\nb,20.6,-103.3,25.6843,-100.3172",
        "id,Bill-to City,Ship-to City\na,Guadalajara,Mexico City\nb,Guadalajara,Monterrey",
    ],
)
def test_the_customers_position_wins(text):
    reading = read(text)
    assert reading.value.latitude == pytest.approx(LATITUDES, abs=0.05)
    assert any("not from" in note for note in reading.notes)


def test_a_state_places_a_town_abroad():
    towns = ["Chicago,IL", "Boston,MA", "Denver,CO", "Seattle,WA", "London,ON"]
    assert read("\n".join(["city,state", *towns])).value.latitude[-1] == pytest.approx(43, abs=0.1)


def test_a_centers_amounts_are_scaled_or_said_to_be_unused():
    rows = (
        "name,lat,lon,Capacity (sq ft),Capacity per month,Opening cost (k$),"
        "Operating cost per unit,Operating days,Monthly rent\nA,1,9,7,100,500,2,250,30"
    )
    reading = mfa.read_centers(rows.encode())
    (center,) = reading.value
    assert (center.capacity, center.opening_cost, center.running_cost) == (1_200, 500_000, 360)
    assert "Not used: “Capacity (sq ft)” and “Operating cost per unit”" in " ".join(reading.notes)


def test_todays_centers_and_proposed_ones_come_from_their_own_sheets():
    header = ["name", "lat", "lon"]
    sheets = {
        "Current DCs": [header, ["Old", 1, 9], ["Older", 2, 9]],
        "Proposed DCs": [header, ["New", 3, 9]],
    }
    for today, first in ((True, "Old"), (False, "New")):
        assert mfa.read_centers(workbook(sheets), today=today).value[0].name == first


def test_miles_and_hours_in_a_distance_table():
    study = on_equator([1], [0])
    roads = mfa.read_distances(b"from,to,Distance (mi),Travel time (h)\nC0,b0,100,2", study).value
    (site,) = roads.sites
    assert (site.km[0, 0], site.minutes[0, 0]) == pytest.approx((160.9344, 120))
