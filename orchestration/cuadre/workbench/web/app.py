"""The addresses of the workbench, and the conditions that hold for every answer."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial
from http import HTTPStatus

import duckdb
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Route

from cuadre.errors import CuadreError, UsageError
from cuadre.language import language
from cuadre.messages import Message, _
from cuadre.warehouse import Warehouse
from cuadre.workbench.page.rendering import STATIC_DIR, compile_templates, render
from cuadre.workbench.web.cache import RunCache
from cuadre.workbench.web.download import workbook_response, write_view
from cuadre.workbench.web.negotiation import answer_in_language, switches
from cuadre.workbench.web.pages import PageRequest, UnknownFilterError, View
from cuadre.workbench.web.views import deviations, findings, front, line, runs, source, statement, totals

VIEWS: dict[str, Callable[[PageRequest], View | Response]] = {
    "/": front.months,
    "/months/{month}": totals.totals,
    "/months/{month}/deviations": deviations.deviations,
    "/months/{month}/findings": findings.findings,
    "/months/{month}/runs": runs.runs,
    "/months/{month}/source": source.source,
    "/months/{month}/statement": statement.statement,
    "/months/{month}/statement/claim": statement.claim,
    "/months/{month}/statement/{rank}": statement.difference,
    "/lines": line.search,
    "/lines/{line_id}": line.line,
}
# Another site can point a name of its own at 127.0.0.1. Its requests then carry that name, and are refused.
_HOSTS = ["127.0.0.1", "localhost"]
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src data:; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_TITLES = {
    400: Message("The address has a mistake"),
    404: Message("Not found"),
    405: Message("The workbench only reads"),
}


def create_app(warehouse: Warehouse, given_language: str | None = None) -> Starlette:
    cache = RunCache(warehouse)

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        compile_templates()
        # So that the first page need not hash every entry. It reports any damage itself.
        with suppress(CuadreError, OSError):
            warehouse.entries()
        yield
        cache.close()

    routes = [Route(path, partial(_answer, view, cache)) for path, view in VIEWS.items()]
    style = Route("/page.css", lambda request: FileResponse(STATIC_DIR / "page.css", media_type="text/css"))
    return Starlette(
        routes=[*routes, style],
        middleware=[
            Middleware(TrustedHostMiddleware, allowed_hosts=_HOSTS, www_redirect=False),
            Middleware(BaseHTTPMiddleware, dispatch=_add_headers),
            Middleware(BaseHTTPMiddleware, dispatch=partial(answer_in_language, given_language, language())),
        ],
        exception_handlers=dict.fromkeys([HTTPException, CuadreError, duckdb.Error, OSError], _refuse),
        lifespan=lifespan,
    )


def _answer(view: Callable[[PageRequest], View | Response], cache: RunCache, http: Request) -> Response:
    request = PageRequest(http, cache)
    cache.note_request(needs_queue=view is front.months)
    shown = view(request)
    if isinstance(shown, Response):
        return shown
    # A newer run may be published between the page and its download.
    pinned = ({"run": shown.run.run_id} if shown.run else {}) | shown.pinned
    if request.is_download:
        page_address = request.address_with(format=None, **pinned)
        return workbook_response(shown.title, partial(write_view, shown, page_address))
    frame = {
        "request": request,
        "title": shown.title,
        "run": shown.run,
        "switches": switches(http),
        "download": request.address_with(format="xlsx", **pinned) if shown.sheets else None,
        "links": request.links if shown.run else None,
    }
    return HTMLResponse(render(shown.template, **frame | shown.context))


async def _add_headers(request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
    response = await call_next(request)
    response.headers.update(_HEADERS)
    return response


def _refuse(http: Request, error: Exception) -> Response:
    message: str | None
    if isinstance(error, HTTPException):
        status, headers = error.status_code, error.headers
        message = None if error.detail == HTTPStatus(status).phrase else error.detail
    elif isinstance(error, CuadreError):
        status, headers, message = 400 if isinstance(error, UsageError) else 500, None, error.message
    else:
        status, headers = 500, None
        message = _(
            "The warehouse could not be read: {cause}. Check the run with: cuadre verify MONTH", cause=error
        )
    page = render(
        "error.html",
        request=None,
        title=_TITLES.get(status, Message("The page could not be made")),
        run=None,
        switches=switches(http),
        download=None,
        message=message,
        unknown=error if isinstance(error, UnknownFilterError) else None,
    )
    return HTMLResponse(page, status, headers)
