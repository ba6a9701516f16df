"""Spread tours over the cycle, so that fewer vehicles do the same work at the same cost."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mfa.solve.routing import Tour


def levelled(tours: Sequence[Tour], periods: int) -> tuple[Tour, ...]:
    """Tours that share a branch shift round the cycle together, which keeps its visits even."""
    shifted: list[Tour] = []
    for center in sorted({tour.center for tour in tours}):
        own = [tour for tour in tours if tour.center == center]
        busy, spread = np.zeros(periods), []
        for group in sorted(_linked(own), key=len, reverse=True):
            needs = np.bincount([tour.period for tour in group], minlength=periods)
            options = [busy + np.roll(needs, shift) for shift in range(periods)]
            shift = min(range(periods), key=lambda s: (options[s].max(), options[s] @ options[s]))
            busy = options[shift]
            spread += [replace(tour, period=(tour.period + shift) % periods) for tour in group]
        as_routed = max(Counter(tour.period for tour in own).values())
        shifted += spread if busy.max() <= as_routed else own
    return tuple(shifted)


def _linked(tours: list[Tour]) -> list[list[Tour]]:
    visiting = defaultdict(list)
    for number, tour in enumerate(tours):
        for stop in tour.stops:
            visiting[stop].append(number)
    groups, seen = [], set()
    for first in range(len(tours)):
        group = [] if first in seen else [first]
        seen.add(first)
        for number in group:
            others = {other for stop in tours[number].stops for other in visiting.pop(stop, ())}
            group += sorted(others - seen)
            seen |= others
        groups += [[tours[number] for number in group]] if group else []
    return groups
