"""The three ways into the page: elements, text and data. Each escapes what it must."""

from __future__ import annotations

import html
import json

from mfa.exports.flat_map.lettering import printable


def text(plain: str) -> str:
    return html.escape(printable(plain))


def element(tag: str, *children: str, **attributes: str | float) -> str:
    """The children are markup. `class_` is written `class`, and `aria_label` `aria-label`."""
    written = "".join(
        f" {name.rstrip('_').replace('_', '-')}="
        f'"{text(value) if isinstance(value, str) else round(value, 2)}"'
        for name, value in attributes.items()
    )
    return f"<{tag}{written}>{''.join(children)}</{tag}>"


def data(value: object) -> str:
    """With no `<` left in it, nothing in the data can end its script element."""
    written = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return element("script", written.replace("<", "\\u003c"), type="application/json")
