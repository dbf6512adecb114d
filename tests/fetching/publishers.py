"""Loopback servers that behave as OMIE and eSIOS are reported to. Everything that they serve is synthetic."""

import json
import re
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qsl, urlsplit

from cuadre.core.periods import Month, periods_in_day
from tests.reading.publishers.settlement.zips import member, quarters, zip_bytes
from tests.reading.publishers.support import i90_sheet, indicator, marginal

KEY = "an-invented-key-0123456789"
FIREWALL = b'<html><head><meta name="robots"></head><body>Request unsuccessful.</body></html>'


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    is_cut: bool = False


@dataclass
class Request:
    path: str
    query: dict
    headers: dict


@contextmanager
def serving(answer, tls=None, proxy_tls=None):
    """Gives the server's address, and the list of the requests that it gets."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            parts = urlsplit(self.path)
            headers = {name.lower(): value for name, value in self.headers.items()}
            requests.append(Request(parts.path, dict(parse_qsl(parts.query)), headers))
            reply = answer(requests[-1])
            self.send_response(reply.status)
            for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(reply.body[: len(reply.body) // 2] if reply.is_cut else reply.body)

        def do_CONNECT(self):
            """As a company's proxy does, it answers for the publisher, with a certificate of its own."""
            self.send_response(200)
            self.end_headers()
            with suppress(OSError), proxy_tls.wrap_socket(self.connection, server_side=True) as inside:
                Handler(inside, self.client_address, self.server)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        thread = Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01})
        thread.start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()
            thread.join()


def day_ahead(day, price=50):
    return marginal(day, [price] * periods_in_day(day, 15 if day >= date(2025, 10, 1) else 60)).encode()


def omie_with(files):
    return lambda request: (
        Reply(files[name]) if (name := request.query["filename"]) in files else Reply(b"<html>", 404)
    )


def liquicomun(run, month):
    return zip_bytes(member("prdvsuqh", quarters(5, month.first_day), run=run, month=month))


def i90(day):
    grid = i90_sheet(["Unidad de Programación", "Tipo Oferta"], [("GEN1", 1, {1: 2})], day=day)
    text = "".join(";".join(map(str, row)) + "\r\n" for row in grid)
    return zip_bytes({f"I90DIA02_{day:%Y%m%d}.csv": text.encode()})


def esios(request, store_address, i90_until):
    """It has run C2 of February 2026, and C3 only of an earlier month, which it sends in its place."""
    if request.headers.get("x-api-key") != KEY:
        return Reply(b'{"message": "Forbidden"}', 403)
    first, last = (date.fromisoformat(request.query[name][:10]) for name in ("start_date", "end_date"))
    kind, number = re.fullmatch("/(indicators|archives)/([0-9]+)(?:/download)?", request.path).groups()
    if kind == "indicators":
        # Two values, at the very start and end of the days that were asked for.
        document = json.loads(indicator(int(number), first, [1], minutes=15, geo_id=8741))
        ending = json.loads(indicator(0, last + timedelta(1), [None, 1], minutes=-15, geo_id=8741))
        document["indicator"]["values"] += ending["indicator"]["values"][1:]
        return Reply(json.dumps(document).encode())
    if number == "8":
        return Reply(status=307, headers={"Location": f"{store_address}/signed"})
    if number == "9":
        return Reply(liquicomun("C3", Month(2025, 10)), headers={"Content-Type": "zip"})
    if number == "34":
        return (
            Reply(i90(first))
            if first <= i90_until
            else Reply(b'{"message": "No values for specified archive"}')
        )
    return Reply(status=404)


def store(request):
    inner = {f"C2_liquicomun_2026{n:02}.1.zip": liquicomun("C2", Month(2026, n)) for n in (2, 3)}
    return Reply(zip_bytes(inner), headers={"Content-Type": "application/x-www-form-urlencoded"})
