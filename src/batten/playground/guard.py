"""Only the playground's own page may use its server, and only with requests of a modest size.

Any site can have a browser send a request to loopback. It then bears that site's Origin, or, if the
site has pointed its own name at loopback, that name as its Host.
"""

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from batten.playground.limits import MOST_BYTES

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = Headers(
    {
        "Content-Security-Policy": _POLICY,
        "Cross-Origin-Resource-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-store",
    }
)


class Guard:
    """Middleware that refuses strangers, and gives every response the page's security policy."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        ending = "" if port == 80 else f":{port}"
        self._hosts = f"127.0.0.1{ending}", f"localhost{ending}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS.raw]
            await send(message)

        app = self._app
        if scope["type"] == "http" and not self._is_own(Headers(scope=scope)):
            app = PlainTextResponse(f"This server answers only http://{self._hosts[0]}/", 403)
        await app(scope, receive, send_with_policy)

    def _is_own(self, headers: Headers) -> bool:
        host = headers.get("host")
        return host in self._hosts and headers.get("origin") in (None, f"http://{host}")


async def limited_body(request: Request) -> bytes:
    """Counted as it arrives, since a request need not state its length."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_BYTES:
            raise HTTPException(413, f"a request may have at most {MOST_BYTES // 10**6} MB")
    return bytes(body)
