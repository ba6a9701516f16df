"""Shared tours, from a study to its priced result."""

from collections import Counter
from dataclasses import replace

import pytest

import mfa
from mfa import Center, InputError, NoPlanError
from mfa.engines.routing import MAX_BRANCHES
from mfa.engines.watch import Watch
from mfa.investment.bridge import cost_bridge
from mfa.report.caveats import caveats
from mfa.report.money_charts import waterfall_chart
from mfa.report.routes import RouteReport
from mfa.report.story import story
from mfa.report.wording import opened_and_closed
from mfa.solve.route_plan import route_plan
from mfa.storage.study_file import study_bytes
from tests.cases import KM_PER_DEGREE, on_equator

A_DEGREE = 2 * KM_PER_DEGREE * 5.7
# Ten deliveries a year become one visit in each of ten cycles.
ONE_VISIT = {"periods_per_cycle": 2, "cycles_per_year": 10, "vehicle_capacity": 20_000}


def routed(study):
    return mfa.optimise(study, routes=True, time_limit=4)


def test_one_tour_replaces_three_trips_for_today_too():
    result = routed(on_equator([3, 4, 5], [2], **ONE_VISIT))
    assert result.plan.transport_cost == pytest.approx(10 * 3 * A_DEGREE)
    assert result.baseline.transport_cost == pytest.approx(10 * 5 * A_DEGREE)
    assert RouteReport(result, result.study.routes).direct[1] == pytest.approx(10 * 6 * A_DEGREE)
    steps = {"Shared tours": -10 * 7 * A_DEGREE, "Centers": -10 * 2 * A_DEGREE}
    assert cost_bridge(result).steps == pytest.approx(steps)
    unused = replace(result.study, routes=replace(result.study.routes, in_case=False))
    assert mfa.appraise(unused).plan.transport_cost == pytest.approx(10 * 6 * A_DEGREE)


def test_the_story_states_the_default_cycle_and_vehicle_and_admits_a_tie():
    result = routed(on_equator([3, 4, 5], [2]))
    sections = {section.topic: section for section in story(result)}
    stated = dict(sections["Assumptions"].listing.rows)
    assert (stated["Periods in a cycle"], stated["Cycles"]) == ("13 a cycle", "4 a year")
    assert stated["A truck holds"] == f"{result.study.routes.vehicle_capacity:,.0f} units"
    # On fixed tours, a share more fare and a share more demand cost the same.
    assert sections["What would change the decision"].title.startswith(
        "Freight price and demand matter most"
    )


def test_the_waterfall_states_the_centers_saving_after_their_running_cost():
    near = Center("Near", 0, 2, running_cost=5_000)
    result = routed(on_equator([3, 4, 5], [near], **ONE_VISIT))
    # Ten tours are two degrees shorter: 25,352, less 5,000.
    assert waterfall_chart(result).title.endswith("the centers net $20.4k")


def test_a_saving_priced_on_direct_trips_says_so():
    study = on_equator([1, 5], [Center("East", 0, 5, today=True), 2], **ONE_VISIT)
    study = study.changed(branches=replace(study.branches, served_by=["Today", "Today"]))
    (note,) = (note for note in caveats(routed(study)) if "among today's centers" in note)
    # Ten round trips of five degrees.
    assert note.startswith("On direct trips")
    assert "$63.4k" in note


def test_inventory_follows_the_rounded_lots():
    result = routed(on_equator([3], [2], periods_per_cycle=12, cycles_per_year=3))
    assert result.plan.inventory_cost == pytest.approx(9 * 30 + 0.1 * 60_000 / 9 / 2)
    first, second, third = sorted(tour.period for tour in result.study.routes.plan)
    assert (second - first, third - second) == (4, 4)
    assert "Whole visits" in cost_bridge(result).steps


