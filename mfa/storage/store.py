"""Where studies save themselves: one SQLite file in the user's data folder."""

from __future__ import annotations

import json
import os
import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from platformdirs import user_data_path

from mfa.storage import schema, study_format
from mfa.study import Study

STORED_UNDO_STEPS = 20
# What a save does to the steps that Undo can take: one more, no change, or one fewer.
Step = Literal["forward", "none", "back"]


class StoreError(Exception):
    """The store cannot be read or written."""


class ConflictError(Exception):
    """The study was changed or deleted since this revision was read."""


@dataclass(frozen=True)
class Entry:
    """What the store knows of a study without opening it."""

    id: str
    name: str
    changed: datetime
    owner: str | None
    # The key of its view link, while it has one.
    view_key: str | None
    undo_steps: int


def default_path() -> Path:
    folder = os.environ.get("MFA_DATA_DIR") or user_data_path("mfa", appauthor=False)
    return Path(folder) / "studies.sqlite"


def new_id() -> str:
    """128 random bits: a link cannot be guessed."""
    return secrets.token_hex(16)


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._connection: sqlite3.Connection | None = None
        self._lock = threading.Lock()

    def load(self, study_id: str) -> tuple[Study, int] | None:
        """The study and its revision, or None if there is no such study."""
        with self._transaction("DEFERRED") as database:
            query = "SELECT manifest, revision FROM studies WHERE id = ?"
            found = database.execute(query, [study_id]).fetchone()
            return (schema.decoded(database, study_id, found[0]), found[1]) if found else None

    def step_before(self, study_id: str, revision: int) -> Study | None:
        """What Undo goes back to. None if there is nothing, or that revision has been replaced."""
        query = """SELECT step.manifest FROM undo_steps AS step JOIN studies ON id = study
            WHERE id = ? AND studies.revision = ? ORDER BY step.revision DESC LIMIT 1"""
        with self._transaction("DEFERRED") as database:
            found = database.execute(query, [study_id, revision]).fetchone()
            return schema.decoded(database, study_id, found[0]) if found else None

    def save(
        self,
        study_id: str,
        study: Study,
        revision: int,
        *,
        owner: str | None = None,
        step: Step = "none",
    ) -> int:
        """Replace that revision (0 for a new study), and return the next.

        A study that has an owner keeps them.
        """
        manifest, parts = study_format.encode(study)
        values = {"id": study_id, "revision": revision, "manifest": manifest, "owner": owner}
        values |= {"name": study.title, "now": f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S.%f}"}
        statement = (
            "UPDATE studies SET revision = :revision + 1, saved_at = :now, "
            "manifest = :manifest WHERE id = :id AND revision = :revision"
            if revision
            else "INSERT OR IGNORE INTO studies VALUES (:id, 1, :now, :manifest)"
        )
        with self._transaction("IMMEDIATE") as database:
            rows = database.execute("SELECT name FROM parts WHERE study = ?", [study_id])
            stored = {name for (name,) in rows}
            remembered = _take_step(database, study_id, step, stored)
            if not database.execute(statement, values).rowcount:
                raise ConflictError
            database.execute(
                """INSERT INTO catalogue (study, name, owner) VALUES (:id, :name, :owner)
                ON CONFLICT (study) DO UPDATE SET name = :name, owner = coalesce(owner, :owner)""",
                values,
            )
            # A drag leaves the long lists as they are, so it writes only the manifest.
            for name in stored - set(parts) - remembered:
                database.execute("DELETE FROM parts WHERE study = ? AND name = ?", [study_id, name])
            for name in set(parts) - stored:
                content = study_format.encode_part(parts[name])
                database.execute("INSERT INTO parts VALUES (?, ?, ?)", [study_id, name, content])
        return revision + 1

    def entry(self, study_id: str) -> Entry | None:
        return next(iter(self._entries("id = ?", study_id)), None)

    def viewed_by(self, view_key: str) -> Entry | None:
        return next(iter(self._entries("view_key = ?", view_key)), None)

    def owned_by(self, owner: str) -> list[Entry]:
        """Newest first."""
        return self._entries("owner = ?", owner)

    def everyones(self) -> list[Entry]:
        """For whoever runs the machine, and never for a page."""
        return self._entries("TRUE")

    def _entries(self, condition: str, *values: str) -> list[Entry]:
        query = f"""SELECT id, name, saved_at, owner, view_key,
                (SELECT count(*) FROM undo_steps WHERE undo_steps.study = id)
            FROM catalogue JOIN studies ON id = study WHERE {condition} ORDER BY saved_at DESC"""
        if not os.path.lexists(self.path):
            return []
        with self._transaction("DEFERRED") as database:
            return [
                Entry(key, name, datetime.fromisoformat(saved).replace(tzinfo=UTC), *rest)
                for key, name, saved, *rest in database.execute(query, values)
            ]

    def share(self, study_id: str) -> None:
        """Give the study a view link, unless it has one."""
        statement = "UPDATE catalogue SET view_key = coalesce(view_key, ?) WHERE study = ?"
        with self._transaction("IMMEDIATE") as database:
            database.execute(statement, [new_id(), study_id])

    def withdraw(self, study_id: str) -> None:
        with self._transaction("IMMEDIATE") as database:
            database.execute("UPDATE catalogue SET view_key = NULL WHERE study = ?", [study_id])

    def hand_over(self, old_owner: str, new_owner: str) -> None:
        statement = "UPDATE catalogue SET owner = ? WHERE owner = ?"
        with self._transaction("IMMEDIATE") as database:
            database.execute(statement, [new_owner, old_owner])

    def delete(self, study_id: str) -> None:
        # The log holds earlier copies of the study's pages until it is cut to nothing.
        with self._transaction("IMMEDIATE", checkpoint="TRUNCATE") as database:
            database.execute("DELETE FROM studies WHERE id = ?", [study_id])

    def close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None

    @contextmanager
    def _transaction(self, mode: str, checkpoint: str = "PASSIVE") -> Iterator[sqlite3.Connection]:
        """Ends by copying the log into the file, which is then whole however the server stops."""
        with self._lock:
            try:
                # Writes to a file that was removed would succeed, and be lost.
                if self._connection and not self.path.exists():
                    self.close()
                database = self._connection or self._open()
                database.execute(f"BEGIN {mode}")
                with database:
                    yield database
                # The change is committed, so a copy that fails is no failed save: the next
                # transaction makes up for it.
                with suppress(sqlite3.Error):
                    database.execute(f"PRAGMA wal_checkpoint({checkpoint})")
            except (sqlite3.Error, OSError) as error:
                self.close()
                raise StoreError(getattr(error, "strerror", None) or str(error)) from error

    def _open(self) -> sqlite3.Connection:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        database = self._connection = sqlite3.connect(
            self.path, timeout=3, isolation_level=None, check_same_thread=False
        )
        version = schema.version_of(database)
        for setting in (
            "journal_mode=WAL",
            "journal_size_limit=0",
            "synchronous=NORMAL",
            "foreign_keys=ON",
            "secure_delete=ON",
        ):
            database.execute(f"PRAGMA {setting}")
        if version < schema.SCHEMA_VERSION:
            schema.migrate(database)
        return database


