"""The language of a request, and the switch that changes it."""

from collections.abc import Awaitable, Callable
from contextlib import suppress

from babel import negotiate_locale
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from cuadre.language import LANGUAGES, language_of, speaking
from cuadre.workbench.page.addresses import address

_SWITCH = "language"
_COOKIE = "cuadre_language"
_COOKIE_SECONDS = 365 * 24 * 3600
# Each is offered in its own language, for a reader who does not know the page's.
_NAMES = {"en": "English", "es": "Español"}


async def answer_in_language(
    given: str | None, of_locale: str, http: Request, call_next: Callable[[Request], Awaitable[Response]]
) -> Response:
    """The switch's language, else the one `given` to the server, else the browser's, else the locale's."""
    if (switched := http.query_params.get(_SWITCH)) in LANGUAGES:
        # With its host, a path that starts with two slashes cannot pass for another site.
        redirect = RedirectResponse(str(http.base_url).rstrip("/") + _with_switch(http, None), 303)
        redirect.set_cookie(_COOKIE, str(switched), _COOKIE_SECONDS, httponly=True, samesite="lax")
        return redirect
    kept = http.cookies.get(_COOKIE)
    chosen = kept if kept in LANGUAGES else given or _accepted(http.headers.get("accept-language", ""))
    with speaking(chosen or of_locale):
        response = await call_next(http)
    response.headers.update({"Content-Language": chosen or of_locale, "Vary": "Accept-Language, Cookie"})
    return response


def switches(http: Request) -> list[tuple[str, str, str]]:
    """Each language's code and name, and the address that shows this same page in it."""
    return [(code, _NAMES[code], _with_switch(http, code)) for code in LANGUAGES]


def _with_switch(http: Request, code: str | None) -> str:
    given = {name: tuple(http.query_params.getlist(name)) for name in http.query_params}
    return address("/" + http.scope["path"].lstrip("/"), **given | {_SWITCH: code})


def _accepted(header: str) -> str | None:
    weights = {}
    for item in header.split(","):
        tag, _, weight = item.replace(" ", "").partition(";q=")
        with suppress(ValueError):
            weights[tag] = float(weight or 1)
    preferred = sorted((tag for tag in weights if weights[tag] > 0), key=lambda tag: -weights[tag])
    # A browser set to Catalan, Basque or Galician names Spain, and its user reads Spanish.
    tags = [option for tag in preferred for option in (tag, language_of(tag) == "es" and "es") if option]
    return negotiate_locale([tag.lower() for tag in tags], LANGUAGES, sep="-", aliases={})
