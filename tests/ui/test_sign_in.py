"""Settings that are wrong must never leave a server open."""

import pytest
import streamlit as st
from streamlit.web.bootstrap import load_config_options

from mfa.cli import main
from mfa.ui import sign_in

SECRETS = """
[auth]
redirect_uri = "http://localhost:{port}/tools/mfa/oauth2callback"
cookie_secret = "0123456789abcdef0123456789abcdef"
client_id = "mfa"
client_secret = "any"
server_metadata_url = "{provider}/.well-known/openid-configuration"
"""
GOOD = SECRETS.format(port=1, provider="http://localhost:2")


@pytest.fixture
def secrets(tmp_path, monkeypatch):
    def forget():
        st.secrets._reset()
        sign_in.providers.cache_clear()

    forget()
    monkeypatch.setattr("streamlit.App", lambda *_, **__: pytest.fail("It started."))
    monkeypatch.setattr(type(st.secrets), "_maybe_install_file_watchers", lambda _: None)
    monkeypatch.setenv("STREAMLIT_SECRETS_FILES", str(tmp_path / "secrets.toml"))
    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "tools/mfa")
    yield tmp_path / "secrets.toml"
    forget()
    load_config_options({})


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (None, "which is missing"),
        (GOOD.replace('"any"', '"any'), "cannot be read"),
        (GOOD.replace("[auth]", "[oauth]"), "no [auth] section"),
        ("[auth]", "lack redirect_uri, cookie_secret, client_id"),
        (GOOD.replace("0123456789abcdef", "1"), "at least 32"),
        (GOOD.replace("/tools/mfa", ""), "followed by /tools/mfa/oauth2callback"),
    ],
)
def test_bad_secrets_stop_the_start(secrets, capsys, content, reason):
    if content:
        secrets.write_text(content)
    assert main([]) == 2
    assert reason in capsys.readouterr().err


def test_providers_may_have_names():
    keys = {"client_id": "a", "client_secret": "b", "server_metadata_url": "c"}
    shared = {"redirect_uri": "http://localhost/oauth2callback", "cookie_secret": "x" * 32}
    assert sign_in.checked_providers(shared | {"okta": keys}, "/") == ("okta",)
    assert sign_in.checked_providers(shared | keys | {"client_kwargs": {}}, "/") == ("default",)
