"""The readers as the Python interface offers them: a file in, a reading out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mfa.basics.errors import InputError
from mfa.reading.branches import branches_in
from mfa.reading.center_list import centers_in
from mfa.reading.distance_table import distances_in
from mfa.reading.findings import Reading
from mfa.reading.formats import File, load_document
from mfa.reading.options import ReadOptions
from mfa.study import Branches, Center, RoadDistances, Study


def read_branches(file: File, *, skip_bad_rows: bool = False, **options: Any) -> Reading[Branches]:
    """Read a path or bytes. The options, such as `demand_period`, are in docs/files.md."""
    chosen = ReadOptions(**options)
    with _naming(file):
        reading = branches_in(load_document(file, chosen), chosen)
        return reading if skip_bad_rows else reading.whole()


def read_centers(
    file: File, *, today: bool = False, skip_bad_rows: bool = False, **options: Any
) -> Reading[tuple[Center, ...]]:
    """Read proposed centers, or the centers that run `today`."""
    chosen = ReadOptions(**options)
    with _naming(file):
        reading = centers_in(load_document(file, chosen), chosen, today=today)
        return reading if skip_bad_rows else reading.whole()


def read_plants(
    file: File, *, skip_bad_rows: bool = False, **options: Any
) -> Reading[tuple[Center, ...]]:
    chosen = ReadOptions(**options)
    with _naming(file):
        reading = centers_in(load_document(file, chosen), chosen, today=False, plants=True)
        return reading if skip_bad_rows else reading.whole()


def read_distances(
    file: File, study: Study, *, skip_bad_rows: bool = False, **options: Any
) -> Reading[RoadDistances]:
    """Read a table of `from`, `to`, `km` and `minutes` for this study's centers and branches."""
    chosen = ReadOptions(**options)
    with _naming(file):
        reading = distances_in(load_document(file, chosen), chosen, study)
        return reading if skip_bad_rows else reading.whole()


@contextmanager
def _naming(file: File) -> Iterator[None]:
    """With several files in play, an error has to say which one it is about."""
    try:
        yield
    except InputError as error:
        if not isinstance(file, bytes) and Path(file).is_file():
            error.args = (f"{Path(file).name}: {error}",)
        raise
