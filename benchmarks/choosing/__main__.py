"""python -m benchmarks.choosing [SUITE ...] [--instances FOLDER]"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

from benchmarks.choosing import pooling, tables
from benchmarks.choosing.instances import (
    SCALE_CASE,
    TIGHT_CASES,
    TOWN_CASES,
    largest_towns,
    published,
    tightly_packed,
)

_DEFAULT_FOLDER = Path(__file__).resolve().parents[3] / "shared" / "benchmarks"
_PUBLISHED = {
    "pmed": tables.found_and_proven,
    "orlib_uncap": tables.found_and_proven,
    "holmberg": tables.against_plain_pulp,
    "pmedcap": tables.against_plain_pulp,
    "tsplib": tables.against_optima,
}
_SUITES = ("scale", "towns", "tight", "pooling", *_PUBLISHED)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.choosing")
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(_SUITES)}; all by default")
    parser.add_argument(
        "--instances",
        type=Path,
        default=_DEFAULT_FOLDER,
        help="the folder that holds optima.csv and a folder for each published set",
    )
    arguments = parser.parse_args()
    wanted = set(arguments.suites or _SUITES)
    if unknown := wanted.difference(_SUITES):
        parser.error(f"no suite is called {min(unknown)}; choose from {', '.join(_SUITES)}")
    if wanted & set(_PUBLISHED) and not (arguments.instances / "optima.csv").is_file():
        parser.error(f"{arguments.instances} holds no optima.csv; name a folder with --instances")
    for suite in filter(wanted.__contains__, _SUITES):
        print(f"\n### {suite}\n")
        for line in _table(suite, arguments.instances):
            print(line, flush=True)


def _table(suite: str, folder: Path) -> Iterator[str]:
    if suite == "scale":
        return tables.at_scale([largest_towns(*SCALE_CASE)])
    if suite == "towns":
        return tables.against_spopt(largest_towns(*case) for case in TOWN_CASES)
    if suite == "tight":
        return tables.against_the_whole_model(tightly_packed(*case) for case in TIGHT_CASES)
    if suite == "pooling":
        return pooling.tables()
    return _PUBLISHED[suite](published(folder, suite))


if __name__ == "__main__":
    main()
