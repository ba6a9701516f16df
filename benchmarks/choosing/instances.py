"""Benchmark problems: the published sets, and real towns."""

from __future__ import annotations

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mfa.basics.arrays import Floats
from mfa.basics.sphere import great_circle_km, unit_vectors
from mfa.geography.towns import towns

# Country, branches, candidates and centers to open.
TOWN_CASES = (
    ("MX", 200, 80, 6),
    ("ES", 300, 100, 8),
    ("JP", 400, 200, 12),
    ("GB", 500, 100, 5),
    ("FR", 600, 150, 10),
    ("BR", 800, 120, 15),
    ("DE", 1_000, 100, 10),
    ("IN", 1_500, 100, 20),
    ("IT", 2_000, 80, 8),
    ("US", 2_000, 200, 15),
)
SCALE_CASE = ("US", 10_000, 1_000, 25)
TIGHT_CASES = (
    *((country, 200, 200, 6) for country in ("PL", "TR", "ZA", "VN", "CO", "SE")),
    *((country, 1_500, 150, 12) for country in ("RO", "CA", "PH", "UA", "AU", "AR")),
)
_SPARE_CAPACITY = 1.08


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    costs: Floats
    optimum: float | None = None
    open_count: int | None = None
    fixed_costs: Floats | None = None
    loads: Floats | None = None
    capacities: Floats | None = None


def largest_towns(country: str, branches: int, candidates: int, open_count: int) -> Instance:
    """A country's largest towns are the branches, and the largest of those the candidates.

    A pair costs km times thousands of people.
    """
    table = towns()[towns()["country"] == country].head(branches)
    points = unit_vectors(table["latitude"], table["longitude"])
    km = np.array([great_circle_km(site, points) for site in points.T[:candidates]])
    people = table["population"].to_numpy().clip(min=1)
    return Instance(country, km * people / 1_000, open_count=open_count, loads=people / 1_000)


def tightly_packed(country: str, branches: int, candidates: int, open_count: int) -> Instance:
    """The same towns, with uneven fractional loads and little spare capacity.

    A load is the root of the town's people, since a capital's would not fit in one center, times a
    random factor.
    """
    plain = largest_towns(country, branches, candidates, open_count)
    assert plain.loads is not None
    loads = np.sqrt(plain.loads) * np.random.default_rng(0).lognormal(0, 0.6, plain.loads.size)
    each = _SPARE_CAPACITY * loads.sum() / open_count
    costs = plain.costs / plain.loads * loads
    return replace(plain, costs=costs, loads=loads, capacities=np.full(candidates, each))


def published(folder: Path, family: str) -> Iterator[Instance]:
    """Every instance of a family that the folder's optima.csv lists."""
    labels = (family, f"{family}_pmedian")
    with (folder / "optima.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["family"] in labels]
    for row in rows:
        count = int(row["p"]) if row["p"] else None
        yield _READERS[family](folder / family, row["instance"], float(row["value"]), count)


def _words(path: Path) -> list[str]:
    return path.read_text(encoding="latin-1").replace("\0", " ").split()


def _floored_distances(points: Floats) -> Floats:
    x, y = points.T
    distances: Floats = np.floor(np.sqrt((x - x[:, None]) ** 2 + (y - y[:, None]) ** 2))
    return distances


def _pmed(folder: Path, name: str, optimum: float, count: int | None) -> Instance:
    (nodes, _, _), *edges = np.array(_words(folder / f"{name}.txt"), dtype=int).reshape(-1, 3)
    paths = np.full((nodes, nodes), np.inf)
    for start, end, length in edges:  # Edges repeat, and the last one counts.
        paths[start - 1, end - 1] = paths[end - 1, start - 1] = length
    np.fill_diagonal(paths, 0.0)
    for via in range(nodes):
        np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
    return Instance(name, paths, optimum, count)


def _orlib_uncap(folder: Path, name: str, optimum: float, count: int | None) -> Instance:
    words = _words(folder / f"{name}.txt")
    sites, customers = int(words[0]), int(words[1])
    fixed_costs = np.array(words[3 : 2 + 2 * sites : 2], dtype=float)
    rows = np.array(words[2 + 2 * sites :], dtype=float).reshape(customers, sites + 1)
    return Instance(name, rows[:, 1:].T, optimum, count, fixed_costs)


def _holmberg(folder: Path, name: str, optimum: float, count: int | None) -> Instance:
    words = _words(folder / name)
    sites, customers = int(words[0]), int(words[1])
    ends = np.cumsum([2 * sites, customers, sites * customers])
    pairs, loads, costs = np.split(np.array(words[2 : 2 + ends[-1]], dtype=float), ends[:-1])
    return Instance(name, costs.reshape(sites, -1), optimum, count, pairs[1::2], loads, pairs[::2])


def _pmedcap(folder: Path, name: str, optimum: float, count: int | None) -> Instance:
    file, number = name.split("_")
    rest = np.array(_words(folder / f"{file}.txt")[1:], dtype=float)
    for _ in range(int(number)):
        size, capacity = int(rest[2]), rest[4]
        rows, rest = rest[5 : 5 + 4 * size].reshape(size, 4), rest[5 + 4 * size :]
    costs = _floored_distances(rows[:, 1:3])
    return Instance(name, costs, optimum, count, None, rows[:, 3], np.full(size, capacity))


def _tsplib(folder: Path, name: str, optimum: float, count: int | None) -> Instance:
    words = [word for word in _words(folder / f"{name}.tsp") if word != "EOF"]
    rows = np.array(words[words.index("NODE_COORD_SECTION") + 1 :], dtype=float).reshape(-1, 3)
    return Instance(name, _floored_distances(rows[:, 1:]), optimum, count)


_READERS: dict[str, Callable[[Path, str, float, int | None], Instance]] = {
    "pmed": _pmed,
    "orlib_uncap": _orlib_uncap,
    "holmberg": _holmberg,
    "pmedcap": _pmedcap,
    "tsplib": _tsplib,
}
