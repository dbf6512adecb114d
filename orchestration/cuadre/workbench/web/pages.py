"""A request for a page, with its parameters checked, and the view that answers it.

No text of a request is ever run as SQL.
"""

import re
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import duckdb
from starlette.exceptions import HTTPException
from starlette.requests import Request

from cuadre.core.components import components
from cuadre.core.periods import Month
from cuadre.core.services import services
from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message, verbatim
from cuadre.warehouse import Run, Warehouse
from cuadre.workbench.figures.listing import Listing, listing
from cuadre.workbench.figures.selection import KINDS, Selection
from cuadre.workbench.page.addresses import Links, address
from cuadre.workbench.reading import Record, refuse_damaged
from cuadre.workbench.web.cache import RunCache
from cuadre.workbench.web.columns import Columns

# Beyond this, `cuadre export` is the tool.
DOWNLOAD_ROWS = 100_000
# Runs of up to this many lines are compared about as fast as a page could say that it is waiting.
_QUICK_LINES = 50_000
_QUICK_WAIT_SECONDS = 5
_WAIT_SECONDS = 0.05
_SUGGESTIONS = 5


@dataclass(frozen=True)
class Sheet:
    """A table of a download. `columns` explains those that `columns.SHARED` does not."""

    rows: Listing | list[Record]
    columns: Columns = field(default_factory=dict)


@dataclass(frozen=True)
class View:
    """`context` fills the template, and `sheets` are the same figures for a spreadsheet.

    The download's address names `run`, and has the parameters `pinned` for any other run that is shown.
    """

    template: str
    title: str
    context: dict[str, Any]
    sheets: Mapping[str, Sheet | Listing | list[Record]]
    run: Run | None = None
    facts: list[tuple[str, Any]] = field(default_factory=list)
    pinned: dict[str, Any] = field(default_factory=dict)


class UnknownFilterError(HTTPException):
    """`nearest` has the address of the same page for each likely value, and `lifted` that for none."""

    def __init__(self, message: Message, nearest: dict[str, str], lifted: str) -> None:
        super().__init__(404, message)
        self.nearest, self.lifted = nearest, lifted


def waiting(title: str, message: str, run: Run, tab: str) -> View:
    """A page that loads itself again until the work that it needs is done."""
    return View("waiting.html", title, {"message": message, "tab": tab}, {}, run)


def state_of(work: Future[Any], figures: Callable[[Any], Record]) -> Record:
    """The `figures` of what background work gave, or why there are none."""
    if not work.done():
        return {"pending": True}
    if error := work.exception():
        return {"problem": error.message if isinstance(error, CuadreError) else verbatim(error)}
    return figures(work.result())


def not_found(message: Message) -> HTTPException:
    return HTTPException(404, message)


