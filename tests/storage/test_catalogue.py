"""Whose studies are whose, view links, stored Undo, and stores of earlier releases."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

from mfa.cli import main
from mfa.storage import schema
from mfa.storage.store import STORED_UNDO_STEPS, ConflictError, Store, StoreError, default_path
from tests.cases import on_equator
from tests.storage.test_keeping_work import FIXTURES, full_study, fuller_study


@pytest.fixture
def store():
    with closing(Store(default_path())) as opened:
        yield opened


def install(fixture):
    default_path().parent.mkdir()
    return Path(shutil.copy(FIXTURES / fixture, default_path()))


def ask(path, query):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(query).fetchall()


def named(name, longitude=1):
    return replace(on_equator([longitude], [2]), name=name)


def save_schema_fixture(path):
    """Everything that schema 2 holds. Its fixture was saved by this."""
    with closing(Store(path)) as store:
        store.save("fixture", full_study(), 0, owner="ann")
        store.save("fixture", fuller_study(), 1, step="forward")
        store.share("fixture")


def test_each_owner_gets_their_own_newest_first(store):
    for study_id, owner in (("a", "ann"), ("b", "bob"), ("c", "ann"), ("d", None)):
        store.save(study_id, named(study_id.upper()), 0, owner=owner)
    assert [each.name for each in store.owned_by("ann")] == ["C", "A"]
    store.save("a", named("Changed by Bob"), 1, owner="bob")
    assert [each.name for each in store.owned_by("ann")] == ["Changed by Bob", "C"]
    assert [each.id for each in store.owned_by("bob")] == ["b"]
    assert store.owned_by("%") == []
    assert abs((store.entry("a").changed - datetime.now(UTC)).total_seconds()) < 600


def test_a_withdrawn_view_link_never_works_again(store):
    store.save("a", named("A"), 0)
    store.share("a")
    key = store.entry("a").view_key
    store.share("a")
    assert store.viewed_by(key).id == "a"
    assert (store.load(key), store.viewed_by("a")) == (None, None)
    store.withdraw("a")
    store.share("a")
    assert store.viewed_by(key) is None
    key = store.entry("a").view_key
    store.delete("a")
    assert store.viewed_by(key) is None


def test_undo_keeps_the_lists_that_it_needs_and_no_others(store):
    studies = [named("A", longitude) for longitude in range(STORED_UNDO_STEPS + 5)]
    for revision, study in enumerate(studies):
        latest = store.save("a", study, revision, step="forward")
    assert ask(store.path, "SELECT count(*) FROM parts") == [(STORED_UNDO_STEPS + 1,)]
    undone = []
    while earlier := store.step_before("a", latest):
        undone.append(earlier)
        latest = store.save("a", earlier, latest, step="back")
    assert undone == studies[-2:3:-1]
    assert ask(store.path, "SELECT count(*) FROM parts") == [(1,)]


def test_a_stale_tab_neither_takes_nor_adds_a_step(store):
    store.save("a", named("Two"), store.save("a", named("One"), 0), step="forward")
    assert store.step_before("a", 1) is None
    for step in ("forward", "back"):
        with pytest.raises(ConflictError):
            store.save("a", named("Stale"), 1, step=step)
        assert store.entry("a").undo_steps == 1


def test_a_released_store_is_migrated_and_its_study_goes_to_the_first_who_changes_it(store):
    assert ask(install("store_v1.sqlite"), "PRAGMA user_version") == [(1,)]
    (entry,) = store.everyones()
    assert (entry.id, entry.name, entry.owner, entry.view_key) == ("fixture", "B", None, None)
    assert store.load("fixture") == (full_study(), 1)
    store.save("fixture", named("Mine"), 1, owner="ann", step="forward")
    assert [each.name for each in store.owned_by("ann")] == ["Mine"]
    assert store.step_before("fixture", 2) == full_study()


def test_a_damaged_study_does_not_stop_the_migration(store):
    ask(install("store_v1.sqlite"), "INSERT INTO studies VALUES ('x', 1, datetime(), x'00')")
    assert {each.name for each in store.everyones()} == {"B", "Damaged study"}


def test_a_migration_that_fails_leaves_the_store_as_released(store, monkeypatch):
    def full_disk(*_):
        raise sqlite3.OperationalError("disk is full")

    path = install("store_v1.sqlite")
    tables = ask(path, "SELECT sql FROM sqlite_master")
    monkeypatch.setattr(schema, "decoded", full_disk)
    with pytest.raises(StoreError, match="disk is full"):
        store.load("fixture")
    assert ask(path, "SELECT sql FROM sqlite_master") == tables
    assert ask(path, "PRAGMA user_version") == [(1,)]


def test_schema_2_still_opens(store):
    path = install("store_schema2.sqlite")
    ((key,),) = ask(path, "SELECT view_key FROM catalogue")
    assert store.owned_by("ann") == [store.viewed_by(key)]
    assert store.load("fixture") == (fuller_study(), 2)
    assert store.step_before("fixture", 2) == full_study()


def test_a_change_of_the_tables_forces_a_new_schema_and_its_fixture(tmp_path):
    save_schema_fixture(tmp_path / "now.sqlite")
    fixture = shutil.copy(FIXTURES / f"store_schema{schema.SCHEMA_VERSION}.sqlite", tmp_path)
    query = "SELECT sql FROM sqlite_master"
    assert ask(tmp_path / "now.sqlite", query) == ask(fixture, query)


def test_the_command_lists_everyones_studies(store, capsys):
    assert main(["studies", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == []
    assert not store.path.exists()
    store.save("a", named("Süd\x1b[2J\n"), 0, owner="ann")
    store.save("b", named("North"), 0, owner="bob")
    main(["studies", "--json"])
    first, second = json.loads(capsys.readouterr().out)
    assert first == {"id": "b", "name": "North", "changed": first["changed"]}
    assert second["name"] == "Süd\x1b[2J\n"
    assert datetime.fromisoformat(first["changed"]).tzinfo == UTC
    main(["studies"])
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].endswith("  Süd [2J")
    assert lines[2].startswith("2 studies in ")


def test_the_command_refuses_a_newer_store(capsys):
    ask(install("store_v1.sqlite"), "PRAGMA user_version = 99")
    assert main(["studies"]) == 2
    assert "newer mfa" in capsys.readouterr().err


def test_a_backup_restores_and_overwrites_nothing(store, tmp_path, capsys):
    copy = tmp_path / "copy.sqlite"
    assert main(["studies", "--backup", str(copy)]) == 2
    store.save("a", named("A"), 0, owner="ann")
    assert main(["studies", "--backup", str(copy)]) == 0
    store.delete("a")
    assert main(["studies", "--backup", str(copy)]) == 2
    assert "Name a new file" in capsys.readouterr().err
    with closing(Store(copy)) as restored:
        assert [restored.load(each.id) for each in restored.owned_by("ann")] == [(named("A"), 1)]


def test_a_backup_before_an_upgrade_leaves_the_old_schema(tmp_path):
    path = install("store_v1.sqlite")
    assert main(["studies", "--backup", str(tmp_path / "copy.sqlite")]) == 0
    for each in (path, tmp_path / "copy.sqlite"):
        assert ask(each, "PRAGMA user_version") == [(1,)]
