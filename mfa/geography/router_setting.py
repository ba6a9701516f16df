"""Which router to ask, if any. It is a setting of the process, never of a visitor or a study."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

from mfa.basics.errors import InputError

_VARIABLE = "MFA_ROUTER"


def router_address() -> str | None:
    address = os.environ.get(_VARIABLE, "").strip().rstrip("/")
    if address and not _is_plain_web_address(address):
        raise InputError(
            f"The router's address (--router or {_VARIABLE}) must be like http://localhost:5000, "
            "with no password or query."
        )
    return address or None


def _is_plain_web_address(address: str) -> bool:
    try:
        parts = urlsplit(address)
        named = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    plain = address.isascii() and address.isprintable() and not set(address) & set(" @?#")
    return named and plain


@contextmanager
def routed_by(address: str | None) -> Iterator[None]:
    """In the environment, so that a solver's process has it too. None leaves that as it is."""
    before = os.environ.get(_VARIABLE, "")
    os.environ[_VARIABLE] = before if address is None else address
    try:
        router_address()  # Refuses a bad address now, and not on a visitor's page.
        yield
    finally:
        os.environ[_VARIABLE] = before
