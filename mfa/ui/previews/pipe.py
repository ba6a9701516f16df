"""What passes between the server and the worker."""

from __future__ import annotations

import pickle
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from mfa.basics.arrays import Ints
from mfa.study import Branches, Study

PARTS = ("grids", "towns")


class PreviewOrder(NamedTuple):
    """A visitor's files keep their names. The `turn` in them says which order they answer."""

    stem: Path
    turn: int
    study: Study
    assignment: Ints


def file_of(stem: Path, part: str) -> Path:
    return stem.with_name(f"{stem.name}-{part}.json")


@lru_cache(maxsize=4)
def _pickled(branches: Branches) -> bytes:
    return pickle.dumps(branches)


class OrderWriter(pickle.Pickler):
    """A long branch list is pickled once, and the worker gets the same object for it each time."""

    def persistent_id(self, value: Any) -> bytes | None:
        return _pickled(value) if isinstance(value, Branches) else None


_unpickled = lru_cache(maxsize=4)(pickle.loads)


class OrderReader(pickle.Unpickler):
    def persistent_load(self, pickled: bytes) -> Any:
        return _unpickled(pickled)
