"""What the `mfa` command adds to Streamlit's web server."""

from __future__ import annotations

from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mfa.storage.store import new_id
from mfa.ui.visitor import COOKIE, COOKIE_SECONDS, base_path, browser_key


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
            COOKIE, browser_key(request.cookies) or new_id(), COOKIE_SECONDS, path=base_path(),
            secure=request.headers.get("x-forwarded-proto", request.url.scheme) == "https",
            httponly=True,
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


MIDDLEWARE = [Middleware(BrowserCookie)]
