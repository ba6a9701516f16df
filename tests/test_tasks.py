"""tasks.py on a made-up project. pip is replaced by a module that notes how it was called."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tasks

NOTES_ITS_CALL = """
import os, pathlib, sys
name = pathlib.Path(__file__).stem
with open("calls", "a") as calls:
    print(name, *sys.argv[1:], sep="|", file=calls)
sys.exit(3 if os.path.exists(name + ".fails") else 0)
"""


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "a folder"
    folder.mkdir()
    shutil.copy(tasks.__file__, folder)
    for name in ("pip", "mfa", "ruff", "pytest"):
        (folder / f"{name}.py").write_text(NOTES_ITS_CALL)
    for name in ("requirements.txt", "requirements-dev.txt"):
        (folder / name).write_text("one")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / ".venv"], check=True)
    return folder


def do(project, *arguments):
    calls = project / "calls"
    calls.write_text("")
    command = [sys.executable, project / "tasks.py", *arguments]
    status = subprocess.run(command, cwd=Path.home(), capture_output=True).returncode
    return status, [line.split("|") for line in calls.read_text().splitlines()]


def programs(outcome):
    return outcome[0], [call[0] for call in outcome[1]]


def test_it_installs_once_and_again_after_a_change(project):
    assert programs(do(project, "run")) == (0, ["pip", "mfa"])
    assert do(project, "run", "check", "my list.csv") == (0, [["mfa", "check", "my list.csv"]])
    (project / "requirements.txt").write_text("two")
    assert programs(do(project, "run")) == (0, ["pip", "mfa"])


def test_a_failed_install_stops_the_task_and_is_tried_again(project):
    (project / "pip.fails").touch()
    assert programs(do(project, "run")) == (3, ["pip"])
    (project / "pip.fails").unlink()
    assert programs(do(project, "run")) == (0, ["pip", "mfa"])


@pytest.mark.parametrize("task", ["test", "check"])
def test_a_linters_failure_fails_the_task(project, task):
    (project / "ruff.fails").touch()
    assert programs(do(project, task)) == (3, ["pip", "ruff"])


def test_only_the_quick_check_leaves_tests_out(monkeypatch):
    commands = []
    monkeypatch.setattr(tasks, "install", lambda *lists: None)
    monkeypatch.setattr(tasks, "call", lambda *command, **_: commands.append(command))
    tasks.main(["check"])
    assert commands[-1][-2:] == ("-m", "not (browser or office or slow)")
    tasks.main(["test"])
    assert commands[-1][2] == "pytest"
    assert "-m" not in commands[-1][3:]
