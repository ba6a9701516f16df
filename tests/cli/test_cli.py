import json

import pytest

from mfa.basics.resources import DATA_FOLDER
from mfa.cli import main
from mfa.reading.sample import SAMPLE_FOLDER
from tests.cases import KM_PER_DEGREE

SAMPLE = [
    SAMPLE_FOLDER / "branches.csv", "--demand-period", "two-weeks",
    "--current", SAMPLE_FOLDER / "current_center.csv",
]  # fmt: skip
PROPOSED = ["--centers", SAMPLE_FOLDER / "proposed_centers.csv"]
SMALL = ["b.csv", "--current", "today.csv"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "b.csv": "id,lat,lon,demand\n007,0,10,60000\nNA,0,11,60000\nx,0,19,60000\n",
        "bad.csv": "id,lat,lon,demand\na,0,10,5\nb,,11,5\n",
        "today.csv": "name,lat,lon\nOld,0,15\n",
        "new.csv": "name,lat,lon\nA,0,10\nB,0,11\nC,0,19\n",
        "status.csv": "name,lat,lon,status,capacity\nA,0,10,open,\nB,0,11,closed,\n"
        "C,0,19,optional,60000\nOld,0,15,optional,\n",
        "doubt.csv": "id;lat;lon;demand\na;0.5;10.5;1.200\nb;0.6;11.5;800\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and out else out, err

    return run


def opened(answer):
    return [center["name"] for center in answer["plan"]["centers"] if center["open"]]


def test_solve_prints_the_documented_keys(run):
    status, answer, err = run("solve", *SAMPLE, *PROPOSED, "--json")
    assert (status, err, answer["status"], answer["gap"]) == (0, "", "optimal", 0)
    assert answer["baseline"]["transport_cost"] == pytest.approx(6_056_844.51)
    assert answer["plan"]["annual_cost"] == pytest.approx(2_623_397.31 + 54_864.16)
    assert answer["plan"]["assignment"]["1"] == "Center 4"
    assert len(answer["plan"]["centers"]) == 6
    finance = answer["finance"]
    assert finance["cost_of_delay"][0] == {"years": 1, "cost": pytest.approx(3_114_497.45)}
    assert finance["future_value"][1]["investment"] == pytest.approx(322_500)
    assert len(finance["future_value"]) == 16


def test_solve_in_words(run):
    assert run("solve", *SAMPLE, *PROPOSED)[1].startswith("These 6 centers save $3.43M a year")


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ([], ["Old"]),
        (["--centers", "new.csv", "--open", 1], ["B"]),
        (["--centers", "new.csv", "--open", 1, "--pin", "007=C"], ["C"]),
        (["--centers", "new.csv", "--open", "auto"], ["A", "B", "C"]),
        (["--centers", "status.csv"], ["A", "C"]),
        (["--centers", "status.csv", "--set", "opening_cost=1e7"], ["Old", "A"]),
        (["--open", 1], ["NA"]),
        (["--place", 2], ["Center 1", "Center 2"]),
    ],
)
def test_which_centers_open(run, flags, names):
    assert opened(run("solve", *SMALL, *flags, "--json")[1]) == names


def test_set_takes_rates_by_year(run):
    flags = ["--set", "growth_rate=0.05,0.06", "--set", "horizon_years=3", "--set", "toll_per_km=0"]
    answer = run("solve", *SMALL, "--centers", "new.csv", *flags, "--json")[1]
    assert answer["baseline"]["transport_cost"] == pytest.approx(20 * 13 * KM_PER_DEGREE * 4.7)
    assert answer["finance"]["future_value"][3]["investment"] == pytest.approx(
        150e3 * 1.05 * 1.06**2
    )


@pytest.mark.parametrize("flags", [["--place", 2], ["--open", 2, "--routes", "--time-limit", 3]])
def test_a_saved_study_gives_the_same_answer(run, flags):
    first = run("solve", *SMALL, *flags, "--json", "--save", "kept")[1]
    again = run("solve", "kept", "--json")[1]
    assert {**first, "notes": None} == {**again, "notes": None}


def test_outputs(run, tmp_path):
    flags = ["--tables", "out", "--lp", "m.lp", "--report", "r.xlsx", "--curve", 3, "--open", 2]
    answer = run("solve", *SMALL, "--centers", "new.csv", *flags, "--json")[1]
    assert [point["count"] for point in answer["cost_by_count"]] == [1, 2, 3]
    assert "007" in (tmp_path / "out" / "allocation_table.csv").read_text("utf-8")
    assert "Minimize" in (tmp_path / "m.lp").read_text()
    assert (tmp_path / "r.xlsx").read_bytes().startswith(b"PK")


