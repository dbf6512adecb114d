"""The workbench on a loopback port of this process, and its pages as trees."""

import io
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from html.parser import HTMLParser
from http.client import HTTPConnection
from urllib.parse import urlencode
from xml.etree.ElementTree import TreeBuilder

import openpyxl

from cuadre.warehouse import Warehouse
from cuadre.workbench.web.server import create_server, listen


class _Parser(HTMLParser):
    """Fails on a tag that is closed out of turn."""

    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attrs):
        self.tree.start(tag, dict(attrs))
        if tag in ("meta", "link", "input"):
            self.tree.end(tag)

    def handle_endtag(self, tag):
        assert self.tree.end(tag).tag == tag

    def handle_data(self, data):
        self.tree.data(data)


def text_of(element):
    return " ".join("".join(element.itertext()).split())


def euros_of(element):
    return Decimal(text_of(element).replace(",", "").removesuffix(" €"))


@dataclass
class Page:
    status: int
    headers: dict
    body: bytes

    @cached_property
    def root(self):
        parser = _Parser()
        parser.feed(self.body.decode().strip())
        return parser.tree.close()

    @property
    def text(self):
        return text_of(self.root)

    @property
    def workbook(self):
        return openpyxl.load_workbook(io.BytesIO(self.body))

    def all(self, *steps):
        """Each step is a tag or `#id`, anywhere within the step before."""
        path = "//".join(f"*[@id='{step[1:]}']" if step.startswith("#") else step for step in steps)
        return self.root.findall(f".//{path}")

    def texts(self, *steps):
        return list(map(text_of, self.all(*steps)))

    def rows(self, *steps):
        return [list(map(text_of, row)) for row in self.all(*steps, "tr[td]")]

    def link(self, text, start="/"):
        return next(
            a.get("href") for a in self.all("a") if text_of(a) == text and a.get("href").startswith(start)
        )


@dataclass
class Site:
    port: int

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def get(self, path, method="GET", headers=None, **query):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        target = path.partition("#")[0] + (f"?{urlencode(query)}" if query else "")
        connection.request(method, target, headers=headers or {})
        response = connection.getresponse()
        page = Page(response.status, dict(response.getheaders()), response.read())
        connection.close()
        return page


@contextmanager
def serving(warehouse, given_language=None):
    with listen(0) as listener:
        server = create_server(Warehouse(warehouse), given_language)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield Site(listener.getsockname()[1])
        finally:
            server.should_exit = True
            thread.join()
