"""Where studies save themselves: one SQLite file in the user's data folder."""

from __future__ import annotations

import os
import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_data_path

from mfa.storage import study_format
from mfa.study import Study

SCHEMA_VERSION = 1
_SCHEMA = f"""
    BEGIN IMMEDIATE;
    CREATE TABLE IF NOT EXISTS studies (
        id TEXT PRIMARY KEY, revision INTEGER NOT NULL, saved_at TEXT NOT NULL,
        manifest BLOB NOT NULL
    );
    CREATE TABLE IF NOT EXISTS parts (
        study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, name TEXT NOT NULL,
        content BLOB NOT NULL, PRIMARY KEY (study, name)
    );
    PRAGMA user_version = {SCHEMA_VERSION};
    COMMIT;
"""


class StoreError(Exception):
    """The store cannot be read or written."""


class ConflictError(Exception):
    """The study was changed or deleted since this revision was read."""


def default_path() -> Path:
    folder = os.environ.get("MFA_DATA_DIR") or user_data_path("mfa", appauthor=False)
    return Path(folder) / "studies.sqlite"


def new_id() -> str:
    """128 random bits: the link is the only key to a study."""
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
            query = "SELECT name, content FROM parts WHERE study = ?"
            parts = dict(database.execute(query, [study_id]))
        return (study_format.decode(found[0], parts.__getitem__), found[1]) if found else None

    def save(self, study_id: str, study: Study, revision: int) -> int:
        """Replace that revision (0 for a new study), and return the next."""
        manifest, parts = study_format.encode(study)
        values = {"id": study_id, "revision": revision, "manifest": manifest}
        statement = (
            "UPDATE studies SET revision = :revision + 1, saved_at = datetime(), "
            "manifest = :manifest WHERE id = :id AND revision = :revision"
            if revision
            else "INSERT OR IGNORE INTO studies VALUES (:id, 1, datetime(), :manifest)"
        )
        with self._transaction("IMMEDIATE") as database:
            if not database.execute(statement, values).rowcount:
                raise ConflictError
            # A drag leaves the long lists as they are, so it writes only the manifest.
            rows = database.execute("SELECT name FROM parts WHERE study = ?", [study_id])
            stored = {name for (name,) in rows}
            for name in stored - set(parts):
                database.execute("DELETE FROM parts WHERE study = ? AND name = ?", [study_id, name])
            for name in set(parts) - stored:
                content = study_format.encode_part(parts[name])
                database.execute("INSERT INTO parts VALUES (?, ?, ?)", [study_id, name, content])
        return revision + 1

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
        version = database.execute("PRAGMA user_version").fetchone()[0]
        if version > SCHEMA_VERSION:
            raise sqlite3.DatabaseError("it was written by a newer mfa")
        for setting in (
            "journal_mode=WAL",
            "journal_size_limit=0",
            "synchronous=NORMAL",
            "foreign_keys=ON",
            "secure_delete=ON",
        ):
            database.execute(f"PRAGMA {setting}")
        if version < SCHEMA_VERSION:
            database.executescript(_SCHEMA)
        return database
