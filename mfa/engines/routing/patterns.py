"""The periods of a cycle in which a branch may be visited."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from mfa.basics.errors import InputError

Pattern = tuple[int, ...]


@cache
def even_patterns(periods: int, visits: int) -> tuple[Pattern, ...]:
    """Every rotation of the most even spread: its gaps differ by one period at most."""
    if not 1 <= visits <= periods:
        raise InputError(
            f"A cycle of {periods} periods cannot hold {visits} visits. Give from 1 to {periods}."
        )
    spread = [visit * periods // visits for visit in range(visits)]
    rotations = {
        tuple(sorted((period + shift) % periods for period in spread)) for shift in range(periods)
    }
    return tuple(sorted(rotations))


def checked_patterns(
    patterns: Sequence[Sequence[Sequence[int]]], periods: int, names: Sequence[str]
) -> tuple[tuple[Pattern, ...], ...]:
    """Sorted and without repeats. Branches with the same choice share one tuple."""
    cycle = set(range(periods))

    @cache
    def tidy(choice: tuple[Pattern, ...]) -> tuple[Pattern, ...]:
        if not all(0 < len(cycle.intersection(p)) == len(p) == len(choice[0]) for p in choice):
            return ()
        return tuple(sorted({tuple(sorted(map(int, pattern))) for pattern in choice}))

    checked = tuple(tidy(tuple(map(tuple, choice))) for choice in patterns)
    if not all(checked):
        raise InputError(
            f"The visit patterns of {names[checked.index(())]} cannot be used. Give at least one, "
            f"all of one length, each with different periods from 0 to {periods - 1}."
        )
    return checked
