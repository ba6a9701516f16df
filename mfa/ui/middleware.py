"""What the `mfa` command adds to Streamlit's web server."""

from __future__ import annotations

import posixpath

from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mfa.storage.store import new_id
from mfa.ui import sign_in
from mfa.ui.visitor import COOKIE, COOKIE_SECONDS, browser_key

_GUARDED = ("media", "_stcore/upload_file", "_stcore/metrics")


class SignInGuard:
    """Streamlit checks a sign-in only inside pages, and gives a download to anyone with its URL."""

    installed = False

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        SignInGuard.installed = True

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        guarded = tuple(posixpath.join(sign_in.base_path(), route) for route in _GUARDED)
        refused = (
            scope["type"] == "http"
            and scope["path"].startswith(guarded)
            and sign_in.providers()
            and not sign_in.holds_a_sign_in(Request(scope).cookies)
        )
        answer = PlainTextResponse("Sign in to the dashboard first.", 403) if refused else self.app
        await answer(scope, receive, send)


class BrowserCookie:
    """Renewed with each page. Safari would drop one set by a script after a week."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope) if scope["type"] == "http" else None
        if not (request and _opens_a_page(request)):
            await self.app(scope, receive, send)
            return
        carrier = Response()
        carrier.set_cookie(
            COOKIE, browser_key(request.cookies) or new_id(), COOKIE_SECONDS,
            secure=request.headers.get("x-forwarded-proto", request.url.scheme) == "https",
            httponly=True, path=sign_in.base_path(),
        )  # fmt: skip
        # A proxy that cached the page would hand one visitor's key to the next.
        added = [carrier.raw_headers[-1], (b"cache-control", b"private")]

        async def with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *added]
            await send(message)

        await self.app(scope, receive, with_cookie)


def _opens_a_page(request: Request) -> bool:
    """Only there does a browser send the cookie that it has, whichever site it comes from."""
    headers = request.headers
    top = headers.get("sec-fetch-dest", "document") == "document"
    return request.method == "GET" and top and "text/html" in headers.get("accept", "")


MIDDLEWARE = [Middleware(SignInGuard), Middleware(BrowserCookie)]


def downloads_are_exposed() -> bool:
    """With sign-in under `streamlit run`, which takes no middleware."""
    return bool(sign_in.providers()) and not SignInGuard.installed
