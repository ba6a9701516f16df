import pytest

import mfa
from mfa import Center, InputError
from mfa.files.assembly import merge_centers, with_branches, with_centers
from mfa.resources import DATA_FOLDER
from tests.cases import on_equator

TEMPLATES = DATA_FOLDER / "templates"


def test_the_templates_make_one_study(sample):
    study, _ = with_branches(
        sample, mfa.read_branches(TEMPLATES / "branches.csv").value, keep_centers=False
    )
    for name, today in (("current_centers.csv", True), ("proposed_centers.csv", False)):
        study, _ = with_centers(
            study, mfa.read_centers(TEMPLATES / name, today=today).value, today=today
        )
    study = study.changed(roads=mfa.read_distances(TEMPLATES / "distances.csv", study).value)
    north = study.center("North")
    assert (north.pinned, north.capacity, north.opening_cost) == (True, 60_000, 80_000)
    assert mfa.optimise(study).baseline.service.trips.round_trip_km[:2].tolist() == [263, 1_810]
    assert mfa.read_branches(TEMPLATES / "branches_by_product.csv").value.demand[0] == 240
    assert len(mfa.read_centers(TEMPLATES / "plants.csv").value) == 1


def test_a_new_list_never_keeps_the_samples_centers(sample):
    rows = b"id,lat,lon,DC\na,52.5,13.4,Nord\nb,53.5,10,Nord\nc,48.1,11.6,Ost\nd,48.8,9.2,Ost"
    study, _ = with_branches(sample, mfa.read_branches(rows).value, keep_centers=False)
    assert all(48 <= c.latitude <= 54 and 9 <= c.longitude <= 14 for c in study.centers)
    assert [(c.name, c.guessed) for c in study.centers if c.today] == [
        ("Nord", True),
        ("Ost", True),
    ]


def test_centers_by_town():
    (center,) = mfa.read_centers(b"name,city,country\nSouth,Lyon,France").value
    assert (center.latitude, center.longitude) == pytest.approx((45.75, 4.85), abs=0.02)


def test_faults_in_a_list_of_centers():
    rows = b"name,lat,lon,status,capacity\nA,1,9,,\nA,2,9,,\nB,3,9,maybe,\nC,4,9,,-1"
    with pytest.raises(InputError) as raised:
        mfa.read_centers(rows)
    assert [(p.row, p.column) for p in raised.value.problems] == [
        (3, "name"),
        (4, "status"),
        (5, "capacity"),
    ]


def test_a_proposed_center_with_todays_name():
    today = [Center("A", 0, 0, today=True, open=False), Center("B", 0, 5, today=True, open=False)]
    merged, notes = merge_centers(today, [Center("A", 0, 0), Center("B", 0, 9)])
    expected = [("A", True, True), ("B (today)", True, False), ("B", False, True)]
    assert [(center.name, center.today, center.open) for center in merged] == expected
    assert len(notes) == 2


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("C0,b0,5", "no distance between “C0” and 1 branch: “b1”"),
        ("C0,b0,5\nC0,b1,", "no distance between"),
        ("C0,b0,5\nC0,b1,6\nC9,b1,7", "“C9” is no center"),
        ("C0,b0,5\nC0,b1,6\nC0,b0,7", "Row 2 gives another distance"),
    ],
)
def test_faults_in_a_distance_table(rows, cause):
    with pytest.raises(InputError) as raised:
        mfa.read_distances(f"from,to,km\n{rows}".encode(), on_equator([1, 2], [0]))
    assert cause in " ".join([str(raised.value), *map(str, raised.value.problems)])
