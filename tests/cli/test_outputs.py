"""An output that cannot be written is refused before the solve."""

import errno
from importlib import import_module
from pathlib import Path

import pytest

import mfa
from mfa.cli import main


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        import_module("mfa.cli.solve"), "study_from", lambda *_: pytest.fail("It began the work.")
    )

    def refusal(*arguments):
        before = {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}
        assert main(["solve", "branches.csv", *arguments]) == 2
        assert {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()} == before
        return capsys.readouterr().err

    return refusal


def hold_as_windows_does(monkeypatch, held):
    """A file that Excel has open can be read, but neither written nor replaced."""
    held.write_bytes(b"last week's")
    real_open, real_replace = Path.open, Path.replace

    def deny(path):
        if Path(path).resolve() == held.resolve():
            raise PermissionError(errno.EACCES, "Permission denied")

    def open_(path, mode="r", *others, **options):
        if mode != "rb":
            deny(path)
        return real_open(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", open_)
    monkeypatch.setattr(Path, "replace", lambda path, to: deny(to) or real_replace(path, to))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("case.xlsx", ["--report", "new.pptx", "--report", "case.xlsx"]),
        ("centers_table.csv", ["--tables", "."]),
        ("schedule_table.csv", ["--tables", ".", "--routes"]),
    ],
)
def test_a_locked_file(refusal, monkeypatch, tmp_path, name, arguments):
    hold_as_windows_does(monkeypatch, tmp_path / name)
    message = refusal(*arguments)
    assert name in message
    assert "Close it if it is open in Excel" in message


@pytest.mark.parametrize("owner_file", ["~$case.xlsx", ".~lock.case.xlsx#"])
def test_a_file_that_is_open_where_nothing_is_locked(refusal, monkeypatch, owner_file):
    monkeypatch.setattr("mfa.storage.study_file._OPEN_FILES_ARE_LOCKED", False)
    for name in ("case.xlsx", owner_file):
        Path(name).touch()
    message = refusal("--report", "case.xlsx")
    assert "Close it" in message
    assert owner_file in message


def test_a_folder_in_the_way_or_missing(refusal):
    Path("case.xlsx").mkdir()
    assert "is a folder" in refusal("--report", "case.xlsx")
    assert "does not exist" in refusal("--save", "nowhere/best.mfa")


def test_a_file_opened_during_the_solve_is_left_whole(monkeypatch, tmp_path, sample):
    hold_as_windows_does(monkeypatch, tmp_path / "best.mfa")
    with pytest.raises(mfa.InputError, match="Close it if it is open"):
        mfa.save_study(sample, tmp_path / "best.mfa")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"last week's"]
