"""Whatever is written reads back; whatever is damaged or too large is refused in our words."""

import io
import random
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mfa
from mfa import InputError
from mfa.reading import limits
from tests.cases import on_equator
from tests.reading import writers
from tests.reading.test_branch_lists import SAME_LIST

HEADERS = ["id", "name", "latitude", "longitude", "demand"]


def degrees(steps):
    """Never 0, 0, which the reader takes for a missing position."""
    return round(steps / 10_000 + 0.00001, 5)


words = st.text("aZ09éñß ,;|\"'<&", min_size=1, max_size=8).map(str.strip).filter(bool)
branch_lists = st.lists(
    st.tuples(
        words | st.sampled_from(["007", "NA", "1e3", "null"]),
        words,
        st.integers(-890_000, 890_000).map(degrees),
        st.integers(-1_790_000, 1_790_000).map(degrees),
        st.integers(1, 10**8).map(lambda n: n / 100),
    ),
    min_size=1, max_size=6, unique_by=lambda row: row[0],
)  # fmt: skip


def assert_reads_back(data, rows):
    branches = mfa.read_branches(data).value
    columns = branches.ids, branches.names, branches.latitude, branches.longitude, branches.demand
    assert list(zip(*columns, strict=True)) == rows


@pytest.mark.slow
@settings(max_examples=80)
@given(
    branch_lists,
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.booleans(),
    st.permutations(range(5)),
    st.sampled_from([[], [["Our branches"], []]]),
)
def test_delimited_text_reads_back(rows, separator, encoding, european, order, titles):
    marks = str.maketrans(",.", ".,") if european else {}
    written = [
        [
            key,
            name,
            *(text.translate(marks) for text in (f"{north:.5f}", f"{east:.5f}", f"{demand:,.2f}")),
        ]
        for key, name, north, east, demand in rows
    ]
    table = [[row[i] for i in order] for row in [HEADERS, *written]]
    assert_reads_back(writers.delimited([*titles, *table], separator, encoding), rows)


@pytest.mark.parametrize("engine", ["openpyxl", "xlwt", "odf"])
@settings(max_examples=8)
@given(branch_lists)
def test_workbooks_read_back(engine, rows):
    assert_reads_back(writers.workbook({"List": [["Title"], HEADERS, *rows]}, engine), rows)


@settings(max_examples=40)
@given(branch_lists, st.sampled_from([writers.geojson, writers.kml]))
def test_map_formats_read_back(rows, write):
    places = [({"id": i, "name": name, "demand": demand}, y, x) for i, name, y, x, demand in rows]
    assert_reads_back(write(places), rows)


def damaged(data, generator):
    data = bytearray(data)
    pieces = [
        b'"',
        b"\n",
        b",",
        b";",
        b"\x00",
        b"\xff",
        b"-",
        b"1e999",
        b"9" * 40,
        b"[",
        b"<",
        b"nan",
    ]
    for _ in range(generator.randint(1, 4)):
        start = generator.randrange(len(data) + 1)
        end = start + generator.choice([0, 0, 1, 3, 20, 10_000])
        data[start:end] = generator.choice(
            [*pieces, b"", generator.randbytes(2), data[:start][-15:]]
        )
    return bytes(data)


@pytest.mark.slow
def test_fuzzed_files_give_a_result_or_our_own_error():
    generator, study = random.Random(0), on_equator([1, 2], [0])
    places = [({"name": "A", "demand": 5}, 19.4, -99.1)]
    lists = [text if isinstance(text, bytes) else text.encode() for text in SAME_LIST.values()]
    lists += [writers.geojson(places), writers.kml(places), b"city,country\nLyon,FR\nNice,FR"]
    cases = [(mfa.read_branches, data) for data in lists * 12]
    cases += [(mfa.read_centers, b"name,lat,lon,status,capacity\nA,1.5,9,open,5\nB,2,9,,")] * 100
    distances = b"from,to,km,minutes\nC0,b0,5,1\nC0,b1,6,2\nb0,b1,1,1"
    cases += [(lambda data, **options: mfa.read_distances(data, study, **options), distances)] * 100
    for engine in ("openpyxl", "xlwt", "odf"):
        book = writers.workbook({"A": [HEADERS, ["a", "A", 19.4, -99.1, 5]]}, engine)
        cases += [(mfa.read_branches, book)] * 10
    outcomes = set()
    for read, data in cases:
        try:
            outcomes.add(bool(read(damaged(data, generator), skip_bad_rows=True).value))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


def sparse_workbook():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("build", "limit"),
    [
        (lambda: bytes(limits.MAX_BYTES + 1), "50 MB"),
        (lambda: b"lat,lon\n" + b"19.4,-99.1\n" * (limits.MAX_ROWS + 1), "200,000 rows"),
        (lambda: b"a," * 3_000, "2,000 columns"),
        (lambda: zipped("xl/big.xml", bytes(limits.MAX_UNPACKED_BYTES + 1)), "unpacks to more"),
        (
            lambda: b'<!DOCTYPE kml [<!ENTITY a "aaaa">]><kml><Placemark>&a;</Placemark></kml>',
            "entities",
        ),
        (sparse_workbook, "cells|rows"),
        (lambda: b"[" * 100_000, "JSON is damaged"),
    ],
)
def test_past_a_limit_the_file_is_refused(build, limit):
    with pytest.raises(InputError, match=limit):
        mfa.read_branches(build())


def test_kmz():
    data = zipped("doc.kml", writers.kml([({"name": "A"}, 19.4, -99.1)]))
    assert mfa.read_branches(data).value.latitude.tolist() == [19.4]
