import json
from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go
import pytest

import mfa
from mfa.exports.plotly_charts import plotly_figure
from mfa.report import money_charts, network_charts
from mfa.report.caveats import caveats
from mfa.report.story import story
from mfa.report.tables import TABLES, csv_bytes
from mfa.report.wording import assumption_text
from mfa.study.units import Units, duration, percent, percent_at_least
from tests.cases import on_equator

CASES = [
    {},
    {"running_cost": 900_000},
    {"opening_cost": 0, "horizon_years": 1},
    {"fuel_per_km": 0, "wage_per_km": 0, "toll_per_km": 0},
    {"horizon_years": 100, "growth_rate": (1, -0.5), "discount_rate": 0, "center_capacity": 7e5},
]


@pytest.mark.parametrize("assumed", CASES)
def test_every_chart_is_valid_plotly_and_no_figure_is_nan(sample, assumed):
    result = mfa.appraise(sample.with_assumptions(**assumed))
    sections = story(result)
    charts = [section.chart for section in sections if section.chart]
    charts += [money_charts.future_value_chart(result), money_charts.savings_chart(result)]
    charts += [network_charts.coverage_chart(result), network_charts.load_chart(result)]
    for chart in charts:
        assert len(go.Figure(plotly_figure(chart).to_dict()).data) >= len(chart.series)
    assert " nan" not in repr(sections).lower()
    assert json.loads(json.dumps(mfa.summary(result), allow_nan=False))["status"]
    assert all(len(mfa.table(result, name)) for name in TABLES)


def test_the_break_even_window_shows_the_crossing(sample):
    result = mfa.appraise(sample)
    near, whole = (money_charts.break_even_chart(result, whole_horizon=w) for w in (False, True))
    assert (near.x_title, near.series[0].x[-1]) == ("Weeks from the decision", 10)
    assert (near.markers[0].x, near.markers[0].y) == pytest.approx((0.08738 * 52, 0), rel=1e-4)
    assert near.series[0].y[0] == -300_000
    assert near.markers[0].label == "Break-even: 5 weeks"
    assert (whole.x_title, whole.series[0].x[-1]) == ("Years from the decision", 15)


def test_the_verdict_admits_what_it_leaves_out(sample):
    assert "running the centers and getting goods to them" in caveats(mfa.appraise(sample))[0]
    priced = sample.with_assumptions(running_cost=1, inbound_per_unit_km=1e-4)
    priced = priced.changed(plants=[mfa.Plant("P", 19, -99)])
    assert not any("Not counted" in note for note in caveats(mfa.appraise(priced)))


def test_the_story_states_the_centers_own_figures():
    own = mfa.Center("Own", 0, 1, opening_cost=200_000, running_cost=60_000, capacity=90_000)
    result = mfa.appraise(on_equator([1, 5], [own, 5]))
    stated = dict(story(result)[-1].listing.rows)
    assert stated["Investment for each new center"] == "$50,000 to $200,000 (an example)"
    assert stated["Running cost of each center"] == "$0 to $60,000 a year (an example)"
    assert stated["Capacity of each new center"] == "90,000 units/year to no limit"
    assert "running 1 of the new centers" in caveats(result)[0]


@pytest.mark.parametrize(("capacity", "end"), [(6e4, "a year."), (5e4, "had the capacity.")])
def test_reassigning_today_heeds_capacity(capacity, end):
    east = mfa.Center("East", 0, 5, today=True, open=False, capacity=capacity)
    study = on_equator([1, 5], [east, 3])
    study = study.changed(branches=replace(study.branches, served_by=["Today", "Today"]))
    (note,) = (note for note in caveats(mfa.appraise(study)) if "Reassigning" in note)
    # Ten round trips of five degrees, at 5.70 a km.
    assert "$63.4k" in note
    assert note.endswith(end)


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers():
    frame = pd.DataFrame({"=Name": ["=1+1", "@@=x", "-5", "Mérida"], "Cost": [-1.5, 2, 3, 4]})
    assert csv_bytes(frame).decode("utf-8-sig").split() == [
        "'=Name,Cost", "'=1+1,-1.5", "'@@=x,2", "'-5,3", "Mérida,4",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("amount", "shown"),
    [
        (3_433_447, "$3.43M"),
        (999_600, "$1.00M"),
        (-52_340, "−$52.3k"),
        (0.001, "$0"),
        (5.7, "$5.70"),
    ],
)
def test_money(amount, shown):
    assert Units().money(amount) == shown


def test_other_units():
    assumed = mfa.Assumptions(currency="€", distance_unit="mi", max_distance_km=160.9344)
    assert assumption_text(assumed, "toll_per_km") == "€1.61 a mile"
    assert assumption_text(assumed, "max_distance_km") == "100 mi"
    assert [duration(years) for years in (0.01, 0.5, 3.33)] == ["4 days", "6 months", "3.3 years"]
    assert [percent(share) for share in (0.9999, 1, 0.00001)] == ["99.9%", "100%", "under 0.01%"]


def test_a_gap_is_rounded_up(sample):
    assert list(map(percent_at_least, (1e-7, 0.0014, 0.01201, 0.05))) == [
        "0.01%",
        "0.14%",
        "1.3%",
        "5%",
    ]
    result = mfa.appraise(sample)
    stopped = replace(result, status="feasible", bound=result.present_cost * (1 - 0.001401))
    assert "within 0.15% of the best possible" in mfa.summary(stopped)["standing"]
