"""One small file for each kind of fault found in real lists."""

import pytest

import mfa
from mfa import InputError
from mfa.reading.options import AmbiguousError
from tests.reading.writers import workbook

LATITUDES, LONGITUDES = [19.4285, 25.6843], [-99.1277, -100.3172]
PLAIN = "id,lat,lon,demand\n007,19.4285,-99.1277,1200\nNA,25.6843,-100.3172,850\n"


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return mfa.read_branches(data, skip_bad_rows=True, **options)


def with_columns(headers, first, second, separator=","):
    rows = [f"id|lat|lon|{headers}", f"a|19.4285|-99.1277|{first}", f"b|25.6843|-100.3172|{second}"]
    return "\n".join(rows).replace("|", separator)


SAME_LIST = {
    "plain": PLAIN,
    "sep line": "sep=|\n" + PLAIN.replace(",", "|"),
    "pasted": PLAIN.replace(",", "\t"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-le"),
    "titles, gaps and a total": "Branch list\nAs of May,,\n\n" + PLAIN + ",,,\nTotal,,,2050\n",
    "a total of everything": PLAIN + "Total,45.1128,-199.4449,2050\n",
    "a repeated header": PLAIN.replace("\nNA", "\nid,lat,lon,demand\nNA"),
    "short and remarked rows": PLAIN.replace("demand", "demand,,").replace("850", "850,,,new"),
    "no header": PLAIN.split("\n", 1)[1],
    "German": "Filialnummer;Breitengrad;Längengrad;Menge\n007;19,4285;-99,1277;1.200\n"
    "NA;25,6843;-100,3172;850",
    "Spanish": 'Código,Latitud,Longitud,Demanda\n007,19.4285,-99.1277,"1,200"\n'
    "NA,25.6843,-100.3172,850",
    "French": "Code magasin;Latitude;Longitude;Quantité\n007;19,4285;−99,1277;1\u202f200\n"
    "NA;25,6843;−100,3172;850,0",
    "Portuguese": PLAIN.replace(
        "id,lat,lon,demand", "Código da loja,Latitude,Longitude,Quantidade"
    ),
    "Cosmic Frog": PLAIN.replace("id,lat,lon,demand", "CustomerName,Latitude,Longitude,Quantity"),
    "Log-hub": PLAIN.replace("lat,lon,demand", "latitude,longitude,weight"),
    "lat, lon": 'id,where,demand\n007,"19.4285, -99.1277",1200\nNA,"25.6843, -100.3172",850',
    "lon, lat": 'id,where,demand\n007,"(-99.1277,19.4285)",1200\nNA,"(-100.3172,25.6843)",850',
    "WKT": "id,geom,demand\n007,POINT (-99.1277 19.4285),1200\nNA,POINT(-100.3172 25.6843),850",
    "degrees and minutes": "id;lat;lon;demand\n007;19°25.71'N;99°7'39.72\"W;1200\n"
    "NA;N 25 41 3.48;100° 19,032' W;850",
    "oeste": PLAIN.replace("-99.1277", "99.1277 O").replace("-100.3172", "100.3172°O"),
    "both in degrees": "id;gps;demand\n007;19°25.71'N 99°7.662'W;1200\n"
    "NA;25.6843 N, 100.3172 W;850",
    "accounting minus": PLAIN.replace("-99.1277", "(99.1277)").replace("-100.3172", "100.3172-"),
    "decoys": "id,Zip_long,X_L93,Y_L93,X,Y,Demand\n"
    "007,60620,782212.5,6549399.2,-99.1277,19.4285,1200\n"
    "NA,60623,797491.3,6287370.1,-100.3172,25.6843,850",
    "silent headers": PLAIN.replace("lat,lon", "0,1"),
    "a row for each product": "id,lat,lon,product,demand\n007,19.4285,-99.1277,A,1000\n"
    "NA,25.6843,-100.3172,A,850\n007,19.4285,-99.1277,B,200",
    "a column for each product": "id,lat,lon,P1,P2,Total\n007,19.4285,-99.1277,1000,200,1200\n"
    "NA,25.6843,-100.3172,850,,850",
}


@pytest.mark.parametrize("text", SAME_LIST.values(), ids=SAME_LIST)
def test_the_same_list_however_it_is_saved(text):
    reading = read(text)
    assert reading.problems == ()
    assert reading.value.ids == ("007", "NA")
    assert reading.value.latitude == pytest.approx(LATITUDES)
    assert reading.value.longitude == pytest.approx(LONGITUDES)
    assert reading.value.annual_demand.tolist() == [1_200, 850]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Mérida", "Cañón"]),
        ("mac_roman", ["Centro de distribución México", "Héroe de Nacozari Querétaro"]),
        ("cp1250", ["Łódź Śródmieście", "Białystok Świętokrzyska"]),
        ("cp1251", ["Москва центральный склад", "Новосибирск магазин"]),
        ("cp932", ["東京の新しいお店", "大阪センター"]),
        ("utf-8-sig", ["Zürich", "東京"]),
    ],
)
def test_names_survive_their_encoding(encoding, names):
    assert list(read(with_columns("name", *names).encode(encoding)).value.names) == names


