"""Start the dashboard, from a checkout or an installed wheel."""

from __future__ import annotations

import tomllib
from typing import Any

import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.resources import APP_FOLDER


def launch(address: str, port: int | None) -> None:
    if port is not None and not 0 < port < 65536:
        raise InputError(f"The port must be from 1 to 65535, not {port}.")
    settings = tomllib.loads((APP_FOLDER / ".streamlit" / "config.toml").read_text("utf-8"))
    config: dict[str, Any] = {
        f"{section}.{name}": value
        for section, values in settings.items()
        for name, value in values.items()
    }
    config |= {"server.address": address, **({"server.port": port} if port else {})}
    st.App(APP_FOLDER / "app.py").run(config=config)
