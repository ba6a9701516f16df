"""A file read a piece at a time must give what it gives when read whole."""

import gzip
import io
from datetime import date, timedelta

import pandas as pd
import pytest

import mfa
from mfa import InputError
from mfa.reading import limits
from mfa.reading.formats import document, long_file, long_text, parquet, reporting_progress
from tests.reading.test_any_input import zipped
from tests.reading.test_branch_lists import read

HEADER = "Order ID,Order Date,Customer,Lat,Lon,Note,Quantity"
NAMES = ["Alder", "Birch", "Cedar"]


def history(**changed):
    """Two lines a day through 2022 and 2023. A change is by row number, as `r900`."""
    rows = [HEADER]
    for n in range(1_460):
        day, who = date(2022, 1, 1) + timedelta(n // 2), n % 3
        rows.append(f"{n},{day} 0{n % 10}:15:00,{NAMES[who]},{40 + who}.5,-83.25,x,{n % 7}")
    for row, line in changed.items():
        rows[int(row[1:]) - 1] = line
    return "\n".join(rows) + "\n"


@pytest.fixture
def in_pieces(monkeypatch):
    def in_pieces(data, **options):
        shares = []
        with monkeypatch.context() as patch, reporting_progress(shares.append):
            for module, name, value in (
                (document, "MAX_ROWS", 100), (parquet, "MAX_ROWS", 100),
                (parquet, "_START_ROWS", 50), (parquet, "_PIECE_ROWS", 200),
                (long_text, "_START_LINES", 50), (long_text, "_BLOCK_BYTES", 9_000),
                (long_text, "_SMALLEST_BYTES", 1_000), (long_file, "_UNMERGED_TEXTS", 100),
            ):  # fmt: skip
                patch.setattr(module, name, value)
            reading = read(data, **options)
        assert len(shares) > 3
        assert (shares, shares[-1]) == (sorted(shares), pytest.approx(1, abs=0.01))
        return reading

    return in_pieces


def outcome(reading):
    branches = reading.value
    problems = [(problem.row, problem.column) for problem in reading.problems]
    numbers = branches.annual_demand.tolist(), branches.deliveries.tolist()
    return branches.ids, numbers, problems, reading.sentence


def test_against_pandas(in_pieces):
    frame = pd.read_csv(io.StringIO(history()))
    expected = frame.groupby("Customer")["Quantity"].sum() / 2
    assert in_pieces(history()).value.demand.tolist() == expected.tolist()


LINE = "9,2023-03-03,Alder,40.5,-83.25"
AWKWARD = {
    "Windows": history().replace("\n", "\r\n"),
    "old Mac": history().replace("\n", "\r"),
    "no last line end": history().rstrip(),
    "titles": "Orders\n\n" + history(),
    "semicolons": history().replace(",", ";").replace(".", ","),
    "UTF-16": history().encode("utf-16"),
    "a late accent": history(r900="9,2023-03-03,Peña,44.5,-83.25,x,5").encode("cp1252"),
    "gaps and headers": history(r700="", r800=HEADER, r900=",,,,,,"),
    "bad rows": history(r700=f"{LINE},x,many", r800=f"{LINE},x,y,5", r900=LINE),
    "quotes": history(r700=f'{LINE},"a,\nb",5', r800=f'{LINE},12" pipe,5', r900=f"{LINE},x,many"),
    "a quote that never closes": history(r700=f'{LINE},"open,5', r705=f'{LINE},shut",6'),
}


@pytest.mark.parametrize("data", AWKWARD.values(), ids=AWKWARD)
def test_the_same_as_when_read_whole(in_pieces, data):
    assert outcome(in_pieces(data)) == outcome(read(data))


@pytest.mark.parametrize(
    "pack",
    [
        lambda text: zipped("orders.csv", text),
        lambda text: gzip.compress(text.encode()),
        lambda text: pd.read_csv(io.StringIO(text), parse_dates=["Order Date"]).to_parquet(),
    ],
    ids=["zip", "gzip", "Parquet"],
)
def test_packed(in_pieces, pack):
    data = pack(history())
    assert outcome(in_pieces(data)) == outcome(read(data)) == outcome(read(history()))
    with pytest.raises(InputError, match=r"damaged|cannot be read|past the limit"):
        read(data[: len(data) // 2])


def test_corrections_reach_the_far_rows(in_pieces):
    options = {"edits": {("", 700, "Quantity"): "1000"}, "leave_out": {800}}
    data = history(r700=f"{LINE},x,many")
    assert outcome(in_pieces(data, **options)) == outcome(read(data, **options))


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_HISTORY_BYTES + 1)
    with pytest.raises(InputError, match="1,200 MB or 6,000,000 lines"):
        mfa.read_branches(tmp_path / "huge.csv")
