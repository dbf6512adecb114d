"""Fetches one month from both publishers."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from cuadre.core.periods import Month
from cuadre.fetching.client import KEY_VARIABLE, Client, Manners, PublisherError
from cuadre.fetching.esios import Esios
from cuadre.fetching.folder import Folder
from cuadre.fetching.omie import Omie
from cuadre.fetching.outcome import Outcome


@dataclass(frozen=True)
class Order:
    """`run` names the `liquicomun` to get, in place of the latest."""

    month: Month
    omie_address: str
    esios_address: str
    key: str = field(default="", repr=False)
    run: str | None = None
    intraday: bool = False
    i90: bool = True


def fetch_month(order: Order, path: Path, manners: Manners, today: date) -> Outcome:
    omie = Client("OMIE", order.omie_address, manners)
    esios = Client("eSIOS", order.esios_address, manners, order.key)
    folder, outcome = Folder(path), Outcome()
    with _asking(omie, outcome):
        Omie(omie, folder, outcome, today).fetch(order.month, order.intraday)
    with _asking(esios, outcome):
        if order.key:
            Esios(esios, folder, outcome, today).fetch(order.month, order.run, order.i90)
        else:
            outcome.notes.append(
                f"REE's files were not asked for. To get liquicomun, the indicators and the I90 report, put "
                f"your eSIOS key in the environment variable {KEY_VARIABLE}."
            )
    return outcome


@contextmanager
def _asking(client: Client, outcome: Outcome) -> Iterator[None]:
    """One publisher's trouble does not keep the other from being asked."""
    with closing(client):
        try:
            yield
        except PublisherError as error:
            outcome.failures.append(str(error))
