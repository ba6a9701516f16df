"""Twenty readers of a view link dragging during a long solve, and memory as visitors pass."""

from __future__ import annotations

import argparse
import asyncio
import random
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing
from pathlib import Path

import numpy as np
import psutil
from streamlit.proto.WidgetStates_pb2 import WidgetState

import mfa
from benchmarks import driving, markdown
from benchmarks.lists import study_of
from benchmarks.visiting import Tab, opened
from mfa.costing.keeping import with_kept_legs
from mfa.storage.store import Store

VIEWERS, SECONDS, PAUSE = 20, 30, (2.0, 6.0)
WAVES, WAVE = 6, 60


async def _drag(tab: Tab, study: mfa.Study, generator: random.Random) -> float:
    center = generator.choice([each for each in study.centers if each.movable])
    north, east = (generator.uniform(-1, 1) for _ in range(2))
    started = time.perf_counter()
    await tab.drag(center.key, center.latitude + north, center.longitude + east)
    if not (tab.figures and tab.query.startswith("study=")):
        raise RuntimeError("A drag was not answered with figures and saved.")
    return time.perf_counter() - started


async def _keep_dragging(tab: Tab, study: mfa.Study, seed: int) -> list[float]:
    """By a timetable, so that a slow server is not spared any drags."""
    generator, waits, start = random.Random(seed), [], time.perf_counter()
    due = generator.uniform(0, PAUSE[1])
    while due < SECONDS:
        await asyncio.sleep(start + due - time.perf_counter())
        await _drag(tab, study, generator)
        waits.append(time.perf_counter() - start - due)
        due += generator.uniform(*PAUSE)
    return waits


@asynccontextmanager
async def _long_solve(server: driving.Server) -> AsyncIterator[None]:
    """Tours for the sample, which take every core that they are given."""
    async with opened(server.port, "", "Routes") as tab:
        limit = WidgetState(id=tab.keyed("route-seconds"), double_value=600)
        await tab.rerun(limit, WidgetState(id=tab.labelled("Plan tours"), trigger_value=True))

        async def watch() -> None:
            while True:
                await asyncio.sleep(0.4)
                await tab.rerun(fragment=tab.polling)

        watching = asyncio.create_task(watch())
        await asyncio.sleep(3)
        yield
        watching.cancel()
        if not (solvers := psutil.Process(server.process.pid).children(recursive=True)):
            raise RuntimeError("The solve ended before the drags did.")
        for solver in solvers:
            solver.kill()


async def _crowd(server: driving.Server, name: str, study: mfa.Study, query: str) -> str:
    async with AsyncExitStack() as stack:
        tabs = [await stack.enter_async_context(opened(server.port, query)) for _ in range(VIEWERS)]
        lone, generator = (
            await stack.enter_async_context(opened(server.port, query)),
            random.Random(0),
        )
        alone = [await _drag(lone, study, generator) for _ in range(10)]
        process = psutil.Process(server.process.pid)
        async with _long_solve(server):
            before = sum(process.cpu_times()[:2])
            each = await asyncio.gather(*(_keep_dragging(t, study, n) for n, t in enumerate(tabs)))
            spent = sum(process.cpu_times()[:2]) - before
    waits = np.concatenate(each)
    seconds = (np.median(alone), *np.quantile(waits, [0.5, 0.95, 1]), spent / waits.size)
    return markdown.row(name, waits.size, *(f"{1000 * value:,.0f} ms" for value in seconds))


async def _passing(server: driving.Server, study: mfa.Study, query: str) -> None:
    """Each opens the link, drags once, and leaves."""
    generator, sizes = random.Random(0), []
    for _ in range(WAVES):
        for _ in range(WAVE):
            async with opened(server.port, query) as tab:
                await _drag(tab, study, generator)
        sizes.append(f"{psutil.Process(server.process.pid).memory_info().rss / 1e6:,.0f} MB")
    print(markdown.header("Visitors so far", *(str(WAVE * (n + 1)) for n in range(WAVES))))
    print(markdown.row("Server memory", *sizes))


def _shared(folder: Path, name: str, study: mfa.Study) -> str:
    with closing(Store(folder / "studies.sqlite")) as store:
        store.save(name, study, 0)
        store.share(name)
        entry = store.entry(name)
    assert entry is not None
    return f"shared={entry.view_key}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--memory", action="store_true", help="measure that, and not the drags")
    memory, port = parser.parse_args().memory, driving.free_port()
    studies = {
        "The sample": mfa.sample_study(),
        "1,000 branches, by road": with_kept_legs(
            study_of(1_000).with_assumptions(distances="roads")
        ),
    }
    command = ["mfa", "--address", "127.0.0.1", "--port", str(port)]
    with (
        tempfile.TemporaryDirectory() as folder,
        driving.run_module(command, driving.ROOT, Path(folder), port) as server,
    ):
        queries = {name: _shared(Path(folder), name, study) for name, study in studies.items()}
        if memory:
            asyncio.run(_passing(server, studies["The sample"], queries["The sample"]))
            return
        titles = ("Drags", "One viewer, no solve", "Median", "95th percentile", "Slowest")
        print(markdown.header("Study", *titles, "Server CPU a drag"))
        for name, study in studies.items():
            print(asyncio.run(_crowd(server, name, study, queries[name])), flush=True)


if __name__ == "__main__":
    main()
