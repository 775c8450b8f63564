"""The web application: the page's own files, and a route for each thing that it asks."""

import asyncio
import json
from base64 import b64encode
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager
from functools import partial
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePath

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from batten.arrays import Floats
from batten.errors import BattenError
from batten.fitting.parameters.methods import METHODS
from batten.kernels.numerics.polynomials import MAX_DEGREE
from batten.playground import importing, limits
from batten.playground.exporting import export
from batten.playground.guard import Guard, limited_body
from batten.playground.inserting import insertion
from batten.playground.scene import scene
from batten.playground.sketch import Json
from batten.playground.wording import spoken
from batten.playground.worker import Job, Worker

_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_QUESTIONS = {"scene": scene, "insert": insertion, "export": export}


def create_app(port: int, opened: Json | None = None) -> Starlette:
    """The application for a port of loopback. `opened` is the document to start with."""
    return Starlette(
        routes=[
            *_page_routes(),
            Route("/api/start", partial(_start, opened)),
            Route("/api/read", _read, methods=["POST"]),
            *(
                Route(f"/api/{name}", partial(_ask, answer), methods=["POST"])
                for name, answer in _QUESTIONS.items()
            ),
        ],
        middleware=[Middleware(Guard, port=port)],
        exception_handlers=dict.fromkeys((BattenError, HTTPException, ClientDisconnect), _refusal),
        lifespan=_lifespan,
    )


@asynccontextmanager
async def _lifespan(app: Starlette) -> AsyncIterator[None]:
    worker = app.state.worker = Worker()
    yield
    worker.close()


def _page_routes() -> list[Route]:
    """The files are read now, so that no request ever names one to open."""

    async def respond(content: bytes, media_type: str, _request: Request) -> Response:
        return Response(content, media_type=media_type)

    return [
        Route(address.removesuffix("index.html"), partial(respond, file.read_bytes(), kind))
        for address, file in _walk(files("batten.playground") / "static")
        if (kind := _MEDIA_TYPES.get(PurePath(file.name).suffix))
    ]


def _walk(folder: Traversable, address: str = "/") -> Iterator[tuple[str, Traversable]]:
    for entry in folder.iterdir():
        if entry.is_dir():
            yield from _walk(entry, f"{address}{entry.name}/")
        else:
            yield address + entry.name, entry


async def _start(opened: Json | None, _request: Request) -> Response:
    most = {
        "bytes": limits.MOST_BYTES,
        "points": limits.MOST_POINTS,
        "dots": limits.MOST_DOTS,
        "perSpan": limits.MOST_PER_SPAN,
        "degree": MAX_DEGREE,
    }
    examples = importing.examples()
    return _reply({"opened": opened, "examples": examples, "methods": METHODS, "most": most})


async def _read(request: Request) -> Response:
    name = request.query_params.get("name", "the file")
    content, columns = await limited_body(request), request.query_params.get("columns")
    return await _work(request, partial(importing.uploaded, name, content, columns))


async def _ask(answer: Callable[[Json], Json], request: Request) -> Response:
    try:
        question = json.loads(await limited_body(request))
    except (ValueError, RecursionError):
        question = None
    if not isinstance(question, dict):
        raise BattenError("the request must be a JSON object")
    return await _work(request, partial(answer, question))


async def _work(request: Request, job: Job) -> Response:
    return _reply(await asyncio.wrap_future(request.app.state.worker.submit(job)))


async def _refusal(_request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return _reply({"error": error.detail}, error.status_code)
    if isinstance(error, importing.ColumnsError):
        return _reply({"error": spoken(error.message), "columns": error.names}, 400)
    text = spoken(error.message, ["columns"]) if isinstance(error, BattenError) else str(error)
    return _reply({"error": text}, 400)


def _reply(content: Json, status: int = 200) -> Response:
    text = json.dumps(content, default=_packed, allow_nan=False, separators=(",", ":"))
    return Response(text, status, media_type="application/json")


def _packed(array: Floats) -> Json:
    """An array as its bytes: printing its numbers would take longer than computing them."""
    return {"float64": b64encode(array.astype("<f8").tobytes()).decode(), "shape": array.shape}
