"""Made-up files, each standing for a kind of export that is easy to misread."""

import json
from pathlib import Path

import numpy as np
import pytest

import mfa
from mfa.cli import main

FOLDER = Path(__file__).with_name("misread")
OHIO = [39.96, 41.5, 39.1, 41.65, 39.76]


@pytest.fixture
def run(capsys, monkeypatch):
    """The JSON, with the exit status and standard error added."""
    monkeypatch.chdir(FOLDER)

    def run(*arguments):
        status = main([*arguments, "--json"])
        out, err = capsys.readouterr()
        return {**json.loads(out or "{}"), "exit": status, "err": err}

    return run


def column(answer, name):
    return [branch[name] for branch in answer["branches"]]


def only_question(answer):
    (question,) = answer["questions"]
    assert question["message"] in answer["err"]
    return question["message"], {each["label"]: each["arguments"] for each in question["answers"]}


@pytest.mark.parametrize(
    ("name", "demand"),
    [
        ("orders_three_years.csv", [100, 200, 300]),
        ("demand_sheet_by_year.xlsx", [100, 200, 300]),
        ("opening_dates.csv", [100, 200, 300, 400, 500]),
        ("row_id_per_order_line.csv", [200, 400, 600] * 2),
        ("shipment_id_per_line.csv", [400, 800, 1_200]),
        ("join_on_wrong_key.xlsx", [20, 40, 60, 80, 100]),
        ("returns.csv", [80, 170, 250]),
        ("money_over_quantity.csv", [10, 20, 30, 40, 50]),
        ("total_and_its_parts.csv", [100.5, 201, 301.5, 402, 502.5]),
        ("quarter_over_year.csv", [450, 900, 1_350, 1_800, 2_250]),
        ("merged_cells.xlsx", [110, 220, 330]),
        ("two_row_header.xlsx", [40, 80, 120, 160, 200]),
    ],
)
def test_demand_is_right_unaided(run, name, demand):
    answer = run("check", name)
    assert column(answer, "annual_demand") == pytest.approx(demand)
    assert (answer["questions"], answer["problems"], answer["err"]) == ([], [], "")


@pytest.mark.parametrize("name", ["lanes_start_end.csv", "lanes_org_des.csv"])
def test_a_lanes_branch_is_its_destination_and_its_origin_is_offered(run, name):
    answer = run("check", name)
    means = [np.mean(column(answer, axis)) for axis in ("latitude", "longitude")]
    assert means == pytest.approx([40.394, -83.386])
    assert (answer["kind"], answer["questions"]) == ("lanes", [])
    solved = run("solve", name, "--take", "today")
    (today,) = solved["plan"]["centers"]
    assert (today["latitude"], today["longitude"], solved["questions"]) == (40.76, -82.52, [])


@pytest.mark.parametrize(
    ("name", "asked", "unanswered", "by_answer"),
    [
        ("a_column_a_day.csv", "only 7 days", 5_475, {"Yes, scale it to a year": 5_475}),
        ("housing_units.csv", "POP2020", 15_000, {"POP2020": 37_500, "HSE_UNITS": 15_000}),
        ("bottles_sold.csv", "liters", 600, {"bottles_sold": 600, "volume_sold_liters": 450}),
        ("filtered_rows.xlsx", "3 and 5", 1_500, {"Count them": 1_500, "Leave them out": 900}),
    ],
)
def test_a_weak_guess_is_a_question_whose_answers_settle_it(
    run, name, asked, unanswered, by_answer
):
    answer = run("check", name)
    message, answers = only_question(answer)
    assert asked in message
    assert "Their sum" not in answers
    assert sum(column(answer, "annual_demand")) == pytest.approx(unanswered)
    for label, total in by_answer.items():
        settled = run("check", name, *answers[label])
        assert sum(column(settled, "annual_demand")) == pytest.approx(total)
        assert settled["questions"] == []


def test_error_cells_are_errors(run):
    answer = run("solve", "five.csv", "--current", "today.csv", "--centers", "error_cells.xlsx")
    assert answer["exit"] == 2
    assert "Row 3: “opening_cost” is “#REF!”" in answer["err"]
    assert "Row 4: “opening_cost” is “#N/A”" in answer["err"]


def test_a_monthly_cost_is_a_running_cost():
    centers = mfa.read_centers(FOLDER / "center_monthly_cost.csv").value
    assert [center.running_cost for center in centers] == [12_000, 24_000, 36_000, 48_000, 60_000]


@pytest.mark.parametrize(
    ("name", "latitudes"),
    [
        ("postcodes_only.csv", [42.36, 41.77, 40.75, 39.97, 41.89]),
        ("town_and_zip_no_state.csv", [42.01, 41.66, 42.5, 42.49, 41.31, 41.6, 42.5]),
        ("zip_suffix_x_y.csv", OHIO),
        ("region_beats_state.csv", [39.8, 42.1, 43.66, 45.52, 32.46]),
    ],
)
def test_places_are_right_unaided(run, name, latitudes):
    answer = run("check", name)
    assert column(answer, "latitude") == pytest.approx(latitudes, abs=0.05)
    assert (answer["questions"], answer["problems"]) == ([], [])


def test_eastings_wait_for_their_grid(run):
    answer = run("check", "easting_northing.csv")
    assert answer["exit"] == 2
    (question,) = answer["questions"]
    assert question["answers"][0]["label"].startswith("British National Grid")
    first = run("check", "easting_northing.csv", *question["answers"][0]["arguments"])["branches"][
        0
    ]
    assert (first["latitude"], first["longitude"]) == pytest.approx((55.95, -3.19), abs=0.005)


@pytest.mark.parametrize(
    "name", ["distances_in_metres.csv", "header_metres.csv", "wide_matrix.csv"]
)
def test_distances_in_any_shape(run, name):
    answer = run("solve", "five.csv", "--current", "today.csv", "--distances", name)
    assert answer["baseline"]["transport_cost"] == pytest.approx(23_023.18, abs=0.01)
    assert answer["questions"] == []
    assert any("from metres" in note for note in answer["notes"]) == ("metres" in name)


def test_a_distance_below_the_straight_line_is_a_question_and_no_refusal(run):
    solve = ("solve", "five.csv", "--current", "today.csv", "--distances", "zero_distances.csv")
    answer = run(*solve)
    message, answers = only_question(answer)
    assert answer["exit"] == 0
    assert "rows 4 and 5 are shorter than the straight line" in message
    assert run(*solve, *answers["Use them as they are"])["questions"] == []
