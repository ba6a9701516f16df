"""Start the dashboard, from a checkout or an installed wheel."""

from __future__ import annotations

import tomllib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import click
import streamlit as st
from streamlit.web.bootstrap import load_config_options
from streamlit.web.cli import main_run
from streamlit.web.server.server_util import get_url

from mfa.basics.errors import InputError
from mfa.basics.resources import APP_FOLDER
from mfa.basics.text import quote
from mfa.ui import sign_in
from mfa.ui.map.tiles import tile_source
from mfa.ui.middleware import MIDDLEWARE

_EVERY_ADDRESS = ("0.0.0.0", "::", "")


def launch(address: str | None, port: int | None) -> None:
    config = server_config(address, port)
    tile_source()  # Refuses a bad address now, and not on a visitor's page.
    check_sign_in(config)
    st.App(APP_FOLDER / "app.py", lifespan=_announced, middleware=MIDDLEWARE).run(config=config)


def check_sign_in(config: dict[str, Any]) -> None:
    """A slip in these settings must stop the server, and never leave it open."""
    load_config_options(config)
    named = config.get("secrets.files", ())
    if missing := [file for file in named if not Path(file).exists()]:
        raise InputError(
            f"STREAMLIT_SECRETS_FILES names {quote(missing[0], 200)}, which is missing."
        )
    if not sign_in.providers() and named:
        raise InputError(
            "The secrets have no [auth] section. Add it, or unset STREAMLIT_SECRETS_FILES."
        )


def server_config(address: str | None, port: int | None) -> dict[str, Any]:
    """As with `streamlit run`, flags come before variables, and variables before the file."""
    flags: dict[str, Any] = {"server.address": address, "server.port": port}
    config = _from_file() | _from_variables() | {k: v for k, v in flags.items() if v is not None}
    if "server.port" in config and not 0 < config["server.port"] < 65536:
        raise InputError(f"The port must be from 1 to 65535, not {config['server.port']}.")
    return config


def _from_file() -> dict[str, Any]:
    settings = tomllib.loads((APP_FOLDER / ".streamlit" / "config.toml").read_text("utf-8"))
    return {
        f"{section}.{name}": value
        for section, values in settings.items()
        for name, value in values.items()
    }


def _from_variables() -> dict[str, Any]:
    """Only Streamlit's own command reads STREAMLIT_* variables, so its parser is asked."""
    try:
        parsed = main_run.make_context("run", ["app.py"]).params
    except click.BadParameter as error:
        name = error.param.envvar if error.param else "A STREAMLIT_ variable"
        raise InputError(f"{name} cannot be used: {error.message} Correct or unset it.") from error
    options = {name.replace("_", "."): value for name, value in parsed.items() if "_" in name}
    return {name: value for name, value in options.items() if value not in (None, ())}


@asynccontextmanager
async def _announced(_: st.App) -> AsyncIterator[None]:
    """Streamlit's own welcome is turned off. By now it has found a free port."""
    address = st.get_option("server.address")
    host = "localhost" if address in _EVERY_ADDRESS else address
    print(f"The dashboard is at {get_url(host)} (Ctrl+C stops it).", flush=True)
    if sign_in.providers() or address != "localhost":
        print(f"Sign-in is {'on' if sign_in.providers() else 'off'}.", flush=True)
    yield