def test_one_stray_byte_does_not_garble_utf_8():
    data = with_columns("name", "Mérida Cancún", "Le?n").encode().replace(b"?", b"\xf3")
    assert read(data).value.names == ("Mérida Cancún", "León")


@pytest.mark.parametrize(
    ("headers", "first", "second", "annual"),
    [
        ("Monthly demand", "10", "20", [120, 240]),
        ("Demand A|Demand B", "1|2", "3|4", [3, 7]),
        ("Product Milk|Product Eggs", "1|2", "3|4", [3, 7]),
        ("Jan|Feb|Mar", "1|2|3", "3|3|3", [24, 36]),
        ("pharmacies|demand", "1|2", "3|4", [2, 4]),
        ("volume|weight", "1|2", "3|4", [2, 4]),
        ("demand", "1'200 kg", "850 kg", [1_200, 850]),
        ("zip|year|phone", "60620|1999|5551234", "60623|2001|5554321", [10_000, 10_000]),
    ],
)
def test_demand(headers, first, second, annual):
    assert read(with_columns(headers, first, second)).value.annual_demand.tolist() == annual


def test_unexplained_numbers_are_offered_and_not_taken():
    text = with_columns("Milk|Eggs", "1|2", "3|4")
    reading = read(text)
    assert reading.value.demand_assumed
    (their_sum,) = (a for a in reading.questions[0].answers if a.label == "Their sum")
    assert read(text, **their_sum.changes).value.demand.tolist() == [3, 7]


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        (with_columns("demand", "1.200", "850", ";"), "1200 or 1.2"),
        (with_columns("Demand 2024|Demand 2025", "1|2", "3|4"), "Which is the demand"),
        ('id,where\na,"36.81, 36.91"\nb,"37.05, 37.11"', "Which comes first"),
        (PLAIN.replace("lat,lon", "lon,lat"), "seem to be swapped"),
    ],
)
def test_what_is_ambiguous_gets_a_question_whose_answers_work(text, asked):
    with pytest.raises(AmbiguousError, match=asked) as raised:
        read(text)
    for answer in raised.value.question.answers:
        assert len(read(text, **answer.changes).value) == 2


@pytest.mark.parametrize(
    ("rows", "flip", "first"),
    [
        ("a,-3.70,40.42\nb,-0.38,39.47\nc,-5.98,37.39", "swap", (40.42, -3.70)),
        ("a,41.88,87.63\nb,32.78,96.80\nc,33.75,84.39", "longitude", (41.88, -87.63)),
        ("a,23.55,46.63\nb,22.91,43.17\nc,30.03,51.23", "both", (-23.55, -46.63)),
    ],
)
def test_a_swap_or_lost_minus_is_noticed_but_not_applied(rows, flip, first):
    text = f"id,lat,lon\n{rows}"
    reading = read(text)
    assert reading.questions[0].answers[0].changes == {"flip": flip}
    assert reading.value.latitude[0] == float(rows.split(",")[1])
    mended = read(text, flip=flip).value
    assert (mended.latitude[0], mended.longitude[0]) == first


