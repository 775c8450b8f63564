"""Serving the playground on loopback."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

from batten.errors import BattenError
from batten.extras import needs_extra
from batten.formats.common.source import cause_of
from batten.messages import option
from batten.playground.sketch import Json

with needs_extra("play", "the playground"):
    import uvicorn

    from batten.playground.app import create_app

_LOOPBACK = "127.0.0.1"
_MOST_CONNECTIONS = 64


class Playground:
    """A server that listens from the moment it is made. Port 0 takes any free one."""

    def __init__(self, opened: Json | None = None, port: int = 0) -> None:
        self._socket = _listen(port)
        port = self._socket.getsockname()[1]
        self.url = f"http://{_LOOPBACK}:{port}/"
        config = uvicorn.Config(
            create_app(port, opened),
            log_config=None,
            log_level="error",
            ws="none",
            proxy_headers=False,
            limit_concurrency=_MOST_CONNECTIONS,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Answer until interrupted."""
        log = logging.getLogger("uvicorn.error")
        log.addFilter(self._is_worth_logging)
        try:
            self._server.run([self._socket])
        finally:
            log.removeFilter(self._is_worth_logging)
            self._socket.close()

    def _is_worth_logging(self, _record: logging.LogRecord) -> bool:
        """Stopping cuts off any request that is still at work, and that is no fault."""
        return not self._server.should_exit

    @contextmanager
    def in_background(self) -> Iterator[str]:
        """Answer from another thread while the block lasts. It gets the page's address."""
        thread = Thread(target=self.run, daemon=True)
        thread.start()
        try:
            yield self.url
        finally:
            self._server.should_exit = True
            thread.join()


def _listen(port: int) -> socket.socket:
    # Only if the protocol is named does asyncio turn off Nagle's delay, of 40 ms a reply.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if os.name == "posix":  # For a quick restart. On Windows it would share a port that is in use.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((_LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise BattenError(
            f"cannot listen on port {port}: {cause_of(error)}; "
            f"leave out {option('port')} to take a free one"
        ) from error
    return listener
