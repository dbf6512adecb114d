"""Starts a server, finds its kinds of page by following their links, and times each the first time."""

import html
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import parse_qs, urlsplit
from urllib.request import ProxyHandler, build_opener

from benchmarks.measuring import BenchmarkError
from benchmarks.national.month import MONTH
from cuadre.workbench.web.app import VIEWS

_PATIENCE_SECONDS = 300
_POLL_SECONDS = 0.02
_WAITING = 'id="waiting"'


@contextmanager
def serving(command: str, warehouse: Path) -> Iterator[tuple[str, float]]:
    """The server's address, and the seconds until it listened."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    started = time.perf_counter()
    arguments = [sys.executable, "-m", "cuadre", command, "--warehouse", str(warehouse), "--port", str(port)]
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            while not _listens(port):
                if server.poll() is not None or time.perf_counter() - started > _PATIENCE_SECONDS:
                    raise BenchmarkError(f"cuadre {command} did not start")
                time.sleep(_POLL_SECONDS)
            yield f"http://127.0.0.1:{port}", time.perf_counter() - started
        finally:
            server.terminate()


def _listens(port: int) -> bool:
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


def _get(address: str) -> tuple[float, str]:
    """A page that says that it is waiting is timed until it has its figures."""
    started = time.perf_counter()
    while time.perf_counter() - started < _PATIENCE_SECONDS:
        try:
            with build_opener(ProxyHandler({})).open(address) as response:
                page: str = response.read().decode(errors="replace")
        except OSError as error:
            raise BenchmarkError(f"{address}: {error}") from error
        if _WAITING not in page:
            return time.perf_counter() - started, page
        time.sleep(_POLL_SECONDS)
    raise BenchmarkError(f"{address} is still waiting")


def _kind(link: str) -> str:
    """Such as `page /months/{month} of a unit and a day`."""
    parts = urlsplit(link)
    route = next(route for route in VIEWS if re.fullmatch(re.sub(r"{\w+}", "[^/]+", route), parts.path))
    given = parse_qs(parts.query)
    if "format" in given or route.endswith("/claim"):
        return " ".join(["download", route, *given.get("book", [])])
    filters = " and ".join(f"a {name}" for name in ("unit", "day") if name in given)
    return f"page {route} of {filters}" if filters else f"page {route}"


def crawl(warehouse: Path, line_id: str) -> dict[str, str]:
    """A link for each kind of page and download, within the month that was settled."""
    waiting = ["/", f"/lines?id={line_id}"]
    links = {_kind(link): link for link in waiting}
    with serving("serve", warehouse) as (site, _):
        while waiting:
            page = _get(site + waiting.pop(0))[1]
            for link in map(html.unescape, re.findall(r'<a [^>]*href="(/[^"#]*)', page)):
                if re.match(rf"(?!.*language=)(/\?|/\w+/{MONTH})", link) and _kind(link) not in links:
                    links[_kind(link)] = link
                    waiting += [link] if _kind(link).startswith("page") else []
    if missed := VIEWS.keys() - {kind.split()[1] for kind in links}:
        raise BenchmarkError(f"no link leads to {', '.join(missed)}")
    return links


def first_visits(warehouse: Path, links: dict[str, str]) -> dict[str, float]:
    with serving("serve", warehouse) as (site, start_seconds):
        return {"serve": start_seconds} | {kind: _get(site + link)[0] for kind, link in links.items()}