def test_a_center_that_pays_on_direct_trips_does_not_on_tours():
    far = Center("Far", 0, 5, optional=True, opening_cost=90 * A_DEGREE)
    study = on_equator([5, 5, 5], [0, far], horizon_years=1, discount_rate=0, **ONE_VISIT)
    assert mfa.optimise(study).study.center("Far").open
    on_tours = routed(study).study
    assert not on_tours.center("Far").open
    assert opened_and_closed(study, on_tours).endswith("closes “Far”.")


def test_a_one_way_street_turns_the_tour():
    study = on_equator([3, 4], [2], **ONE_VISIT)
    table = b"from,to,km\nC0,b0,10\nC0,b1,10\nb0,b1,15\nb1,b0,2\n"
    result = routed(study.changed(roads=mfa.read_distances(table, study).value))
    (tour,) = mfa.summary(result)["routes"]["tours"]
    assert (tour["stops"], tour["km"]) == (["b1", "b0"], 22)


def test_a_lot_larger_than_a_vehicle_and_a_branch_without_demand():
    study = on_equator([3, 4], [2], demand=[60_000, 0], **ONE_VISIT | {"vehicle_capacity": 2_500})
    study = study.changed(branches=replace(study.branches, deliveries=[10, 0]))
    result = routed(study.with_assumptions(ordering="given"))
    assert sorted(mfa.table(result, "schedule")["Load (units)"]) == [1_000, 2_500, 2_500]
    assert result.plan.transport_cost == pytest.approx(10 * 3 * A_DEGREE)


def test_impossible_settings_name_the_branch_or_the_limit():
    with pytest.raises(NoPlanError, match="b1"):
        routed(on_equator([1, 9], [1], max_tour_hours=8))
    with pytest.raises(InputError, match=f"{MAX_BRANCHES:,} branches"):
        routed(on_equator([1] * (MAX_BRANCHES + 1), [1]))


def test_today_may_take_as_long_as_its_farthest_branch_needs():
    result = routed(on_equator([8, 9], [8], max_tour_hours=8, **ONE_VISIT))
    assert result.plan.transport_cost == pytest.approx(10 * A_DEGREE)
    assert result.baseline.transport_cost == pytest.approx(10 * 9 * A_DEGREE)
    # 18 degrees at 60 km/h.
    assert any("8 hours a tour, so its tours take up to 33.4." in note for note in caveats(result))


@pytest.mark.parametrize(("seconds_left", "warned"), [(60, True), (0, False)])
def test_a_search_stopped_early_says_that_the_saving_is_unsure(seconds_left, warned):
    direct = mfa.appraise(on_equator([3, 4, 5], [2], **ONE_VISIT))
    result = route_plan(direct, replace(Watch.lasting(seconds_left), stopped=lambda: True))
    assert any("stopped" in note for note in caveats(mfa.appraise(result.study))) == warned
    assert mfa.load_study(study_bytes(result.study)).routes.stopped == warned


@pytest.mark.slow
def test_the_samples_schedule_delivers_the_demand_for_less(sample):
    result = routed(sample)
    routes, delivered = mfa.summary(result)["routes"], Counter()
    for tour in routes["tours"]:
        assert sum(tour["loads"]) <= routes["vehicle_capacity"]
        delivered.update(dict(zip(tour["stops"], tour["loads"], strict=True)))
    yearly = [delivered[branch] * routes["cycles_per_year"] for branch in sample.branches.ids]
    assert yearly == pytest.approx(sample.branches.annual_demand)
    km = sum(tour["km"] for tour in routes["tours"]) * routes["cycles_per_year"]
    assert result.plan.transport_cost == pytest.approx(km * 5.7)
    assert result.plan.transport_cost <= RouteReport(result, result.study.routes).direct[1]


def test_luck_in_the_search_is_no_saving(sample):
    today = sample.center("Current center")
    twin = Center("Next door", today.latitude, today.longitude)
    result = mfa.optimise(sample.changed(centers=[today, twin]), routes=True, time_limit=0.3)
    assert len(result.study.routes.today) < len(sample.branches) / 2
    assert result.finance.annual_saving == pytest.approx(0, abs=0.01)
