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


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """All or nothing: a failure leaves any earlier file as it was."""
    target = Path(path)
    draft = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        if draft.is_file():
            draft.unlink()
        raise InputError(
            f"{quote(target, 200)} cannot be written: {error.strerror}. Choose another place."
        ) from error
