"""Postcodes, addresses and grids. The expected positions are those of the towns, from an atlas."""

import numpy as np
import pytest

from mfa import InputError
from mfa.geography.grids import to_degrees
from mfa.geography.postcodes import find_postcode, plain_postcode, postcode_countries
from tests.reading.test_branch_lists import read
from tests.reading.writers import delimited


def positions(reading):
    return np.column_stack([reading.value.latitude, reading.value.longitude])


@pytest.mark.parametrize(
    ("country", "typed", "place", "exact"),
    [
        ("US", "2108", (42.36, -71.06), True),
        ("US", "02108-1234", (42.36, -71.06), True),
        ("US", "21081234", (42.36, -71.06), True),
        ("US", "60601.0", (41.88, -87.62), True),
        ("US", "60698", (41.85, -87.65), False),
        ("US", "725", (18.23, -66.04), True),
        ("GB", "eh1 1yz", (55.95, -3.19), True),
        ("GB", "M11AE", (53.48, -2.24), True),
        ("CA", "m5v3l9", (43.64, -79.39), True),
        ("NL", "1012 js", (52.37, 4.89), True),
        ("DE", "D-1067", (51.05, 13.74), True),
        ("FR", "69002", (45.75, 4.83), True),
        ("PL", "31-042", (50.06, 19.94), True),
        ("SE", "SE-411 01", (57.71, 11.97), True),
        ("PT", "4000", (41.15, -8.61), False),
        ("BR", "04538-133", (-23.55, -46.64), False),
        ("JP", "100-0001", (35.68, 139.75), True),
        ("LV", "LV-1050", (56.95, 24.1), True),
        ("IE", "D02 X285", (53.34, -6.25), True),
    ],
)
def test_a_postcode_however_it_is_typed(country, typed, place, exact):
    found = find_postcode(plain_postcode(typed), country)
    assert (found.latitude, found.longitude) == pytest.approx(place, abs=0.15)
    assert found.exact == exact


def test_all_the_countries_are_there():
    assert len(postcode_countries()) == 121


@pytest.mark.parametrize(
    ("header", "codes", "first"),
    [
        ("Dest ZIP3", ["21", "432", "606"], (42.36, -71.06)),
        ("ZIP", ["432xx", "606xx"], (39.96, -83.0)),
        ("PLZ", ["80331", "50667", "1067"], (48.14, 11.58)),
        ("Postcode", ["EH1 1YZ", "M1 1AE", "CF10 1EP"], (55.95, -3.19)),
        ("Postal code", ["80331", "50667", "20095", "70173", "60311", "04109", "28195", "90402",
                         "45127", "44135", "30159", "01067"], (48.14, 11.58)),
    ],
)  # fmt: skip
def test_the_list_tells_its_country(header, codes, first):
    reading = read("\n".join([f"{header},Units", *(f"{code},5" for code in codes)]))
    assert positions(reading)[0] == pytest.approx(first, abs=0.2)
    assert (reading.questions, reading.problems) == ((), ())


def test_postcodes_that_fit_several_countries_are_asked_about():
    (question,) = read("Postcode,Units\n2000,5\n3000,6").questions
    assert {"country": "AU"} in [answer.changes for answer in question.answers]
    sydney = positions(read("Postcode,Units\n2000,5\n3000,6", country="AU"))[0]
    assert sydney == pytest.approx((-33.87, 151.21), abs=0.05)


def test_the_note_says_how_precisely_and_an_unknown_code_is_a_problem():
    reading = read("City,ZIP\nChicago,60601\n,43215\n,60698\n,99999\n,ABCDE", country="US")
    assert [problem.row for problem in reading.problems] == [5, 6]
    assert (
        "3 of 5 rows (60%) placed: 1 at their postcode, 1 at the middle of their town and 1 at the "
        "middle of their postcode's area, from GeoNames; 0 ambiguous and 2 not found."
    ) in reading.notes


def test_a_list_within_one_city_is_placed_by_postcode():
    text = "City,State,ZIP\nChicago,IL,60601\nChicago,IL,60628\nChicago,IL,60626"
    assert read(text).value.latitude == pytest.approx([41.89, 41.69, 42.01], abs=0.02)
    assert len(set(read(text, coordinates="towns").value.latitude)) == 1


@pytest.mark.parametrize(
    ("address", "place"),
    [
        ("917 Washington St, Portland, ME 04101", (43.66, -70.26)),
        ("10001 Lincoln Ave Springfield IL 62701-1234", (39.8, -89.65)),
        ("1 Main Street, Tacoma, Washington", (47.25, -122.44)),
        ("12 King St\nLondon, ON N6A 1C2\nCanada", (42.98, -81.25)),
        ("10 Downing Street, London SW1A 2AA, UK", (51.5, -0.13)),
        ("Berliner Str. 5, 80331 München", (48.14, 11.58)),
        ("5 rue de Paris, 69002 Lyon, France", (45.75, 4.85)),
        ("Damrak 1, 1012 LG Amsterdam", (52.37, 4.89)),
        ("Av. Paulista, 1578 - Bela Vista, São Paulo - SP, 01310-200", (-23.55, -46.64)),
        ("Av. Juárez 100, Centro, C.P. 44100 Guadalajara, Jalisco", (20.67, -103.35)),
    ],
)
def test_an_address_in_one_cell(address, place):
    reading = read(delimited([["Name", "Address", "Units"], ["A", address, 5]]))
    assert positions(reading)[0] == pytest.approx(place, abs=0.06)


def test_a_grid_is_converted_as_its_makers_publish():
    # The Ordnance Survey's worked example, Caister water tower, on ETRS89.
    north, east = to_degrees("EPSG:27700", np.array([651_409.8]), np.array([313_177.5]))
    assert (north[0], east[0]) == pytest.approx((52.65801, 1.71607), abs=1e-4)
    with pytest.raises(InputError, match="no map grid"):
        to_degrees("+proj=merc", np.zeros(1), np.zeros(1))


def test_prices_are_not_taken_for_coordinates_beside_a_town():
    reading = read("City,Margin A,Margin B,Fat,Salt\nLyon,1,1,48.25,9.15\nNice,1,1,49.75,10.35")
    assert reading.value.latitude == pytest.approx([45.75, 43.7], abs=0.02)


@pytest.mark.parametrize("header", ["Postcode", "Destination"])
def test_a_postcodes_prefix_is_its_country(header):
    branches = read(f"{header},Demand\nD-50667,1\nFR-69001,1\nI-20121,1").value
    # Cologne, Lyon and Milan.
    assert branches.latitude.tolist() == pytest.approx([50.94, 45.76, 45.46], abs=0.1)
    assert branches.longitude.tolist() == pytest.approx([6.96, 4.83, 9.19], abs=0.1)


def test_postcodes_of_several_countries_do_not_pass_for_one_countrys():
    german = "50667 80331 20095 60311 70173 40213 44135 45127 28195 30159"
    french = "69001 13001 31000 33000 59000 67000 44000 34000 35000 51100"
    italian = "20121 10121 80121 90121 16121 40121 50121 70121 95121 37121"
    rows = (f"{code},1" for code in f"{german} {french} {italian}".split())
    (question,) = read("\n".join(["Postal code,Demand", *rows])).questions
    assert "countr" in question.text