def test_all_problem_rows_are_listed_by_their_number_and_can_be_fixed():
    text = (
        "Title\n" + PLAIN + "\nc,,-99.1,5\nd,95,-99.1,-5\ne,19.4,-99.1,many\nf,19.4,-99.1,1,200\n"
    )
    found = [(problem.row, problem.column) for problem in read(text).problems]
    assert found == [(6, "lat"), (7, "lat"), (7, "demand"), (8, "demand"), (9, None)]
    with pytest.raises(InputError, match="4 rows cannot be used"):
        mfa.read_branches(text.encode())
    fixed = read(text, edits={("", 6, "lat"): "20", ("", 9, ""): 'f,19.4,-99.1,"1,200"'})
    assert dict(zip(fixed.value.ids, fixed.value.demand, strict=True))["f"] == 1_200
    assert fixed.bad_row_count == 2


def test_an_unclosed_quote_swallows_no_rows():
    assert read(with_columns("name", '"Joe', "Ann")).value.names == ('"Joe', "Ann")


def test_a_branch_called_total_is_a_branch():
    assert read(PLAIN + "Total,20.9,-89.6,7\n").value.ids == ("007", "NA", "Total")


def test_the_same_id_elsewhere_is_another_branch():
    reading = read(PLAIN.replace("NA", "007"))
    assert reading.value.ids == ("007", "007 (row 3)")
    assert any("another place" in note for note in reading.notes)


def test_outliers_are_flagged_and_null_island_is_refused():
    rows = "".join(f"{i},{48 + i / 10},{9 + i / 7}\n" for i in range(25))
    reading = read(f"id,lat,lon\n{rows}x,9.5,48.5\ny,0,0\n")
    assert [(w.row, "swapped" in w.message) for w in reading.warnings] == [(27, True)]
    assert [problem.row for problem in reading.problems] == [28]
    assert len(read(f"id,lat,lon\n{rows}x,9.5,48.5\n", leave_out={27}).value) == 25


def test_the_current_center_and_deliveries_columns():
    text = with_columns("Centro de distribución|Deliveries a week", "Tonalá|2", "TONALA|1")
    branches = read(text).value
    assert branches.served_by == ("Tonalá", "Tonalá")
    assert branches.deliveries.tolist() == [104, 52]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n;lon;lat\na;-611.338.175;-303.688.178", "replaced its decimal point"),
        ("id,x,y\na,782212.5,6549399.2\nb,797491.3,6287370.1", "projected metres"),
        ("id,demand\na,5\nb,6", "No coordinates, towns or postcodes"),
        ("id,lat,lon\n", "no rows"),
        ("", "empty"),
        (with_columns("demand", "0", "0"), "demand of 0"),
        ("<html><table></table></html>", "web page"),
    ],
)
def test_a_hopeless_file_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_towns_are_placed_or_reported():
    towns = "Springfield,IL\nSpringfield,\nSt. Louis,Missouri\nNowhereburg,TX\nChicago,"
    reading = read(f"city,state\n{towns}", country="US")
    assert reading.value.latitude == pytest.approx([39.8, 38.6, 41.85], abs=0.1)
    assert [(p.row, "could be" in p.message) for p in reading.problems] == [(3, True), (5, False)]
    assert any("3 of 5 rows (60%)" in note and "1 ambiguous" in note for note in reading.notes)


def test_the_other_towns_tell_which_country_is_meant():
    assert read("ciudad\nMérida\nToluca\nMonterrey\nLeón").value.longitude.max() < -89


def test_blank_coordinates_can_be_filled_from_towns():
    text = "id,city,lat,lon\na,Berlin,52.5,13.4\nb,München,,"
    filled = read(text, **read(text).questions[0].answers[0].changes).value
    assert filled.latitude == pytest.approx([52.5, 48.14], abs=0.01)


def test_demand_on_a_second_sheet_among_others():
    sheets = {
        "Read me": [["Exported in May"]],
        "Warehouses": [["Name", "Latitude", "Longitude"], ["DC", 20.0, -99.0]],
        "Customers": [["Name", "Latitude", "Longitude"], ["A", 19.5, -99.1], ["B", 25.6, -100.3]],
        "Demand": [
            ["Customer", "Product", "Quantity"],
            ["A", "x", 1.234],
            ["A", "y", 2],
            ["Z", "x", 9],
        ],
    }
    reading = read(workbook(sheets))
    assert reading.value.demand == pytest.approx([3.234, 0])
    assert [(problem.sheet, problem.row) for problem in reading.problems] == [("Demand", 4)]
    assert read(workbook(sheets), sheet="warehouses").value.ids == ("DC",)
    assert mfa.read_centers(workbook(sheets)).value[0].name == "DC"
