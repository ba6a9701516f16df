"""Set up `.venv`, then run or test mfa. The Makefile, run.cmd and test.cmd all call this.

    python tasks.py run|test|check|lint [arguments for mfa or pytest]

It needs only the standard library, since it runs before anything is installed.
"""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")

OLDEST_PYTHON = (3, 11)
QUICK_TESTS = "not (browser or office or slow)"
# Each worker may hold a browser and a server.
MOST_WORKERS = 4
# The headless shell comes first, since it builds no window around each page.
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def run(arguments: list[str]) -> None:
    install("requirements.txt")
    module("mfa", *arguments)


def lint(arguments: list[str]) -> None:
    install("requirements.txt", "requirements-dev.txt")
    module("ruff", "check", ".", *arguments)
    module("ruff", "format", "--check", ".")
    module("mypy")
    call(str(PROGRAMS / "lint-imports"), "--no-cache", PYTHONPATH=str(ROOT))


def check(arguments: list[str]) -> None:
    lint([])
    pytest("-m", QUICK_TESTS, *arguments)


def test(arguments: list[str]) -> None:
    lint([])
    install_chromium()
    pytest(*arguments)


TASKS: dict[str, Callable[[list[str]], None]] = {
    task.__name__: task for task in (run, test, check, lint)
}


def install(*lists: str) -> None:
    """A copy of each list is kept once it is installed, so pip runs only after a change."""
    if not PYTHON.exists():
        create_environment()
    changed = [name for name in lists if not is_installed(name)]
    if not changed:
        return
    print("Installing into .venv. The first time takes a few minutes.", flush=True)
    # All together, so that one list cannot move a version that another has pinned.
    wanted = [word for name in lists for word in ("-r", name)]
    module("pip", "install", "--quiet", "--disable-pip-version-check", *wanted)
    for name in changed:
        shutil.copyfile(ROOT / name, ENVIRONMENT / name)


def is_installed(name: str) -> bool:
    copy = ENVIRONMENT / name
    return copy.is_file() and copy.read_bytes() == (ROOT / name).read_bytes()


def create_environment() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"mfa needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
            "Install a newer one, or name it in the variable PYTHON."
        )
    for copy in ENVIRONMENT.glob("requirements*.txt"):
        copy.unlink()
    try:
        call(sys.executable, "-m", "venv", str(ENVIRONMENT))
    except SystemExit:
        # Without its pip, the environment would pass for a finished one next time.
        PYTHON.unlink(missing_ok=True)
        raise


def install_chromium() -> None:
    """Any Chromium will do. Without one, the browser tests say that they did not run."""
    if os.environ.get("MFA_CHROMIUM") or any(map(shutil.which, CHROMIUMS)):
        return
    try:
        module("playwright", "install", "--only-shell", "chromium")
    except SystemExit:
        print("WARNING: Chromium could not be installed.", flush=True)


def pytest(*arguments: str) -> None:
    workers = min(usable_cores(), MOST_WORKERS)
    # Workers take neighbouring tests, which share fixtures, until one runs out.
    module("pytest", f"--numprocesses={workers}", "--dist=worksteal", *arguments)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def module(name: str, *arguments: str) -> None:
    call(str(PYTHON), "-m", name, *arguments)


def call(*command: str, **variables: str) -> None:
    """Ends the task with the command's status, if that is a failure."""
    with subprocess.Popen(command, cwd=ROOT, env={**os.environ, **variables}) as process:
        # A supervisor signals only this process, and Ctrl+C reaches both.
        earlier = signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        try:
            status = process.wait()
        finally:
            signal.signal(signal.SIGTERM, earlier)
    if status:
        # A signal comes back negative, and shells add it to 128.
        sys.exit(status if status > 0 else 128 - status)


def main(arguments: list[str]) -> None:
    if not arguments or arguments[0] not in TASKS:
        sys.exit(f"Name a task: {', '.join(TASKS)}.")
    try:
        TASKS[arguments[0]](arguments[1:])
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main(sys.argv[1:])
