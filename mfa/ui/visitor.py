"""Whose studies these are: the signed-in account's, or else this browser's, by a cookie."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import streamlit as st

from mfa.basics.errors import InputError
from mfa.storage.store import new_id
from mfa.ui import markup, sign_in
from mfa.ui.autosave import ACCOUNT, the_store

COOKIE = "mfa_browser"
# The longest that browsers allow.
COOKIE_SECONDS = 400 * 24 * 3600


@dataclass(frozen=True)
class Visitor:
    owner: str
    # The key that the browser has yet to be given.
    new_key: str | None


def browser_key(cookies: Mapping[str, str]) -> str | None:
    key = str(cookies.get(COOKIE))
    return key if re.fullmatch("[0-9a-f]{32}", key) else None


def _owner(kind: str, *identity: object) -> str:
    """A digest, so that a copy of the store holds no one's cookie."""
    return f"{kind}:{hashlib.sha256(json.dumps(identity).encode()).hexdigest()}"


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        known = browser_key(st.context.cookies)
        key = known or new_id()
        owner = _owner("browser", key)
        if account := sign_in.account():
            owner = _taking_over(owner, _owner(ACCOUNT, *account))
        st.session_state["visitor"] = Visitor(owner, None if known else key)
    found: Visitor = st.session_state["visitor"]
    return found


def _taking_over(browser: str, account: str) -> str:
    """What a browser saved before the server had sign-in goes to whoever signs in there."""
    # If the store is at fault, the page says so, and the next visit tries again.
    with suppress(InputError), the_store() as store:
        if store.owned_by(browser):
            store.hand_over(browser, account)
    return account


def remember_browser() -> None:
    """The `mfa` command sends the cookie with the page. Under `streamlit run`, a script must."""
    if key := visitor().new_key:
        cookie = (
            f"{COOKIE}={key}; Path={sign_in.base_path()}; Max-Age={COOKIE_SECONDS}; SameSite=Lax"
        )
        secure = '(location.protocol === "https:" ? "; Secure" : "")'
        markup.script(f"document.cookie = {json.dumps(cookie)} + {secure};", "cookie")