def test_check_lists_bad_rows_and_solve_refuses_them(run):
    status, answer, _ = run("check", "bad.csv", "--json")
    assert (status, [branch["id"] for branch in answer["branches"]]) == (0, ["a"])
    assert [(p["row"], p["column"]) for p in answer["problems"]] == [(3, "lat")]
    assert answer["columns"] == {
        "id": "id",
        "latitude": "lat",
        "longitude": "lon",
        "demand": "demand",
    }
    status, out, err = run("solve", "bad.csv", "--current", "today.csv", "--json")
    assert (status, out) == (2, "")
    assert "Row 3" in err
    assert "--skip-bad-rows" in err
    skipped = run("solve", "bad.csv", "--current", "today.csv", "--skip-bad-rows", "--json")[1]
    assert "Branches: Skipped 1 row: 3." in skipped["notes"]


def test_a_question_names_the_flag_that_answers_it(run):
    status, _, err = run("check", "doubt.csv")
    assert (status, "It is 1200: --decimal comma" in err) == (2, True)
    answer = run("check", "doubt.csv", "--decimal", "comma", "--json")[1]
    assert answer["branches"][0]["annual_demand"] == 1_200


@pytest.mark.parametrize(
    ("arguments", "status", "reason"),
    [
        (["check", "missing.csv"], 2, "cannot be opened"),
        (["check", "b.csv", "--column", "demand=Sales"], 2, "no column “Sales”"),
        (["solve", "b.csv"], 2, "--current"),
        (["solve", *SMALL, "--set", "holding_cost=0"], 2, "holding_cost"),
        (["solve", *SMALL, "--set", "fuel_per_km=cheap"], 2, "not “cheap”"),
        (["solve", *SMALL, "--centers", "new.csv", "--open", 4], 2, "Ask for 1 to 3"),
        (["solve", *SMALL, "--time-limit", 0], 2, "time limit"),
        (["solve", *SMALL, "--report", "r.pdf"], 2, ".pptx"),
        (["solve", *SMALL, "--save", "b.csv"], 2, "one of the inputs"),
        (["solve", *SMALL, "--set", "max_distance_km=100"], 3, "“007” is 556 km"),
        (["solve", *SAMPLE, "--open", 6, "--full-model", "--time-limit", 1e-6], 4, "more time"),
    ],
)
def test_exit_status_and_reason(run, arguments, status, reason):
    ended, out, err = run(*arguments)
    assert (ended, out) == (status, "")
    assert reason in err


def test_a_saved_study_keeps_its_count_and_its_tours_when_solved_again(run):
    designed = ["--centers", "new.csv", "--open", "1", "--routes", "--time-limit", "3"]
    assert run("solve", *SMALL, *designed, "--save", "one.mfa")[0] == 0
    _, answer, _ = run("solve", "one.mfa", "--set", "opening_cost=1", "--time-limit", "3", "--json")
    assert len(opened(answer)) == 1
    assert answer["routes"]["tours"]


def test_new_centers_that_run_for_free_are_pointed_out(run, tmp_path):
    (tmp_path / "today.csv").write_text("name,lat,lon,running_cost\nOld,0,15,500000\n")
    _, answer, _ = run("solve", *SMALL, "--centers", "new.csv", "--json")
    assert "Not counted: running the new centers" in " ".join(answer["notes"])


def test_recommend_says_what_it_lacks_until_it_is_given(capsys):
    folder = DATA_FOLDER / "sample"
    files = [str(folder / "branches.csv"), "--current", str(folder / "current_center.csv")]
    command = ["solve", *files, "--centers", str(folder / "proposed_centers.csv"), "--recommend"]
    known = {
        "fuel_per_km": 3.5, "wage_per_km": 1.2, "toll_per_km": 1, "ordering": "given",
        "deliveries_per_year": 12, "running_cost": 3e5, "opening_cost": 9e5,
        "inbound_per_unit_km": 0,
    }  # fmt: skip
    told = []
    for settings in ([], [f"--set={name}={value}" for name, value in known.items()]):
        assert main([*command, *settings, "--json"]) == 0
        told.append(json.loads(capsys.readouterr().out))
    assert [each["recommendation"] for each in told] == ["incomplete", "go"]
    assert {"fuel_per_km", "holding_cost", "running_cost"} <= set(told[0]["example_values"])
    assert set(told[1]["example_values"]).isdisjoint(known)
    assert [center["today"] for center in told[1]["plan"]["centers"]].count(True) == 1
