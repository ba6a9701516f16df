import json
import subprocess
import sys
import time

import numpy as np
import pytest

import mfa
from benchmarks.driving import ROOT
from mfa.ui.previews.pipe import OrderWriter, PreviewOrder, file_of
from mfa.ui.previews.worker import Lane


def order_for(study, stem, turn=1):
    return PreviewOrder(stem, turn, study, mfa.appraise(study).plan.assignment)


def lane_with(*orders, replaced=False):
    lane = Lane()
    for order in orders:
        lane.add(order, {order.stem: order.turn + replaced})
    return lane


def test_the_table_of_paybacks_agrees_with_a_drop(sample, tmp_path):
    dear = {"opening_cost": 1e6, "opening_cost_per_unit": 2, "tax_rate": 0.25, "build_months": 6}
    study = sample.with_center("Current center", open=True).with_assumptions(**dear)
    lane_with(order_for(study, tmp_path / "a")).step()
    table = json.loads(file_of(tmp_path / "a", "grids").read_text())["paybacks"]
    exact = mfa.appraise(study.with_center("Center 2", latitude=19.4, longitude=-98.3))
    paces = np.reshape(table["paces"], (len(table["shares"]), -1))
    by_share = [np.interp(exact.finance.annual_saving, table["savings"], row) for row in paces]
    pace = np.interp(1 - exact.plan.loads[0] / exact.plan.loads.sum(), table["shares"], by_share)
    assert 1 / pace == pytest.approx(exact.finance.break_even_years, rel=0.01)


def test_an_order_that_has_been_replaced_writes_nothing(sample, tmp_path):
    lane_with(order_for(sample, tmp_path / "a"), replaced=True).step()
    assert list(tmp_path.iterdir()) == []


def test_everyones_grids_come_before_anyones_towns(sample, tmp_path):
    lane, written = lane_with(*(order_for(sample, tmp_path / name) for name in "ab")), []
    for _ in range(3):
        lane.step()
        written += {file.stem for file in tmp_path.iterdir()}.difference(written)
    assert written == ["a-grids", "b-grids", "a-towns"]


def test_one_orders_fault_does_not_stop_the_next(sample, tmp_path):
    faulty = order_for(sample, tmp_path / "a")._replace(assignment=np.array([99]))
    lane = lane_with(faulty, order_for(sample, tmp_path / "b"))
    lane.step()
    lane.step()
    first, second = (json.loads(file_of(tmp_path / name, "grids").read_text()) for name in "ab")
    assert first["failed"]
    assert second["done"]


@pytest.mark.slow
def test_the_worker_answers_and_leaves_nothing_when_the_server_ends(sample, tmp_path):
    (folder := tmp_path / "previews").mkdir()
    script = f"from mfa.ui.previews.worker import work; work({str(folder)!r})"
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, cwd=ROOT
    ) as worker:
        OrderWriter(worker.stdin).dump(order_for(sample, folder / "a", 7))
        worker.stdin.flush()
        deadline = time.monotonic() + 120
        while not file_of(folder / "a", "grids").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        content = json.loads(file_of(folder / "a", "grids").read_text())
    assert (content["turn"], len(content["centers"])) == (7, 6)
    assert not folder.exists()
