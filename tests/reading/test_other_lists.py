import pytest

import mfa
from mfa import Center, InputError, Plant
from mfa.basics.resources import DATA_FOLDER
from mfa.reading.assembly import centers_suit, merge_centers, with_branches, with_centers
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


def test_centers_given_before_the_list_can_be_kept(sample):
    german = mfa.read_branches(b"id,lat,lon\na,52.5,13.4\nb,48.1,11.6").value
    study, _ = with_centers(sample, [Center("Kassel", 51.3, 9.5, today=True)], today=True)
    study = study.changed(plants=[Plant("Werk", 50, 8)])
    assert centers_suit(study, german)
    kept, _ = with_branches(study, german, keep_centers=True)
    assert [(c.name, c.guessed) for c in kept.centers if c.today] == [("Kassel", False)]
    assert all(center.latitude > 48 for center in kept.centers)
    assert kept.plants == study.plants
    _, notes = with_branches(study, german, keep_centers=False)
    assert "“Kassel” and “Werk”" in notes[0]


def test_which_centers_suit_a_new_list(sample):
    remote = on_equator([0, 20], [10])
    assert centers_suit(remote, on_equator([0, 21], [0]).branches)
    assert not centers_suit(remote, on_equator([60, 80], [0]).branches)
    played_with = sample.changed(centers=[*sample.centers, Center("Mine", 19.4, -99.1)])
    assert not centers_suit(played_with, sample.branches)


def test_centers_uploaded_again_keep_their_pins_and_status():
    study = on_equator([1, 2], [1, 2]).with_center("Today", open=True, optional=True)
    study = study.with_pin("b0", "C0").with_pin("b1", "C1")
    again = [Center("Today", 0, 0, today=True, open=False, running_cost=5)]
    kept, _ = with_centers(study, again, today=True, keep_status=True)
    assert (kept.center("Today").status, kept.center("Today").running_cost) == ("optional", 5)
    assert with_centers(study, again, today=True)[0].center("Today").status == "closed"
    changed, notes = with_centers(study, [Center("New", 0, 3), Center("C1", 0, 4)], today=False)
    assert [(branch, changed.center(key).name) for branch, key in changed.pins] == [("b1", "C1")]
    assert notes == ["Removed 1 pin whose branch or center is gone."]


def test_a_capacity_is_no_city():
    centers = mfa.read_centers(b"name,capacity\nDallas,1000\nChicago,2000").value
    assert [(round(c.latitude), c.capacity) for c in centers] == [(33, 1_000), (42, 2_000)]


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


@pytest.mark.parametrize(
    "table",
    [
        "Origin,Destination,Dist\nC0,b0,130\nC0,b1,260",
        "Warehouse,Customer,Distance\nc0,B0,130\nc0,B1,260",
        "Von;Nach;Entfernung\nb0;C0;130\nb1;C0;260",
        ",b0,b1\nC0,130,260",
        "Road distances\n\nBranch,C0,Elsewhere\nb0,130,5\nb1,260,6",
        "from/to,b0,b1\nC0,130000,260000",
    ],
)
def test_a_distance_table_in_any_shape(table):
    reading = mfa.read_distances(table.encode(), on_equator([1, 2], [0]))
    assert reading.value.sites[0].km.tolist() == [[130, 260]] * 2
    assert reading.questions == ()


def test_distances_a_little_under_the_straight_line_may_be_miles():
    table, study = b"from,to,distance\nC0,b0,80\nC0,b1,160", on_equator([1, 2], [0])
    (question,) = mfa.read_distances(table, study).questions
    reading = mfa.read_distances(table, study, **question.answers[0].changes)
    assert reading.value.sites[0].km[0] == pytest.approx([128.75, 257.5], abs=0.01)
    assert reading.questions == ()


def test_a_kept_center_takes_the_proposed_lists_costs():
    today = [Center("A", 0, 0, today=True, open=False, closing_cost=-5)]
    ((kept,), _) = merge_centers(today, [Center("A", 0, 0, handling_cost=2)])
    assert (kept.closing_cost, kept.handling_cost) == (-5, 2)
