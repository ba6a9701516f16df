"""Readers for Cordeau's periodic routing files and Prodhon's location-routing files."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mfa.basics.arrays import Floats
from mfa.engines.routing import Instance


@dataclass(frozen=True)
class Case:
    name: str
    instance: Instance
    best_known: float


def cases(folder: Path, family: str) -> Iterator[Case]:
    read = {"pvrp": _periodic, "lrp": _location_routing}[family]
    with (folder / "optima.csv").open(encoding="utf-8", newline="") as table:
        rows = [row for row in csv.DictReader(table) if row["family"] == family]
    for row in rows:
        text = (folder / row["file"]).read_text(encoding="ascii")
        yield Case(row["instance"], read(text), float(row["value"]))


def _periodic(text: str) -> Instance:
    lines = [[float(word) for word in line.split()] for line in text.splitlines() if line.strip()]
    _, fleet, branches, days = map(int, lines[0])
    max_duration, capacity = lines[1]
    places = lines[1 + days : 2 + days + branches]
    distances = _distances(np.array([place[1:3] for place in places]))

    def pattern(mask: float) -> list[int]:
        return [day for day in range(days) if int(mask) >> (days - 1 - day) & 1]

    return Instance(
        periods=days,
        travel_cost=distances,
        travel_time=distances,
        service_time=[place[3] for place in places[1:]],
        loads=[place[4] for place in places[1:]],
        patterns=[[pattern(mask) for mask in place[7:]] for place in places[1:]],
        vehicle_capacity=capacity,
        fleet=fleet,
        max_duration=max_duration or None,
        must_open=True,
    )


def _location_routing(text: str) -> Instance:
    numbers = np.array(text.split(), dtype=float)
    n, m = map(int, numbers[:2])
    points, vehicle, capacities, loads, opening, rest = np.split(
        numbers[2:], np.cumsum([2 * (m + n), 1, m, n, m])
    )
    return Instance(
        periods=1,
        travel_cost=np.ceil(100 * _distances(points.reshape(-1, 2))),
        loads=loads,
        patterns=[[(0,)]] * n,
        vehicle_capacity=vehicle[0],
        tour_cost=rest[0],
        opening_cost=opening,
        center_capacity=capacities,
    )


def _distances(points: Floats) -> Floats:
    distances: Floats = np.linalg.norm(points[:, None] - points, axis=2)
    return distances
