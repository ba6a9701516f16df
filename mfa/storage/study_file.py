"""The study file: a zip archive of the JSON that study_format.py defines."""

from __future__ import annotations

import io
import os
import secrets
import zipfile
from pathlib import Path

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.reading.archive import SIGNATURE, open_archive, read_member
from mfa.reading.formats import File, read_bytes
from mfa.reading.limits import MAX_UNPACKED_BYTES
from mfa.storage import study_format
from mfa.study import Study

SUFFIX = ".mfa"
_OPEN_FILES_ARE_LOCKED = os.name == "nt"


def study_bytes(study: Study) -> bytes:
    manifest, parts = study_format.encode(study)
    members = {study_format.MANIFEST: manifest}
    members |= {name: study_format.encode_part(part) for name, part in parts.items()}
    if sum(map(len, members.values())) > MAX_UNPACKED_BYTES:
        raise InputError("The study is too large to open again. Delete some scenarios first.")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            # A bare ZipInfo has a fixed date, so one study always gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def save_study(study: Study, path: str | os.PathLike[str]) -> None:
    """Write the study to one file."""
    write_file(path, study_bytes(study))


def is_study_file(path: str) -> bool:
    """By its name, or by its content under any name."""
    if path.lower().endswith(SUFFIX):
        return True
    if not Path(path).is_file():
        return False
    # The manifest is the first member, so even a file that was cut short is recognised.
    start = read_bytes(path, 100)
    return start.startswith(SIGNATURE) and study_format.MANIFEST.encode() in start


def load_study(file: File) -> Study:
    """Open a path or bytes. A damaged or newer file raises InputError with the reason."""
    data = read_bytes(file, MAX_UNPACKED_BYTES)
    if not data.startswith(SIGNATURE):
        raise InputError(f"This is not a saved study. Choose a {SUFFIX} file that mfa saved.")
    with open_archive(data) as archive:
        members = {name: read_member(archive, name) for name in archive.namelist()}
    if study_format.MANIFEST not in members:
        raise InputError(f"This archive holds no study. Choose a {SUFFIX} file that mfa saved.")
    return study_format.decode(members[study_format.MANIFEST], members.__getitem__)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse now what `write_file` would fail on later. Changes nothing."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{quote(target, 200)} is a folder. Name a file inside it.")
        if not target.parent.is_dir():
            raise InputError(f"The folder of {quote(target, 200)} does not exist. Create it first.")
        if target.is_file():
            _check_closed(target)
            target.open("r+b").close()
        draft = _draft_of(target)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise _unwritable(target, error) from error


def _check_closed(target: Path) -> None:
    """Windows locks an open file. Elsewhere the only sign is the owner file left beside it."""
    if _OPEN_FILES_ARE_LOCKED:
        return
    for name in (f"~${target.name}", f".~lock.{target.name}#"):
        if os.path.lexists(target.with_name(name)):
            raise InputError(
                f"{quote(target, 200)} is open in Excel or another program. Close it, or choose "
                f"another name. If it is not open, delete the hidden file {quote(name, 200)}."
            )


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """All or nothing: a failure leaves any earlier file as it was."""
    target = Path(path)
    draft = _draft_of(target)
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        if draft.is_file():
            draft.unlink()
        raise _unwritable(target, error) from error


def _draft_of(target: Path) -> Path:
    return target.parent / f".{secrets.token_hex(8)}.tmp"


def _unwritable(target: Path, error: OSError) -> InputError:
    remedy = "Choose another place."
    # Windows reports a file that another program holds as a matter of permission.
    if isinstance(error, PermissionError) and os.path.lexists(target):
        remedy = "Close it if it is open in Excel or another program, or choose another name."
    return InputError(f"{quote(target, 200)} cannot be written: {error.strerror}. {remedy}")
