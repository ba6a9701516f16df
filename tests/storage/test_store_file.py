"""What is on the disk, as a backup or the next owner of the machine would find it."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import mfa
from mfa.storage.store import Store
from tests.cases import on_equator

SAVE_AND_WAIT = """
import pathlib, sys, mfa
from mfa.storage.store import Store

store, study = Store(pathlib.Path(sys.argv[1])), mfa.sample_study()
store.save("a", study.with_assumptions(fuel_per_km=9), store.save("a", study, 0))
print("saved", flush=True)
sys.stdin.read()
"""


@pytest.fixture
def store(tmp_path):
    with closing(Store(tmp_path / "data" / "studies.sqlite")) as opened:
        yield opened


def files_holding(store, text):
    return [file.name for file in store.path.parent.iterdir() if text in file.read_bytes()]


def confidential(longitude):
    return on_equator([1, 2], [mfa.Center("Secret site", 0, longitude)])


def test_after_sigterm_the_one_file_holds_the_last_save(store, tmp_path, sample):
    command = [sys.executable, "-c", SAVE_AND_WAIT, store.path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(mfa.__file__).parents[1], **pipes) as server:
        assert server.stdout.readline().strip() == b"saved"
        server.terminate()
        server.wait()
    with closing(Store(Path(shutil.copy(store.path, tmp_path)))) as backup:
        assert backup.load("a") == (sample.with_assumptions(fuel_per_km=9), 2)


def test_a_deleted_studys_names_are_in_no_file(store, sample):
    store.save("kept", sample, 0)
    for revision in range(3):
        store.save("gone", confidential(revision), revision)
    assert files_holding(store, b"Secret site")
    store.delete("gone")
    assert files_holding(store, b"Secret site") == []
    assert store.load("kept") == (sample, 1)


def test_a_backup_that_is_reading_does_not_stop_a_save(store, tmp_path):
    store.save("a", confidential(0), 0)
    with closing(sqlite3.connect(store.path, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM studies").fetchall()
        assert store.save("a", confidential(1), 1) == 2
    store.load("a")
    with closing(Store(Path(shutil.copy(store.path, tmp_path)))) as backup:
        assert backup.load("a") == (confidential(1), 2)
