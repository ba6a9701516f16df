"""The store's tables, and the steps that bring an older store up to them.

docs/study-file.md describes them. A change adds a step here and a fixture in tests/fixtures.
"""

from __future__ import annotations

import sqlite3

from mfa.basics.errors import InputError
from mfa.storage import study_format
from mfa.study import Study


def decoded(database: sqlite3.Connection, study_id: str, manifest: bytes) -> Study:
    def part(name: str) -> bytes:
        query = "SELECT content FROM parts WHERE study = ? AND name = ?"
        if not (found := database.execute(query, [study_id, name]).fetchone()):
            raise KeyError(name)
        return bytes(found[0])

    return study_format.decode(manifest, part)


def _to_1(database: sqlite3.Connection) -> None:
    database.execute(
        """CREATE TABLE studies (
            id TEXT PRIMARY KEY, revision INTEGER NOT NULL, saved_at TEXT NOT NULL,
            manifest BLOB NOT NULL
        )"""
    )
    database.execute(
        """CREATE TABLE parts (
            study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, name TEXT NOT NULL,
            content BLOB NOT NULL, PRIMARY KEY (study, name)
        )"""
    )


def _to_2(database: sqlite3.Connection) -> None:
    database.execute(
        """CREATE TABLE catalogue (
            study TEXT PRIMARY KEY REFERENCES studies ON DELETE CASCADE, name TEXT NOT NULL,
            owner TEXT, view_key TEXT UNIQUE
        )"""
    )
    database.execute("CREATE INDEX by_owner ON catalogue (owner)")
    database.execute(
        """CREATE TABLE undo_steps (
            study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, revision INTEGER NOT NULL,
            parts TEXT NOT NULL, manifest BLOB NOT NULL, PRIMARY KEY (study, revision)
        )"""
    )
    for study_id, manifest in database.execute("SELECT id, manifest FROM studies"):
        try:
            name = decoded(database, study_id, manifest).title
        except InputError:
            name = "Damaged study"
        database.execute("INSERT INTO catalogue (study, name) VALUES (?, ?)", [study_id, name])


_STEPS = (_to_1, _to_2)
SCHEMA_VERSION = len(_STEPS)


def version_of(database: sqlite3.Connection) -> int:
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > SCHEMA_VERSION:
        raise sqlite3.DatabaseError("it was written by a newer mfa")
    return version


def migrate(database: sqlite3.Connection) -> None:
    """All or nothing. The version is read under the lock, as another process may be migrating."""
    database.execute("BEGIN IMMEDIATE")
    with database:
        for step in _STEPS[version_of(database) :]:
            step(database)
        database.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
