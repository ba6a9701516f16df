"""A new export: read as last time, and compared with the list that it replaces."""

import pytest

import mfa
from mfa.reading.findings import Reading
from mfa.report.refresh import refresh_report
from mfa.storage.study_file import study_bytes
from mfa.study.list_changes import ListChanges
from mfa.ui.draft import Draft
from tests.cases import on_equator

LAST_YEAR = b"""id,town,country,boxes,pallets
a,Kassl,DE,1000,10
b,Berlin,DE,2000,20
c,Hamburg,DE,?,30
"""
THIS_YEAR = b"""id,town,country,boxes,pallets
d,Bremen,DE,?,40
c,Hamburg,DE,?,35
b,Berlin,DE,2500,20
a,Kassl,DE,900,10
"""


def read(draft, study):
    draft.recall(study)
    reading = draft.read(study)
    assert isinstance(reading, Reading), reading
    draft.note_faults(reading, draft.table())
    return reading


def accepted(draft, study, *, keep=True):
    """Through a file, as it would be a week later."""
    joined, _ = draft.joined(study, read(draft, study), draft.table(), keep_centers=keep)
    return mfa.load_study(study_bytes(joined))


@pytest.fixture(scope="module")
def answered(sample):
    draft = Draft("Branches", "2026.csv", LAST_YEAR)
    draft.change({"columns": {"demand": ("boxes",)}, "demand_period": "month"})
    read(draft, sample)
    sheet = draft.table().sheet
    draft.change({"edits": {(sheet, 2, "town"): "Kassel", (sheet, 4, "boxes"): "3000"}})
    return accepted(draft, sample, keep=False)


def test_answers_and_corrections_are_given_again_though_the_rows_have_shifted(answered):
    draft = Draft("Branches", "2027.csv", THIS_YEAR)
    reading = read(draft, answered)
    demand = dict(zip(reading.value.ids, reading.value.annual_demand / 12, strict=True))
    assert demand == {"c": 3000, "b": 2500, "a": 900}
    # Bremen's cell looks like Hamburg's, and was never corrected.
    assert [problem.row for problem in reading.problems] == [2]
    assert draft.recall_notes == ["Corrected 2 cells as you did last time."]
    assert accepted(draft, answered).remembered == answered.remembered
    assert read(draft.afresh(), answered).value.period == "year"


def test_another_kind_of_file_gets_none_of_the_answers(answered):
    draft = Draft("Branches", "other.csv", b"id,lat,lon,demand\na,50,9,5\nb,51,9,6")
    assert read(draft, answered).value.annual_demand.tolist() == [5, 6]
    assert "another kind of file" in draft.recall_notes[0]


def test_a_column_that_is_gone_is_named(answered):
    draft = Draft("Branches", "2027.csv", THIS_YEAR.replace(b"boxes", b"note"))
    assert read(draft, answered).columns["demand"] == ("pallets",)
    assert "“boxes”, which this file lacks" in draft.recall_notes[0]


def test_what_was_entered_after_the_upload_stays(sample):
    rows = b"id,lat,lon\na,50,9\nb,51,9"
    study = accepted(Draft("Branches", "a.csv", rows), sample, keep=False)
    study = study.changed(branches=study.branches.with_equal_demand(600))
    study = study.with_assumptions(deliveries_per_year=52, ordering="given")
    study = accepted(Draft("Branches", "b.csv", rows + b"\nc,52,9"), study)
    assert study.branches.annual_demand.tolist() == [600] * 3
    assert study.assumptions.ordering == "given"


def branches(rows, **options):
    ids, longitudes, demand = zip(*rows, strict=True)
    return mfa.Branches(ids, [0] * len(ids), longitudes, demand, **options)


def test_row_numbers_that_shift_are_no_change():
    old = branches([("1", 1, 5), ("2", 2, 6), ("3", 3, 7)])
    changes = ListChanges.between(old, branches([("1", 9, 4), ("2", 2, 6), ("3", 1, 5)]))
    assert (changes.added.tolist(), changes.gone.tolist()) == ([0], [2])
    assert not changes.growth.any()
    assert not changes.moved.size


def test_a_new_customer_in_an_old_ones_town_is_new():
    old = branches([("a", 1, 5), ("b", 2, 6)])
    changes = ListChanges.between(old, branches([("a", 1, 5), ("c", 2, 6)]))
    assert (changes.added.tolist(), changes.gone.tolist()) == ([1], [1])


def test_each_kind_of_change_gets_its_share_of_the_saving():
    """Beyond the new center, each unit goes a degree less far: 111.195 km at $1 for 1,000."""
    tariff = {"freight": "tariff", "rate_per_unit_km": 0.001}
    rows = [("gone", 2, 1000), ("up", 3, 1000), ("down", 4, 5000), ("moves", 5, 1000)]
    before = on_equator([1], [1], today=0, **tariff).changed(branches=branches(rows))
    rows = [("new", 6, 4000), ("up", 3, 3000), ("down", 4, 2000), ("moves", 0.5, 1000)]
    report = refresh_report(before, before.changed(branches=branches(rows)))
    assert report.effect == "The plan's saving goes from $890 to $1.00k a year."
    assert report.causes.rows == (
        ("Added", "1: new", "+4,000", "+$445"),
        ("Gone", "1: gone", "−1,000", "−$111"),
        ("Demand up", "1: up", "+2,000", "+$222"),
        ("Demand down", "1: down", "−3,000", "−$334"),
        ("Moved", "1: moves", "", "−$111"),
    )
    assert report.branches["Id"].tolist() == ["new", "down", "up", "gone", "moves"]


def test_a_plan_that_the_new_demand_overflows_is_said_not_to_hold():
    before = on_equator([1, 2], [2], center_capacity=1e6)
    after = before.changed(branches=branches([("b0", 1, 2e6)]))
    assert refresh_report(before, after).effect.startswith("On the new data the plan does not hold")