def _take_step(
    database: sqlite3.Connection, study_id: str, step: Step, stored: set[str]
) -> set[str]:
    """Before the study is replaced. Returns the parts that its steps back still need."""
    query = "SELECT revision, manifest FROM studies WHERE id = ?"
    if step == "forward" and (found := database.execute(query, [study_id]).fetchone()):
        revision, manifest = found
        used = json.dumps(sorted(name for name in stored if name.encode() in manifest))
        statement = "INSERT INTO undo_steps VALUES (?, ?, ?, ?)"
        database.execute(statement, [study_id, revision, used, manifest])
    query = "SELECT revision, parts FROM undo_steps WHERE study = ? ORDER BY revision"
    steps = database.execute(query, [study_id]).fetchall()
    kept = dict(steps[:-1] if step == "back" else steps[-STORED_UNDO_STEPS:])
    database.executemany(
        "DELETE FROM undo_steps WHERE study = ? AND revision = ?",
        [(study_id, revision) for revision, _ in steps if revision not in kept],
    )
    return {name for used in kept.values() for name in json.loads(used)}


def back_up(path: Path, target: Path) -> None:
    """A whole copy, even while a server writes. The store is not migrated."""
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True)) as database:
            target.touch(mode=0o600, exist_ok=False)
            try:
                database.execute("VACUUM INTO ?", [str(target.resolve())])
            except sqlite3.Error:
                target.unlink()
                raise
    except (sqlite3.Error, OSError) as error:
        raise StoreError(getattr(error, "strerror", None) or str(error)) from error
