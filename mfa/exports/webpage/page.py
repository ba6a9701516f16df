"""The document around the sections, with its styles and scripts inside it."""

from __future__ import annotations

from importlib.resources import files

from plotly.offline import get_plotlyjs

from mfa.exports.webpage.markup import element, text
from mfa.exports.webpage.sections import section_markup
from mfa.investment.appraisal import Result
from mfa.report import palette
from mfa.report.credits import credits_for
from mfa.report.story import story

# The browser itself then refuses any request, whatever a script or a name may ask for.
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
_COLOURS = ("INK", "MUTED", "GRID", "BORDER", "PLAN", "SEA")


def build(result: Result) -> bytes:
    sections = story(result)
    colours = "".join(f"--{name.lower()}:{getattr(palette, name)};" for name in _COLOURS)
    links = (element("a", text(s.topic), href=f"#s{n}") for n, s in enumerate(sections, 1))
    head = element(
        "head",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<link rel="icon" href="data:,">',
        element("title", text(sections[0].title)),
        element("style", f":root{{{colours}}}", _asset("page.css")),
    )
    body = element(
        "body",
        element("nav", *links, aria_label="Sections"),
        element("noscript", "The charts and maps need JavaScript. Open this file in a browser."),
        element("main", *(section_markup(result.study, s, n) for n, s in enumerate(sections, 1))),
        element("footer", text(credits_for(result.study))),
        element("script", _asset("maps.js")),
        element("script", get_plotlyjs()),
        element("script", _asset("charts.js")),
    )
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n".encode()


def _asset(name: str) -> str:
    return files("mfa.exports.webpage").joinpath(name).read_text(encoding="utf-8")
