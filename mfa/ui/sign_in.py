"""Optional sign-in, by Streamlit's OpenID Connect. An [auth] section in its secrets turns it on."""

from __future__ import annotations

import json
import logging
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from urllib.parse import urlparse

import streamlit as st
from streamlit.auth_util import get_cookie_with_chunks, is_authlib_installed
from streamlit.errors import StreamlitSecretNotFoundError
from streamlit.web.server.server_util import get_cookie_secret
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value
from streamlit.web.server.starlette.starlette_server_config import USER_COOKIE_NAME

from mfa.basics.errors import InputError
from mfa.basics.text import listing
from mfa.ui import markup

_PROVIDER_KEYS = ("client_id", "client_secret", "server_metadata_url")
_SHORTEST_SECRET = 32
_DEFAULT = "default"
# Streamlit ends every sign-in on the first page, and forgets the link that was opened.
_NOTE_THE_LINK = 'if (location.search) sessionStorage.setItem("mfa-link", location.href);'
_RETURN_TO_THE_LINK = """{
    const link = sessionStorage.getItem("mfa-link");
    sessionStorage.removeItem("mfa-link");
    if (link && !location.search) location.replace(link);
}"""


def base_path() -> str:
    """`/`, or `/tools/mfa` behind a proxy."""
    return "/" + str(st.get_option("server.baseUrlPath")).strip("/")


@cache
def providers() -> tuple[str, ...]:
    """None if sign-in is off. Settings that cannot be used raise InputError, and never mean off."""
    try:
        settings = st.secrets.get("auth")
    except StreamlitSecretNotFoundError as error:
        # Streamlit raises the same for a file that it cannot parse.
        if not any(Path(file).is_file() for file in st.get_option("secrets.files")):
            return ()
        raise InputError(f"The secrets cannot be read. {error}") from error
    except OSError as error:
        raise InputError(f"The secrets cannot be read: {error}.") from error
    return () if settings is None else checked_providers(settings, base_path())


def checked_providers(settings: object, base: str) -> tuple[str, ...]:
    if not isinstance(settings, Mapping):
        raise InputError("In the secrets, auth must be a section: [auth].")
    named = {n: s for n, s in settings.items() if isinstance(s, Mapping) and n != "client_kwargs"}
    if not named or "client_id" in settings:
        named[_DEFAULT] = settings
    lacking = [key for key in ("redirect_uri", "cookie_secret") if not settings.get(key)]
    lacking += [key for each in named.values() for key in _PROVIDER_KEYS if key not in each]
    if lacking:
        raise InputError(f"The [auth] secrets lack {listing(lacking)}. See docs/team.md.")
    if len(str(settings["cookie_secret"])) < _SHORTEST_SECRET:
        raise InputError(f"Make cookie_secret at least {_SHORTEST_SECRET} random characters long.")
    callback = f"{base.rstrip('/')}/oauth2callback"
    if urlparse(str(settings["redirect_uri"])).path != callback:
        raise InputError(f"Make redirect_uri the visitors' host followed by {callback}.")
    if not is_authlib_installed():
        raise InputError('Sign-in needs Authlib. Run: pip install "streamlit[auth]"')
    return tuple(named)


def holds_a_sign_in(cookies: Mapping[str, str]) -> bool:
    """For requests outside any page, which have no `st.user`."""

    def verified(name: str) -> bytes | None:
        return decode_signed_value(get_cookie_secret(), name, cookies.get(name, ""))

    content = get_cookie_with_chunks(verified, USER_COOKIE_NAME)
    return bool(content and json.loads(content).get("is_logged_in"))


def account() -> tuple[str, str] | None:
    """The provider and its id for the visitor. An e-mail address may pass to someone else."""
    if providers() and st.user.get("is_logged_in") and st.user.get("sub"):
        return str(st.user.get("iss")), str(st.user["sub"])
    return None


def require() -> None:
    """Ends the page here unless sign-in is off, or the visitor has signed in."""
    try:
        offered = providers()
    except InputError as error:
        logging.getLogger(__name__).error("%s", error)
        markup.answer("Sign-in is not set up correctly. The server's log says why.")
        st.stop()
    if not offered:
        return
    if account():
        markup.script(_RETURN_TO_THE_LINK, "return")
        return
    markup.script(_NOTE_THE_LINK, "note")
    with st.container(key="sign-in"):
        markup.answer("Sign in to see your studies.")
        markup.text("Decide where distribution centers go, and when they pay back.", "body")
        for name in offered:
            label = "Sign in" if name == _DEFAULT else markup.literal(f"Sign in with {name}")
            st.button(label, type="primary", on_click=st.login, args=(name,))
    st.stop()


def sign_out_button() -> None:
    if account():
        name = st.user.get("name") or st.user.get("email") or st.user["sub"]
        with st.container(horizontal=True, vertical_alignment="center"):
            markup.small_print(f"Signed in as {name}")
            st.button("Sign out", type="tertiary", on_click=st.logout)
