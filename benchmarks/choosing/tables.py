"""One Markdown table for each kind of benchmark. Lines come as they are measured."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from statistics import geometric_mean

from benchmarks.choosing.instances import Instance
from benchmarks.choosing.measure import Measurement, measure
from benchmarks.choosing.peers import PeerResult, plain_pulp, run_peer, spopt_p_median
from benchmarks.markdown import header, row
from benchmarks.measuring import peak_megabytes

TIME_LIMIT = 60.0
FIND_LIMIT = 10.0
SCALE_LIMIT = 30.0
SPOPT_LIMIT = 150.0
_OURS = ("Instance", "Branches × candidates", "Open", "Cost", "Proven gap", "Seconds")


def against_spopt(instances: Iterable[Instance]) -> Iterator[str]:
    yield header(*_OURS, "spopt seconds", "Times faster", "Same optimum")
    ratios = []
    for instance in instances:
        ours, peer = measure(instance, TIME_LIMIT), run_peer(spopt_p_median, instance, SPOPT_LIMIT)
        ratios.append(peer.seconds / ours.seconds)
        if peer.finished and peer.cost is not None:
            same = (
                "yes" if abs(ours.cost - peer.cost) <= 1e-9 * peer.cost else f"no: {peer.cost:,.0f}"
            )
        else:
            same = "spopt did not finish"
        yield row(*_cells(ours), *_peer_cells(ours, peer), same)
    mean, least = geometric_mean(ratios), min(ratios)
    yield f"\nTimes faster: {mean:,.0f} in geometric mean, {least:,.0f} at least."


def against_optima(instances: Iterable[Instance]) -> Iterator[str]:
    yield header(*_OURS, "Above optimum")
    results = []
    for instance in instances:
        results.append(ours := measure(instance, TIME_LIMIT))
        yield row(*_cells(ours), _percent(ours.excess))
    yield f"\n{_summary(results)}"


def found_and_proven(instances: Iterable[Instance]) -> Iterator[str]:
    """A slow proof may hide a quick find, so such an instance runs again with the short limit."""
    yield header(*_OURS, f"Above optimum at {FIND_LIMIT:.0f} s")
    results, found = [], 0
    for instance in instances:
        results.append(ours := measure(instance, TIME_LIMIT))
        early = ours if ours.seconds <= FIND_LIMIT else measure(instance, FIND_LIMIT)
        found += early.excess == 0
        yield row(*_cells(ours), _percent(early.excess))
    yield f"\n{_summary(results)} Found within {FIND_LIMIT:.0f} s on {found}."


def against_plain_pulp(instances: Iterable[Instance]) -> Iterator[str]:
    yield header(*_OURS, "Above optimum", "Plain PuLP seconds", "Times faster")
    results, ratios = [], []
    for instance in instances:
        ours, peer = measure(instance, TIME_LIMIT), run_peer(plain_pulp, instance, TIME_LIMIT)
        results.append(ours)
        ratios.append(peer.seconds / ours.seconds)
        yield row(*_cells(ours), _percent(ours.excess), *_peer_cells(ours, peer))
    yield f"\n{_summary(results)} Times faster: {geometric_mean(ratios):.1f} in geometric mean."


def against_the_whole_model(instances: Iterable[Instance]) -> Iterator[str]:
    yield header(*_OURS, "HiGHS's plan above", "HiGHS's proven gap")
    for instance in instances:
        ours, peer = measure(instance, SCALE_LIMIT), run_peer(plain_pulp, instance, SCALE_LIMIT)
        if peer.cost is None or peer.gap is None:
            yield row(*_cells(ours), "no plan", "")
        else:
            yield row(*_cells(ours), f"{peer.cost / ours.cost - 1:+.2%}", f"{peer.gap:.1%}")


def at_scale(instances: Iterable[Instance]) -> Iterator[str]:
    """The peak is the whole process's, so this table must come before the others."""
    yield header(*_OURS, "Peak memory")
    for instance in instances:
        ours = measure(instance, SCALE_LIMIT)
        yield row(*_cells(ours), f"{peak_megabytes():,.0f} MB")


def _summary(results: list[Measurement]) -> str:
    return (
        f"Optimum on {sum(result.excess == 0 for result in results)} of {len(results)}, "
        f"proven on {sum(result.proven for result in results)}, "
        f"at worst {_percent(max(result.excess for result in results))} above."
    )


def _cells(ours: Measurement) -> tuple[str, ...]:
    centers, branches = ours.instance.costs.shape
    return (
        ours.instance.name,
        f"{branches:,} × {centers:,}",
        str(len(ours.location.open)),
        f"{ours.cost:,.0f}",
        "no plan" if ours.location.gap is None else _percent(ours.location.gap),
        f"{ours.seconds:.3f}" if ours.seconds < 1 else f"{ours.seconds:.1f}",
    )


def _peer_cells(ours: Measurement, peer: PeerResult) -> tuple[str, str]:
    over = "" if peer.finished else "> "
    ratio = peer.seconds / ours.seconds
    return f"{over}{peer.seconds:.2f}", f"{over if ours.proven else ''}{ratio:,.1f}"


def _percent(fraction: float) -> str:
    return f"{fraction:.3%}" if fraction else "0"
