"""`mfa studies`: the whole store, for whoever runs the machine."""

from __future__ import annotations

import argparse
from contextlib import closing
from pathlib import Path

from mfa.basics.errors import InputError
from mfa.basics.text import count, quote
from mfa.cli.printing import print_json, print_lines
from mfa.storage.store import Entry, Store, StoreError, back_up, default_path


def studies(arguments: argparse.Namespace) -> None:
    path = default_path()
    if arguments.backup:
        _back_up(path, Path(arguments.backup))
        return
    try:
        with closing(Store(path)) as store:
            entries = store.everyones()
    except StoreError as error:
        raise InputError(f"{quote(path, 200)} cannot be read: {error}.") from error
    if arguments.json:
        print_json([{"id": e.id, "name": e.name, "changed": _changed(e)} for e in entries])
        return
    lines = [f"{each.id}  {_changed(each)}  {' '.join(each.name.split())}" for each in entries]
    how = "To open one, add ?study=ID to the dashboard's address." * bool(entries)
    print_lines([*lines, f"{count(len(entries), 'study', 'studies')} in {path}. {how}".strip()])


def _changed(entry: Entry) -> str:
    return entry.changed.isoformat(timespec="seconds")


def _back_up(path: Path, target: Path) -> None:
    if not path.is_file():
        raise InputError(f"There is no store at {quote(path, 200)}. Check MFA_DATA_DIR.")
    try:
        back_up(path, target)
    except StoreError as error:
        raise InputError(
            f"The store cannot be copied to {quote(target, 200)}: {error}. "
            "Name a new file in a folder that exists."
        ) from error
    print_lines([f"Copied {path} to {target}."])