class PageRequest:
    def __init__(self, http: Request, cache: RunCache) -> None:
        self.http, self.cache = http, cache
        pairs = http.query_params.multi_items()
        if any("\0" in text for text in [*http.path_params.values(), *(value for _, value in pairs)]):
            raise UsageError(Message("The address holds a character that no name can have."))

    def text(self, name: str) -> str | None:
        return self.http.query_params.get(name) or None

    def choice(self, name: str, choices: Collection[str]) -> str | None:
        return _one_of(name, text, choices) if (text := self.text(name)) else None

    def known(self, name: str, values: Collection[str]) -> str | None:
        """A filter's value. One that matches nothing is refused, lest it pass for one with no lines."""
        text = self.text(name)
        if text is None or text in values:
            return text
        if text.strip() in values:
            return text.strip()
        raise self._unknown(name, text, values)

    def _unknown(self, name: str, text: str, values: Collection[str]) -> UnknownFilterError:
        folded = {value.casefold(): value for value in sorted(values)}
        typed = text.strip().casefold()
        near = [*get_close_matches(typed, folded, _SUGGESTIONS), *(key for key in folded if typed in key)]
        if name == "unit":
            message = Message("No unit, zone or BRP of this run is called {text!r}.", text=text)
        else:
            message = Message("The filter {name} has {text!r}, which is unknown here.", name=name, text=text)
        return UnknownFilterError(
            message,
            {folded[key]: self.address_with(**{name: folded[key]}) for key in near[:_SUGGESTIONS]},
            self.address_with(**{name: None}),
        )

    def named(self, name: str, also: Collection[str] = ()) -> str | None:
        """A filter on one of the names that `known_names` gives, such as `unit`, if the run knows it."""
        if self.text(name) is None:
            return None
        declared = {"service": list(services()), "component": list(components())}.get(name, [])
        return self.known(name, {*self.cache.names(self.run, name), *declared, *also})

    def number(self, name: str) -> int | None:
        text = self.http.path_params.get(name) or self.text(name)
        if text and not re.fullmatch(r"[1-9][0-9]{0,8}", text):
            raise UsageError(
                Message(
                    "{name} must be a whole number from 1 up, and the address has {text!r}.",
                    name=name,
                    text=text,
                )
            )
        return int(text) if text else None

    @property
    def day(self) -> date | None:
        text = self.text("day")
        try:
            day = date.fromisoformat(text) if text else None
        except ValueError:
            raise UsageError(
                Message("{text!r} is not a day: write YYYY-MM-DD, such as 2024-04-13.", text=text)
            ) from None
        if day and day not in self.month.days:
            raise UsageError(Message("{day} is not a day of {month}.", day=day, month=self.month))
        return day

    @cached_property
    def selection(self) -> Selection:
        names = ("service", "component", "participant", "unit", "assumption")
        only = [_one_of("only", kind, KINDS) for kind in self.http.query_params.getlist("only") if kind]
        return Selection(
            **{name: self.named(name) for name in names}, day=self.day, only=tuple(dict.fromkeys(only))
        )

    @property
    def is_download(self) -> bool:
        return self.choice("format", ["xlsx"]) is not None

    @cached_property
    def month(self) -> Month:
        try:
            return Month.parse(self.http.path_params["month"])
        except UsageError as error:
            raise not_found(error.message) from None

    @cached_property
    def warehouse(self) -> Warehouse:
        """The register is checked once for each request."""
        return self.cache.warehouse.snapshot()

    def comparison(self, run: Run) -> Future[duckdb.DuckDBPyConnection]:
        return self.cache.comparison(run, self.warehouse)

    @cached_property
    def runs(self) -> list[Run]:
        return self.warehouse.runs(self.month)

    def find_run(self, name: str | None) -> Run:
        try:
            run = self.warehouse.find_run(self.month, name)
        except UsageError as error:
            raise not_found(error.message) from None
        refuse_damaged(run)
        return run

    @cached_property
    def run(self) -> Run:
        return self.find_run(self.text("run"))

    @property
    def latest(self) -> Run | None:
        return next((run for run in reversed(self.runs) if not run.what_if), None)

    @cached_property
    def connection(self) -> duckdb.DuckDBPyConnection:
        """On the views of the run that was asked for."""
        return self.cache.views(self.run).cursor()

    @property
    def links(self) -> Links:
        is_pinned = self.text("run") or self.run != self.latest
        return Links(self.run.month, self.run.run_id if is_pinned else None)

    def paging(self, size: int, paged: bool = True) -> tuple[int, int]:
        """The size and the number of the page of a list. A download takes every page at once."""
        if self.is_download:
            return DOWNLOAD_ROWS, 1
        return size, (self.number("page") or 1) if paged else 1

    def listing(
        self, connection: duckdb.DuckDBPyConnection, query: str, size: int, paged: bool = True
    ) -> Listing:
        return listing(connection, query, *self.paging(size, paged))

    def wait_for(self, work: list[Future[Any]], runs: list[Run]) -> bool:
        """Says whether background work on some runs is done. A download waits for as long as it takes."""
        is_quick = sum(run.manifest["tables"]["results/ledger"]["rows"] for run in runs) <= _QUICK_LINES
        seconds = _QUICK_WAIT_SECONDS if is_quick else _WAIT_SECONDS
        done, pending = wait(work, None if self.is_download else seconds)
        # A statement that is refused stays refused. Any other failure, such as a lost file, may pass.
        if any(not isinstance(future.exception(), UsageError | None) for future in done):
            self.cache.forget_comparisons()
        return not pending

    def address_with(self, **changes: Any) -> str:
        """This page's address with some parameters changed. It starts from the first page of a list."""
        given = self.http.query_params
        kept = {name: tuple(filter(None, given.getlist(name))) for name in given if name != "page"}
        return address(self.http.scope["path"], **kept | changes)


def _one_of(name: str, text: str, choices: Collection[str]) -> str:
    if text not in choices:
        raise UsageError(
            Message(
                "{name} must be one of {choices}, and the address has {text!r}.",
                name=name,
                choices=", ".join(choices),
                text=text,
            )
        )
    return text
