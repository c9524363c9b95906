"""The server's routes. Every path begins with the token, which `Guard` has checked."""

import json
import threading
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route

from tautplan import InputError
from tautplan.web import views
from tautplan.web.actions import ACTIONS, read_first
from tautplan.web.assets import ASSETS
from tautplan.web.form import Form
from tautplan.web.uploads import Offer, TooLargeError, copy_offer, receive_upload
from tautplan.web.workspace import BUG, Workspace, Workspaces

_POLL_SECONDS = 0.2
_MOST_FORM_BYTES = 2**16
_GONE = "This plan is no longer open. Open its file again."


@dataclass(frozen=True)
class Site:
    """What one run of the server holds."""

    folder: Path
    examples: Mapping[str, Offer]
    given: Offer | None
    workspaces: Workspaces = field(default_factory=Workspaces)
    compiled: threading.Event = field(default_factory=threading.Event)


def make_app(site: Site, on_close: Callable[[], None]) -> Starlette:
    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        site.workspaces.stop_all()
        on_close()

    routes = [
        Route("/", _index),
        Route("/static/{name}", _asset),
        Route("/start", _start),
        Route("/plans", _open, methods=["POST"]),
        Route("/plans/{plan}/actions/{action}", _act, methods=["POST"]),
        Route("/plans/{plan}/stop", _stop, methods=["POST"]),
        Route("/plans/{plan}/activity", _activity),
        Route("/plans/{plan}/steps/{step}", _step),
        Route("/plans/{plan}/task", _task),
        Route("/plans/{plan}/chart", _chart),
        Route("/plans/{plan}/files/{kind}", _file),
    ]
    app = Starlette(
        routes=[Mount("/{token}", routes=routes)],
        exception_handlers={InputError: _refuse, ClientDisconnect: _refuse, Exception: _fail},
        lifespan=lifespan,
    )
    app.state.site = site
    return app


def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


def _workspace(request: Request) -> Workspace:
    if (found := _site(request).workspaces.find(request.path_params["plan"])) is None:
        raise HTTPException(410, _GONE)
    return found


def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, TooLargeError):  # Closing the connection spares the rest of the upload.
        return PlainTextResponse(str(error), 413, {"Connection": "close"})
    return PlainTextResponse(str(error), 400)


def _fail(_: Request, __: Exception) -> Response:
    return PlainTextResponse(BUG, 500)


def _index(request: Request) -> Response:
    return HTMLResponse(views.frame(has_file=_site(request).given is not None))


def _asset(request: Request) -> Response:
    if (asset := ASSETS.get(request.path_params["name"])) is None:
        raise HTTPException(404)
    return Response(asset.content(), media_type=asset.media_type)


def _start(request: Request) -> Response:
    return JSONResponse(views.start(_site(request).examples))


async def _open(request: Request) -> Response:
    site, asked = _site(request), request.query_params
    if "name" in asked:
        size = int(request.headers.get("content-length", 0))
        upload = await receive_upload(site.folder, asked["name"], size, request.stream())
    elif offer := site.examples.get(asked["example"]) if "example" in asked else site.given:
        upload = copy_offer(site.folder, offer)
    else:
        raise InputError("Send a file with its name, or choose one of the examples.")
    workspace = Workspace(upload)
    workspace.submit(partial(read_first, workspace))
    return JSONResponse({"plan": site.workspaces.add(workspace)})


async def _act(request: Request) -> Response:
    workspace = _workspace(request)
    if (action := ACTIONS.get(request.path_params["action"])) is None:
        raise HTTPException(404)
    workspace.submit(partial(action, workspace, await _form(request)))
    return JSONResponse({})


async def _form(request: Request) -> Form:
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > _MOST_FORM_BYTES:
            raise TooLargeError("The form is too large.")
    try:
        fields = json.loads(body or "{}")
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or not all(isinstance(value, str) for value in fields.values()):
        raise InputError("Send the form as a JSON object of texts.")
    return Form(fields)


async def _stop(request: Request) -> Response:
    _workspace(request).stop()
    return JSONResponse({})


async def _activity(request: Request) -> Response:
    """Answers as soon as the work is done, and meanwhile a few times a second."""
    workspace = _workspace(request)
    idle = await run_in_threadpool(workspace.idle.wait, _POLL_SECONDS)
    return JSONResponse(views.activity(workspace, idle, _site(request).compiled.is_set()))


async def _step(request: Request) -> Response:
    wanted = _workspace(request), request.path_params["step"], _site(request).examples
    return JSONResponse(await run_in_threadpool(views.step, *wanted))


async def _task(request: Request) -> Response:
    wanted = _workspace(request).draft, Form(request.query_params)
    return JSONResponse(await run_in_threadpool(views.task_form, *wanted))


async def _chart(request: Request) -> Response:
    return JSONResponse(await run_in_threadpool(views.chart, _workspace(request).present))


async def _file(request: Request) -> Response:
    if (written := _workspace(request).present.written.get(request.path_params["kind"])) is None:
        raise HTTPException(404, "The plan has changed since this file was written. Download it again.")
    return FileResponse(written.path, filename=written.path.name, media_type="application/octet-stream")
