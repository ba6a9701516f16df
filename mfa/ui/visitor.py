"""Whose studies these are: this browser's, by a random key in a cookie."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass

import streamlit as st

from mfa.storage.store import new_id

COOKIE = "mfa_browser"
# The longest that browsers allow.
COOKIE_SECONDS = 400 * 24 * 3600


@dataclass(frozen=True)
class Visitor:
    owner: str
    # The key that the browser has yet to be given.
    new_key: str | None


def base_path() -> str:
    """`/`, or `/tools/mfa` behind a proxy."""
    return "/" + str(st.get_option("server.baseUrlPath")).strip("/")


def browser_key(cookies: Mapping[str, str]) -> str | None:
    key = cookies.get(COOKIE, "")
    return key if re.fullmatch("[0-9a-f]{32}", key) else None


def _owner(kind: str, *identity: object) -> str:
    """A digest, so that a copy of the store holds no one's cookie."""
    return f"{kind}:{hashlib.sha256(json.dumps(identity).encode()).hexdigest()}"


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        known = browser_key(st.context.cookies)
        key = known or new_id()
        st.session_state["visitor"] = Visitor(_owner("browser", key), None if known else key)
    found: Visitor = st.session_state["visitor"]
    return found


def run_script(script: str, key: str) -> None:
    with st.container(key=f"script-{key}"):
        st.html(f"<span></span><script>{script}</script>", unsafe_allow_javascript=True)


def remember_browser() -> None:
    """The `mfa` command sends the cookie with the page. Under `streamlit run`, a script must."""
    if key := visitor().new_key:
        cookie = f"{COOKIE}={key}; Path={base_path()}; Max-Age={COOKIE_SECONDS}; SameSite=Lax"
        secure = '(location.protocol === "https:" ? "; Secure" : "")'
        run_script(f"document.cookie = {json.dumps(cookie)} + {secure};", "cookie")
