"""Start a dashboard and drive it in Chromium. The browser tests use this too."""

from __future__ import annotations

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Locator, Page, Playwright

from tasks import CHROMIUMS

ROOT = Path(__file__).resolve().parents[1]
_FLAGS = [
    # WebGL in software, so that no graphics card is needed.
    "--disable-gpu",
    "--enable-unsafe-swiftshader",
    # Nothing leaves the machine. Intercepting requests instead would turn off the page's cache.
    "--disable-background-networking",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    # With a driver attached, V8 would parse Plotly and deck.gl again for each stack trace.
    "--js-flags=--no-enable-lazy-source-positions",
]


def launch_chromium(playwright: Playwright) -> Browser:
    """MFA_CHROMIUM, or the one on the PATH, or else Playwright's own."""
    on_path = filter(None, map(shutil.which, CHROMIUMS))
    path = os.environ.get("MFA_CHROMIUM") or next(on_path, None)
    return playwright.chromium.launch(executable_path=path, args=_FLAGS)


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[bytes]
    port: int

    @property
    def url(self) -> str:
        return f"http://localhost:{self.port}"

    def memory(self) -> int:
        """In bytes, with the processes that it has started."""
        own = psutil.Process(self.process.pid)
        return sum(each.memory_info().rss for each in (own, *own.children()))


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def serve(
    data_folder: Path, script: Path = ROOT / "app.py", port: int = 0
) -> AbstractContextManager[Server]:
    port = port or free_port()
    arguments = ["streamlit", "run", str(script), f"--server.port={port}", "--server.headless=true"]
    return run_module(arguments, ROOT, data_folder, port)


@contextmanager
def run_module(
    arguments: list[str], folder: Path, data_folder: Path, port: int
) -> Iterator[Server]:
    command = [sys.executable, "-m", *arguments]
    environment = {**os.environ, "MFA_DATA_DIR": str(data_folder)}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL
    ) as process:
        try:
            while not _listening(port):
                if process.poll() is not None:
                    raise RuntimeError("The dashboard did not start.")
                time.sleep(0.1)
            yield Server(process, port)
        finally:
            process.kill()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def handle(page: Page, name: str) -> Locator:
    escaped = name.replace("\\", "\\\\").replace('"', '\\"')
    return page.locator(f'[data-center="{escaped}"]')


def middle(element: Locator) -> tuple[float, float]:
    box = element.bounding_box()
    assert box is not None
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page: Page, name: str, right: float, down: float, *, release: bool = True) -> None:
    x, y = middle(handle(page, name))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=3)
    if release:
        page.mouse.up()


def await_estimates(page: Page) -> None:
    """Until the map has the grids and the towns of the plan that it shows."""
    page.wait_for_selector('[data-estimates="towns"]')


def settle(page: Page) -> None:
    """Wait until the script has been idle for a moment."""
    page.wait_for_function(
        """() => {
            const app = document.querySelector('[data-testid="stApp"]');
            const idle = app?.dataset.testScriptState === 'notRunning'
                && !document.querySelector('[data-testid="stSkeleton"]');
            window.idleSince = idle ? window.idleSince ?? performance.now() : undefined;
            const settled = idle && performance.now() - window.idleSince > 350;
            if (settled) window.idleSince = undefined;
            return settled;
        }""",
        polling=30,
    )
